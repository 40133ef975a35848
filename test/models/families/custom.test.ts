import { expect, test } from "vitest";
import { createRandom, dist, evidence, family, linear, mixture, sample } from "../../../index.js";
import { abs, div, log, mul, neg, sub } from "../../../math/index.js";
import { logLikelihood } from "../../../models/index.js";
import { logBeta, logGamma } from "../../../src/numerics/special.js";
import { data, x } from "../../support/open-models.js";
import { expectMean } from "../../support/statistics.js";

const alone = (y, own) => mixture({ y, components: 1, family: own });
const y = [0.5, 2.2, 1.1, 0.1, 3];
const isCompiled = (model) => !model.notes.some((note) => note.includes("could not be compiled"));

test("a distribution of the user's own is compiled if it is written in traced operations", () => {
  const laplace = (density) =>
    alone(
      y,
      family.custom({
        prior: { centre: dist.normal(0, 1), scale: dist.gamma(2, 1) },
        distribution: (p) => ({ logDensity: (own) => density(own, p), sample: (random) => p.centre + random.normal() }),
      }),
    );
  const traced = laplace((own, { centre, scale }) => sub(neg(div(abs(sub(own, centre)), scale)), log(mul(2, scale))));
  const plain = laplace((own, { centre, scale }) => -Math.abs(own - centre) / scale - Math.log(2 * scale));
  expect([traced, plain].map(isCompiled)).toEqual([true, false]);
  for (const model of [traced, plain])
    expect(logLikelihood(model, { centre: [1], scale: [2], weight: [1] })).toBeCloseTo(-4.7 / 2 - 5 * Math.log(4), 12);
});

test("a branch that tracing cannot see is noticed, and runs on plain numbers", () => {
  const hurdle = family.custom({
    prior: { p: dist.beta(2, 2) },
    distribution: ({ p }) => ({
      logDensity: (own) => (own === 0 ? log(p) : log(sub(1, p))),
      sample: (random) => Number(random.uniform() > p),
    }),
  });
  expect(logLikelihood(alone([0, 1, 1], hurdle), { p: [0.2], weight: [1] })).toBeCloseTo(Math.log(0.2 * 0.8 * 0.8), 12);
});

test("parameters and observations may be vectors", () => {
  const own = family.custom({
    prior: { alpha: dist.gamma(2, 1).repeat(3) },
    distribution: ({ alpha }) => dist.dirichlet(alpha),
  });
  const model = alone(
    [
      [0.2, 0.3, 0.5],
      [null, null, null],
    ],
    own,
  );
  expect(logLikelihood(model, { alpha: [[1, 2, 3]], weight: [1] })).toBeCloseTo(Math.log(60 * 0.3 * 0.25), 12);
  expect(Number.isFinite(model.logPrior(model.initialState(createRandom(1))))).toBe(true);
});

test.each([
  ["log", ({ p }) => dist.exponential(p), y],
  ["logit", ({ p }) => dist.bernoulli(p), [0, 1, 1, 0, 1]],
  [undefined, ({ p }) => dist.normal(p, 1), y],
])("the link %s follows from the distribution", (link, distribution, values) => {
  const model = alone(values, family.custom({ prior: { p: linear({ x: { x: x.slice(1) } }) }, distribution }));
  expect(model.notes.join().match(/on the (\w+) scale/)?.[1]).toBe(link);
});

test("slice sampling and a conjugate update both give the gamma posterior and its evidence", async () => {
  const prior = { rate: dist.gamma(2, 3) };
  const sliced = family.custom({ prior, distribution: ({ rate }) => dist.exponential(rate) });
  for (const [own, method] of [
    [sliced, "slice"],
    [family.exponential(prior), "conjugate"],
  ]) {
    const model = alone(y, own);
    expect(model.kernel.description).toContain(`rate: ${method}`);
    const fit = await sample(model, { chains: 2, warmup: 100, draws: 1500, seed: 1 });
    expectMean(fit.draws["rate[1]"], 7 / 9.9);
    const found = evidence(model, fit);
    expect(Math.abs(found.logEvidence - (2 * Math.log(3) + logGamma(7) - 7 * Math.log(9.9)))).toBeLessThan(
      4.5 * found.standardError,
    );
  }
});

test("the evidence of latent classes with known members is that of the data and those states together", async () => {
  const [a, b, known] = [data.flag, [1, 1, 0, null, 0, 1], [1, null, 2, null, null, null]];
  const model = mixture({ y: { a, b }, components: 2, family: family.bernoulli(), known });
  let total = 0;
  for (let code = 0; code < 64; code++) {
    const z = known.map((_, t) => (code >> t) & 1);
    if (known.some((state, t) => state !== null && state !== z[t] + 1)) continue;
    const integral = (values) =>
      logBeta(1 + values.filter((own) => own === 1).length, 1 + values.filter((own) => own === 0).length);
    const items = [0, 1].flatMap((k) => [a, b].map((column) => integral(column.filter((_, t) => z[t] === k))));
    total += Math.exp(items.reduce((sum, own) => sum + own, integral(z)));
  }
  const fit = await sample(model, { chains: 2, warmup: 100, draws: 1500, seed: 1 });
  for (const method of ["bridge", "annealed"]) {
    const found = evidence(model, fit, { method });
    expect(Math.abs(found.logEvidence - Math.log(total)), method).toBeLessThan(4.5 * found.standardError);
  }
});
