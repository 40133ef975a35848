/** A published example, on data from the generator that the paper gives. */
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { expect, test } from "vitest";
import { relabel } from "../../diagnostics/index.js";
import { family, mixture, sample } from "../../index.js";
import { cycle, permute } from "../../samplers/index.js";
import { indices } from "../diagnostics/relabel/fixtures.js";
import { mean } from "../support/statistics.js";

const kernel = (gibbs) => cycle(gibbs, permute());
const pooled = (fit, name) => fit.draws[name].flatMap((chain) => Array.from(chain));

test("Dias and Wedel (2004): every ordering constraint distorts the means or variances, and KL does not", async () => {
  // The paper's sample is not printed, and a random one may pull the two small variances apart. Quantiles cannot.
  const y = indices(150).map((i) =>
    normalQuantile((Math.floor(i / 3) + 0.5) / 50, [2, -1, 0][i % 3], Math.sqrt([0.3, 0.4, 15][i % 3])),
  );
  const model = mixture({ y, components: 3, family: family.normal(), kernel });
  const raw = await sample(model, { draws: 1500, seed: 1, relabel: "none" });
  const componentsOf = (fit) => {
    const columns = [1, 2, 3].map((k) => [pooled(fit, `mean[${k}]`), pooled(fit, `sd[${k}]`)]);
    return indices(6000).map((draw) => columns.map(([means, sds]) => [means[draw], sds[draw] ** 2]));
  };
  const estimates = (draws) =>
    indices(3)
      .map((k) => [0, 1].map((p) => mean(draws.map((draw) => draw[k][p]))))
      .sort((a, b) => a[0] - b[0])
      .flat();
  // The oracle knows the generator: one component is wide, and the other two differ in mean.
  const oracle = estimates(
    componentsOf(raw).map((draw) => {
      const [wide, ...narrow] = draw.sort((a, b) => b[1] - a[1]);
      return [wide, ...narrow.sort((a, b) => a[0] - b[0])];
    }),
  );
  const error = (method) =>
    Math.max(
      ...estimates(componentsOf(relabel(model, raw, { method }))).map((value, at) => Math.abs(value - oracle[at])),
    );
  for (const method of ["stephens", "stephens-online", "celeux"]) expect(error(method)).toBeLessThan(0.02);
  for (const method of ["order:weight", "order:mean", "order:variance"]) expect(error(method)).toBeGreaterThan(0.2);
});
