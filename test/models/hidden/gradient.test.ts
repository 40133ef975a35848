import { expect, test } from "vitest";
import { dist, duration, family, hhmm, hmm, hsmm, mixture, overfitted, posteriorMode, sample } from "../../../index.js";
import { simulate } from "../../../models/index.js";
import { nuts } from "../../../samplers/index.js";
import { createRandom } from "../../../src/random.js";
import { expectGradient, expectGradientAt } from "../../support/gradients.js";
import { estimate, expectMean } from "../../support/statistics.js";

const reals = [0.3, -1.2, null, 2.5, 0.9, 1.4, -0.4, 0.1, 1.9, -2];
const counts = [0, 3, 1, null, 4, 2, 0, 1, 4, 2];
const letters = [..."abcab", null, ..."cbaa"];
const x = reals.map((_, t) => [Math.sin(t), t / 5]);
const vectors = x.map(([a], t) => [t === 5 ? null : a, reals[t], t === 2 ? null : counts[t]]);
const sequence = [1, 1, 1, 1, 2, 2, 2, 2, 2, 3];

test.each([
  ["normal", family.normal(), reals],
  ["normal, conjugate and shared", family.normal({ conjugate: true, sharedVariance: true }), reals],
  ["normal, partly fixed", family.normal({ mean: [0, dist.uniform(-2, 2)], variance: dist.gamma(2, 1) }), reals],
  ["Poisson", family.poisson(), counts],
  ["Poisson with a rate of 0", family.poisson({ rate: [0, dist.halfNormal(2)] }), counts],
  ["binomial", family.binomial({ trials: 4, probability: [dist.beta(2, 3), 1] }), counts],
  ["categorical", family.categorical({ probability: [dist.dirichlet([1, 0, 2]), dist.dirichlet(0.5)] }), letters],
  ["categorical of order 1", family.categorical({ order: 1 }), letters],
  ["Student-t", family.studentT(), reals],
  ["regression", family.regression({ x, coefficient: [dist.normal(0, 1), dist.halfNormal(1)] }), reals],
  ["autoregression", family.autoregression({ x, sharedAr: true, sharedVariance: true }), reals],
  ["multivariate normal", family.multivariateNormal(), vectors],
  ["multivariate normal, shared", family.multivariateNormal({ sharedCovariance: true }), vectors],
])("the gradient of a mixture and an HMM matches finite differences: %s", (_, family, y) => {
  expectGradient(mixture({ y, components: 2, family }));
  expectGradient(hmm({ y, sequence, states: 2, family, initial: dist.dirichlet(2) }));
});

const base = { y: counts, sequence, family: family.poisson() };
const withZeros = [dist.dirichlet([2, 1, 0]), [0.2, 0.5, 0.3], dist.dirichlet(0.7)];

test.each([
  ["structural zeros", () => hmm({ ...base, states: 3, transition: withZeros })],
  ["a stationary start", () => hmm({ ...base, states: 3, transition: withZeros, initial: "stationary" })],
  ["a mixture of Dirichlet priors", () => hmm({ ...base, states: 3, transition: overfitted.mixture({ low: 0.3 }) })],
  ["known states", () => hmm({ ...base, states: 2, known: [1, null, 2, ...Array(7).fill(null)] })],
  [
    "columns",
    () => hmm({ y: { a: counts, b: reals }, states: 2, family: { a: family.poisson(), b: family.normal() } }),
  ],
  ["order 2", () => hmm({ ...base, states: 2, order: 2, initial: dist.dirichlet(1) })],
  ["lags", () => hmm({ ...base, states: 2, lags: 2 })],
  ["a hierarchy", () => hhmm({ ...base, states: [2, 2], restarts: true })],
])("the gradient matches finite differences under %s", (_, build) => {
  expect(build().gradient).toBeDefined();
  expectGradient(build());
});

test.each([
  ["Poisson", duration.poisson()],
  ["negative binomial", duration.negativeBinomial()],
  ["stages", duration.stages({ count: 2 })],
  ["categorical", duration.categorical({ max: 4 })],
  ["graph", duration.graph({ nodes: 2, entry: dist.dirichlet(1) })],
  ["mixture", duration.mixture({ components: [duration.geometric(), duration.categorical({ max: 3 })] })],
  [
    "custom",
    duration.custom({ prior: { p: dist.beta(2, 2) }, logPmf: (d, { p }) => Math.log(p * (1 - p) ** (d - 1)) }),
  ],
])("the gradient of an HSMM matches finite differences: %s durations", (_, duration) => {
  for (const paths of [undefined, "ages"])
    expectGradient(hsmm({ ...base, states: 3, duration, paths, initial: dist.dirichlet(1) }));
});

test.each([
  ["a mixture within each state", family.mixture({ components: 3, family: family.normal() }), reals],
  [
    "fixed weights",
    family.mixture({
      components: 2,
      family: family.poisson(),
      weight: [
        [0.5, 0.5],
        [0.3, 0.7],
      ],
    }),
    counts,
  ],
  ["a mixture of vectors", family.mixture({ components: 2, family: family.multivariateNormal() }), vectors],
])("the gradient matches finite differences at a draw from the prior: %s", (_, family, y) => {
  const model = hmm({ y, states: 2, family });
  const state = model.drawPrior(createRandom(1));
  expectGradientAt(model, state, model.coordinates().read(state));
});

test("components that are out of order have no density in the gradient either", () => {
  const model = hmm({ y: counts, states: 1, family: family.mixture({ components: 2, family: family.poisson() }) });
  const density = model.gradient(model.drawPrior(createRandom(1)));
  expect(density(Float64Array.of(0, 1, 0), new Float64Array(3))).toBeGreaterThan(-Infinity);
  expect(density(Float64Array.of(1, 0, 0), new Float64Array(3))).toBe(-Infinity);
});

test("an intercept whose prior is anchored at the centre of the data has its gradient", () => {
  const model = mixture({ y: reals, components: 2, family: family.regression({ x: x.map(([a]) => 3000 + a) }) });
  expect(model.priors["intercept[k]"]).toMatch(/centre of the data/);
  const state = model.initialState(createRandom(1));
  expectGradientAt(model, state, model.coordinates().read(state), undefined, 1e-7);
});

test("the mode of one Poisson state is that of its gamma posterior", () => {
  const model = mixture({ y: counts, components: 1, family: family.poisson({ rate: dist.gamma(3, 1) }) });
  expect(posteriorMode(model).variables["rate[1]"]).toBeCloseTo((3 + 17 - 1) / (1 + 9), 6);
});

test("NUTS finds the posterior that Gibbs sampling does", async () => {
  const options = {
    states: 2,
    initial: "stationary",
    family: family.poisson({ rate: [dist.gamma(4, 2), dist.gamma(16, 2)] }),
  };
  const truth = {
    rate: [2, 8],
    transition: [
      [0.8, 0.2],
      [0.3, 0.7],
    ],
  };
  const { y } = simulate(hmm({ ...options, y: [1] }), truth, { length: 60, seed: 1 });
  const drawsUnder = async (kernel) =>
    (await sample(hmm({ ...options, y, kernel }), { chains: 1, warmup: 200, draws: 1500, seed: 1 })).draws;
  const [gibbs, hamiltonian] = [await drawsUnder(undefined), await drawsUnder(nuts())];
  for (const name of ["rate[1]", "rate[2]", "transition[1,1]", "transition[2,1]"])
    for (const power of [1, 2]) {
      const raised = (draws) => Array.from(draws[name][0], (value) => value ** power);
      const { mean, error } = estimate(raised(gibbs));
      expectMean(raised(hamiltonian), mean, error);
    }
});
