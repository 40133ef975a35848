/** The pivotal criteria, on data simulated from the generator that their paper gives. */
import { expect, test } from "vitest";
import { relabel } from "../../diagnostics/index.js";
import { createRandom, family, mixture, sample } from "../../index.js";
import { cycle, permute } from "../../samplers/index.js";
import { indices } from "../../test/diagnostics/relabel/fixtures.js";
import { mean } from "../../test/support/statistics.js";

const kernel = (gibbs) => cycle(gibbs, permute());
const pooled = (fit, name) => fit.draws[name].flatMap((chain) => Array.from(chain));

test("Egidi and others (2018), scenario B: good criteria keep nearly every draw, and beat a sort", async () => {
  const random = createRandom(1);
  const centres = [
    [-10, -10],
    [20, -10],
    [-10, 20],
    [20, 20],
  ];
  const y = indices(1000).map((i) => {
    const sd = random.uniform() < 0.2 ? 1 : Math.sqrt(200);
    return centres[i % 4].map((centre) => centre + sd * random.normal());
  });
  // The paper does not state its model. With a covariance each, components would fit the narrow cores instead.
  const model = mixture({ y, components: 4, family: family.multivariateNormal({ sharedCovariance: true }), kernel });
  const raw = await sample(model, { chains: 1, draws: 3000, seed: 1, relabel: "none" });
  const outcome = (method) => {
    const fit = relabel(model, raw, { method });
    const found = [1, 2, 3, 4].map((k) => [1, 2].map((d) => mean(pooled(fit, `mean[${k},${d}]`))));
    const distances = centres.map(([a, b]) => Math.min(...found.map(([c, d]) => Math.hypot(a - c, b - d))));
    return { kept: fit.relabelling.kept, error: mean(distances) };
  };

  // Table 2 has 0.998 for the first three, 0.995 for MUS and 0.101 for the last. Table 3 has errors near 1.53, and
  // one data set's error varies by about 0.4 around that.
  const sorted = outcome("order");
  for (const criterion of ["sum-within", "difference", "sum-between", "mus"]) {
    const { kept, error } = outcome(`pivotal:${criterion}`);
    expect(kept).toBeGreaterThan(0.98);
    expect(error).toBeLessThan(Math.min(1.53 + 3 * 0.4, sorted.error));
  }
  expect(outcome("pivotal:min-within").kept).toBeLessThan(0.3);
});
