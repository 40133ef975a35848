/** Traced mixtures and HMMs, against the built-in models and enumeration, however their parameters are written. */
import { describe, expect, test } from "vitest";
import { asSampled } from "../../../diagnostics/index.js";
import { dist, evidence, family, hmm, mixture, model, sample, stateProbabilities, summary } from "../../../index.js";
import * as math from "../../../math/index.js";
import { nuts } from "../../../samplers/index.js";
import { arrayOf, sum } from "../../../src/numerics/arrays.js";
import { createRandom } from "../../../src/random.js";
import { enumerate } from "../../support/enumeration.js";
import { expectEvidence } from "../../support/evidence.js";
import { expectClose } from "../../support/statistics.js";

const { add, hmmLikelihood, logDensities, logistic, logSumExp, mixtureLikelihood, mul, softmax, sub } = math;
const QUICK = { chains: 4, warmup: 200, draws: 400, seed: 1 };
const y = [-5, -5.5, -4.5, -5.2, 4, 4.6, 5.3, 3.9];
const wide = dist.normal(0, 10);
const emissionOf = (means, values = y) => Array.from(means, (mean) => logDensities(values, dist.normal(mean, 1)));
const evenly = (means) => mixtureLikelihood({ weight: [0.5, 0.5], emission: emissionOf(means) });
const normal = family.normal({ mean: wide, sd: 1 });

/** The log evidence of even weights, with each mean integrated out under normal(centres[k], 10). */
function exactEvidence(centres) {
  return enumerate(2, y.length, (z) =>
    sum(
      centres.map((centre, k) => {
        const own = y.flatMap((value, i) => (z[i] === k ? value - centre : []));
        const [n, squares] = [own.length, sum(own.map((x) => x * x))];
        const fit = (100 * sum(own) ** 2) / (1 + 100 * n) - squares;
        return 0.5 * (fit - Math.log(1 + 100 * n) - n * Math.log(8 * Math.PI));
      }),
    ),
  ).logTotal;
}

describe("an even mixture of two normals", async () => {
  const target = model({ prior: { mean: wide.repeat(2) }, likelihood: ({ mean }) => evenly(mean) });
  const fit = await sample(target, QUICK);

  test.each(["bridge", "chib-jeliazkov", "laplace", "annealed"])(
    "has both labellings in its evidence by %s",
    (method) => {
      expectEvidence(evidence(target, fit, { method }), exactEvidence([0, 0]), 0.1, 1e-4);
    },
  );

  test("is relabelled, and has the same states from draws that were not", () => {
    expect(summary(fit).warnings).toEqual([]);
    const found = stateProbabilities(target, asSampled(target, fit));
    expect(found.mostProbable).toEqual([1, 1, 1, 1, 2, 2, 2, 2]);
    expectClose(found.probabilities, stateProbabilities(target, fit).probabilities);
  });
});

const three = [...y, 15, 14.2, 16];
const stay = [0, 1].map(() => dist.dirichlet([3, 3]));
describe.each([
  [
    "means with names of their own, and a weight and its complement",
    mixture({ y, components: 2, family: normal, weight: dist.dirichlet(2) }),
    {
      prior: { p: dist.beta(2, 2), low: wide, high: wide },
      likelihood: ({ p, low, high }) =>
        mixtureLikelihood({ weight: [p, sub(1, p)], emission: emissionOf([low, high]) }),
      report: ({ low, high }) => ({ isInOrder: low < high }),
    },
  ],
  [
    "three non-centred means",
    mixture({ y: three, components: 3, family: normal }),
    {
      prior: { score: dist.normal(0, 1).repeat(3), weight: dist.dirichlet(1, 3) },
      derived: ({ score }) => ({ mean: mul(10, score) }),
      likelihood: ({ mean, weight }) => mixtureLikelihood({ weight, emission: emissionOf(mean, three) }),
    },
  ],
  [
    "an HMM of three states",
    hmm({ y: three, states: 3, family: normal, initial: dist.dirichlet(1) }),
    {
      prior: { mean: wide.repeat(3), transition: dist.dirichlet(1, 3).repeat(3), initial: dist.dirichlet(1, 3) },
      likelihood: ({ mean, ...chain }) =>
        hmmLikelihood({ transition: chain.transition, initial: chain.initial, emission: emissionOf(mean, three) }),
    },
  ],
  [
    "an HMM with a probability of staying for each step",
    hmm({ y, states: 2, family: normal, transition: stay }),
    {
      prior: { mean: wide.repeat(2), stay: dist.beta(3, 3).repeat(2) },
      likelihood({ mean, stay }) {
        const [a, b] = [0, 1].map((k) => y.map(() => stay[k]));
        const transition = [
          [a, sub(1, a)],
          [sub(1, b), b],
        ];
        return hmmLikelihood({ transition, emission: emissionOf(mean) });
      },
    },
  ],
])("%s", (_, builtIn, options) => {
  test("has the evidence and the states of the built-in model", async () => {
    const target = model(options);
    const [fit, reference] = [await sample(target, QUICK), await sample(builtIn, QUICK)];
    const exact = evidence(builtIn, reference);
    expectEvidence(evidence(target, fit), exact.logEvidence, 0.1, exact.standardError);
    expectClose(
      stateProbabilities(target, fit).probabilities,
      stateProbabilities(builtIn, reference).probabilities,
      0.03,
    );
  });
});

