import { expect, test } from "vitest";
import { dist, family, hhmm, hmm, mixture, overfitted } from "../../../index.js";
import { expectGradient } from "../../support/gradients.js";

const reals = [0.3, -1.2, null, 2.5, 0.9, 1.4, -0.4, 0.1, 1.9, -2];
const counts = [0, 3, 1, null, 4, 2, 0, 1, 4, 2];
const letters = [..."abcab", null, ..."cbaa"];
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
  ["a hierarchy", () => hhmm({ ...base, states: [2, 2], restarts: true })],
])("the gradient matches finite differences under %s", (_, build) => {
  expect(build().gradient).toBeDefined();
  expectGradient(build());
});
