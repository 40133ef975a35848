import { dist, model, sample, summary } from "ergodic";
import {
  add,
  hmmLikelihood,
  logDensities,
  logistic,
  mixtureLikelihood,
  mul,
  observe,
  softmax,
  sub,
} from "ergodic/math";
import { filter, logLikelihood, smooth, viterbi } from "ergodic/models";
import { describe, expect, test } from "vitest";
import { createRandom } from "../../src/random.js";
import { enumerate } from "../support/enumeration.js";
import { expectGradient } from "../support/gradients.js";
import { normalDensity } from "../support/segments.js";
import { expectClose } from "../support/statistics.js";

const y = [-1, 0.4, 1.3, Number.NaN, 0.2, -0.8];
const x = [0.5, -1, 2, 0.3, -0.7, 1.1];
/** The sequences are interleaved, and begin at rows 0 and 2. */
const sequence = ["b", "b", "a", "b", "a", "a"];
const previous = [-1, 0, -1, 1, 2, 4];
const prior = { mean: dist.normal(0, 1).repeat(3), a: dist.normal(0, 1), b: dist.normal(0, 1) };
const given = { mean: [-1, 0.2, 1], a: 0.7, b: -0.9 };
const emissionOf = (mean, values = y) => Array.from(mean, (own) => logDensities(values, dist.normal(own, 1)));

/** It has vectors, traced numbers, plain numbers and a structural zero. */
function matrixOf({ a, b }, covariate) {
  const leave = logistic(add(a, mul(b, covariate)));
  return [
    softmax([0, mul(a, covariate), b]),
    [0, sub(1, leave), leave],
    [mul(0.5, logistic(b)), mul(0.5, logistic(mul(-1, b))), 0.5],
  ];
}

function byPowers(matrix) {
  let law = [1, 0, 0];
  for (let step = 0; step < 500; step++) law = law.map((_, j) => law.reduce((sum, p, i) => sum + p * matrix[i][j], 0));
  return law;
}

function startOf({ a }, covariate) {
  const first = mul(0.8, logistic(mul(a, covariate)));
  return [first, sub(0.8, first), 0.2];
}

describe.each([
  ["a stationary start under one matrix", 1, () => "stationary", (v) => byPowers(matrixOf(v, 1))],
  ["a stationary start under varying matrices", x, () => "stationary", (v, t) => byPowers(matrixOf(v, x[t]))],
  ["an initial law for each sequence", 1, (v) => startOf(v, [x[0], x[2]]), (v, t) => startOf(v, x[t])],
  ["an initial law for each observation", x, (v) => startOf(v, x), (v, t) => startOf(v, x[t])],
  ["no matrix where a sequence starts", x.with(2, Number.NaN), () => [0.5, 0, 0.5], () => [0.5, 0, 0.5]],
])("an HMM with %s", (_, covariate, initial, lawAt) => {
  const likelihood = (v) => [
    hmmLikelihood({ transition: matrixOf(v, covariate), emission: emissionOf(v.mean), initial: initial(v), sequence }),
    observe(0.3, dist.normal(v.a, 1)),
  ];
  const target = model({ prior, likelihood });
  function exactAt(v, length = 6) {
    const laws = previous.map((before, t) => (before < 0 ? lawAt(v, t) : matrixOf(v, covariate[t] ?? covariate)));
    const logStep = (z, t) =>
      Math.log((previous[t] < 0 ? laws[t] : laws[t][z[previous[t]]])[z[t]]) + normalDensity(y[t], v.mean[z[t]]);
    return enumerate(3, length, (z) => z.reduce((sum, _, t) => sum + logStep(z, t), normalDensity(0.3, v.a)));
  }

  test("has the enumerated likelihood, and its gradient", () => expectGradient(target, (v) => exactAt(v).logTotal));

  test("has the enumerated filter, smoother and best path at given parameters", () => {
    const [exact, best] = [exactAt(given), viterbi(target, given)];
    expectClose([logLikelihood(target, given), smooth(target, given)], [exact.logTotal, exact.marginals]);
    expectClose(
      filter(target, given),
      y.map((_, t) => exactAt(given, t + 1).marginals[t]),
    );
    const path = exact.paths[exact.probabilities.indexOf(Math.max(...exact.probabilities))];
    expectClose([best.states, best.logProbability], [path.map((k) => k + 1), exact.largest]);
  });
});