test.each([
  ["class", (p, k, j) => p[k][j], dist.beta(1, 1).repeat(5).repeat(2)],
  ["item", (p, k, j) => p[j][k], dist.beta(1, 1).repeat(2).repeat(5)],
  ["logit, in one flat array", (p, k, j) => logistic(p[2 * j + k]), dist.normal(0, 2).repeat(10)],
])("latent classes with their probabilities by %s are told apart", async (_, chance, p) => {
  const random = createRandom(1);
  const items = arrayOf(5, () => arrayOf(60, (i) => Number(random.uniform() < (i < 25 ? 0.05 : 0.95))));
  const emission = (p) =>
    [0, 1].map((k) => add(...items.map((item, j) => logDensities(item, dist.bernoulli(chance(p, k, j))))));
  const target = model({
    prior: { p, weight: dist.dirichlet(1, 2) },
    likelihood: ({ p, weight }) => mixtureLikelihood({ weight, emission: emission(p) }),
  });
  const fit = await sample(target, QUICK);
  expect(stateProbabilities(target, fit).mostProbable).toEqual(arrayOf(60, (i) => (i < 25 ? 1 : 2)));
  expect(summary(fit).variables["weight[1]"].mean).toBeCloseTo(26 / 62, 1);
});

test("a variable with a large offset is relabelled with its state", async () => {
  const values = y.slice(1).map((value) => value + 1.7e9);
  const target = model({
    prior: { weight: dist.dirichlet(1, 2), shift: wide.repeat(2) },
    derived: ({ shift }) => ({ mean: add(1.7e9, shift) }),
    likelihood: ({ weight, mean }) => mixtureLikelihood({ weight, emission: emissionOf(mean, values) }),
  });
  const { draws, relabelling } = await sample(target, { ...QUICK, chains: 6, draws: 50 });
  expect(relabelling.method).toBe("stephens");
  expectClose(
    draws["mean[1]"],
    draws["shift[1]"].map((chain) => chain.map((shift) => shift + 1.7e9)),
    1e-5,
  );
});

describe("where no exchange of parameters is found", () => {
  const MIRRORED = /modes of equal height.*dist\.ordered/;
  const oneChain = { ...QUICK, chains: 1 };
  const byHand = (mean) => logSumExp(emissionOf(mean).map((terms) => add(terms, Math.log(0.5))));
  const withScales = model({
    prior: { scale: dist.logNormal(2, 0.2).repeat(2), mean: ({ scale }) => dist.normal(0, scale) },
    likelihood: ({ mean }) => evenly(mean),
  });

  test.each([
    ["a prior with a scale for each state", withScales],
    ["a mixture written by hand", model({ prior: { mean: wide.repeat(2) }, likelihood: ({ mean }) => byHand(mean) })],
    ["the same, untraced", model({ prior: { mean: wide.repeat(2) }, logLikelihood: ({ mean }) => sum(byHand(mean)) })],
    [
      "a mixture written by hand, under vague priors far from the data",
      model({
        prior: { low: dist.normal(0, 1000), high: dist.normal(0, 1000), sd: dist.halfCauchy(5).repeat(2) },
        likelihood: ({ low, high, sd }) =>
          logSumExp(
            [low, high].map((mean, k) =>
              logDensities(
                [...y, ...y].map((x) => x + 70),
                dist.normal(mean, sd[k]),
              ),
            ),
          ),
        kernel: {
          description: "nuts from the main mode",
          start: (...given) => nuts().start(...given),
          step: (state, context, tuning) =>
            nuts().step(
              context.warmup?.iteration === 0 ? { low: 65, high: 74.5, sd: [0.5, 0.5] } : state,
              context,
              tuning,
            ),
        },
      }),
    ],
    [
      "exchangeable states and a scale of either sign",
      model({
        prior: { mean: wide.repeat(2), scale: dist.normal(0, 2) },
        likelihood: ({ mean, scale }) =>
          mixtureLikelihood({
            weight: [0.5, 0.5],
            emission: [0, 1].map((k) => logDensities([...y, ...y], dist.normal(mean[k], math.abs(scale)))),
          }),
      }),
    ],
    [
      "two exchangeable states beside a third",
      model({
        prior: { mean: wide.repeat(2), score: dist.normal(0, 1).repeat(2) },
        likelihood: ({ mean, score }) =>
          mixtureLikelihood({ weight: softmax([...score, 0]), emission: emissionOf([...mean, 40]) }),
      }),
    ],
  ])("the evidence of %s is refused", async (_, target) => {
    const fit = await sample(target, oneChain);
    expect(() => evidence(target, fit)).toThrow(MIRRORED);
  });

  test("states whose labels differ between the chains are refused", async () => {
    const fit = await sample(withScales, { ...QUICK, chains: 8, draws: 50 });
    expect(() => stateProbabilities(withScales, fit)).toThrow(/labels of the states have switched/);
  });

  test("nearly equal priors are warned of, and annealing is right", async () => {
    const target = model({ prior: { mean: dist.normal([-3, 3], 10) }, likelihood: ({ mean }) => evenly(mean) });
    expect(evidence(target, await sample(target, oneChain)).warnings.join()).toMatch(/another labelling/);
    expectEvidence(evidence(target, { method: "annealed" }), exactEvidence([-3, 3]), 0.1);
  });

  test.each([
    ["ordered means", dist.ordered(wide.repeat(2)), [0, 0]],
    ["priors far apart", dist.normal([-60, 60], 10), [-60, 60]],
  ])("%s need none", async (_, mean, centres) => {
    const target = model({ prior: { mean }, likelihood: ({ mean }) => evenly(mean) });
    const fit = await sample(target, QUICK);
    expect(target.labels).toBeUndefined();
    expectEvidence(evidence(target, fit), exactEvidence(centres), 0.1);
  });
});