test("a traced mixture is decoded, and bad parameters are named", () => {
  const target = model({
    prior: { mean: dist.normal(0, 1).repeat(2), p: dist.beta(1, 1) },
    likelihood: ({ mean, p }) => mixtureLikelihood({ weight: [p, sub(1, p)], emission: emissionOf(mean) }),
  });
  expect(viterbi(target, { mean: [-1, 1], p: 0.4 }).states).toEqual([1, 2, 2, 2, 2, 1]);
  expect(() => viterbi(target, { mean: [-1, 1] })).toThrow(/parameter p must be one finite number/);
  expect(() => smooth(target, { mean: [1], p: 0.4 })).toThrow(/parameter mean must be an array of 2/);
  expect(() => filter(target, { mean: [-1, 1], p: 0.4, q: 1 })).toThrow(/q/);
  expect(() => logLikelihood(target, { mean: [-1, 1], p: 1.4 })).toThrow(/weight in mixtureLikelihood/);
});

test("bad transitions and initial laws are refused", () => {
  const [even, emission] = [[0.5, 0.5], emissionOf([0, 1])];
  const run = (options) => () => hmmLikelihood({ transition: [even, even], emission, sequence, ...options });
  expect(run({ initial: "steady" })).toThrow(/"uniform", "stationary" or probabilities/);
  expect(run({ initial: [[0.5, 0.5, 0.5], 0.5] })).toThrow(/6 observations in 2 sequences/);
  expect(run({ initial: [[0.5, 0.6], 0.5] })).toThrow(/initial in hmmLikelihood, for sequence 2/);
  expect(run({ initial: "stationary", transition: [even, [0, 1]] })).toThrow(/state 2 never leads to state 1/);
  const leave = [0.5, 0.5, 0.5, -0.01, 0.5, 0.5];
  expect(run({ transition: [even, [leave, sub(1, leave)]] })()).toBeNaN();
});

describe("an HMM with a covariate on switching", () => {
  const random = createRandom(1);
  const water = Array.from({ length: 90 }, () => random.normal());
  let state = 0;
  const steps = water.map((value) => {
    if (random.uniform() < logistic(-1 + (state === 0 ? 2 : -2) * value)) state = 1 - state;
    return 5 * state + random.normal();
  });
  const tracks = water.map((_, t) => Math.floor(t / 30));
  const [wide, narrow] = [dist.normal(2, 5), dist.normal(0, 2)];
  const fitting = (states, shape, row) =>
    model({
      prior: { mean: wide.repeat(states), intercept: shape, slope: shape },
      likelihood: (v) =>
        hmmLikelihood({
          transition: Array.from(v.mean, (_, i) => row(v, i)),
          emission: emissionOf(v.mean, steps),
          initial: "stationary",
          sequence: tracks,
        }),
    });

  test("is relabelled, with the coefficients of each switch", async () => {
    const target = fitting(2, narrow.repeat(2), ({ intercept, slope }, i) => {
      const leave = logistic(add(intercept[i], mul(slope[i], water)));
      return i === 0 ? [sub(1, leave), leave] : [leave, sub(1, leave)];
    });
    const fit = await sample(target, { chains: 6, warmup: 150, draws: 150, seed: 1 });
    const { variables } = summary(fit);
    expect(fit.relabelling.method).toBe("stephens");
    expectClose([variables["mean[1]"].mean, variables["mean[2]"].mean], [0, 5], 0.5);
    for (const chain of fit.draws["slope[1]"]) expect(chain.reduce((a, b) => a + b) / 150).toBeGreaterThan(1);
    for (const chain of fit.draws["slope[2]"]) expect(chain.reduce((a, b) => a + b) / 150).toBeLessThan(-1);
  });

  test("of three states carries each coefficient along with its pair of states", () => {
    const target = fitting(3, narrow.repeat(2).repeat(3), ({ intercept, slope }, i) =>
      softmax([0, 1].map((j) => add(intercept[i][j], mul(slope[i][j], water))).toSpliced(i, 0, 0)),
    );
    const sources = target.labels.permuteVariables([2, 1, 0]).map((v) => target.variables[v]);
    // The move from 1 to 2 was that from 3 to 2.
    expect(sources[target.variables.indexOf("slope[1,1]")]).toBe("slope[3,2]");
  });
});
