import { describe, expect, test } from "vitest";
import { createRandom, dist, family, hmm, mixture } from "../../../index.js";
import { checkMoves, reversibleJump } from "../../../samplers/index.js";
import { proposeJump, routesOf } from "../../../samplers/reversible-jump/propose.js";
import { logPosterior } from "../../../src/model.js";
import { drawsOfChain } from "../../support/chains.js";
import { FAMILY_CASES } from "../../support/hidden-models.js";
import { expectMean, Z_LIMIT } from "../../support/statistics.js";
import { BUILDERS, CONJUGATE_CASES, countZ, exactCounts, misscaled, withMoves } from "../../support/unknown-count.js";

const KINDS = Object.keys(BUILDERS);
const poisson = CONJUGATE_CASES.Poisson;
const exchangeable = FAMILY_CASES.filter(([name]) => name !== "normal, fixed variance");
const fixedSd = ["normal, fixed sd", family.normal({ mean: dist.normal(0, 2), sd: 1.5 })];

describe.each(KINDS)("in a %s", (kind) => {
  test.each([...exchangeable, fixedSd])(
    "a split is undone by a merge, with the stated Jacobian: %s",
    (_, emissions) => {
      const model = BUILDERS[kind]([], dist.discreteUniform(1, 3), emissions);
      const { split, merge } = checkMoves(model, model.varying.moves.slice(0, 1));
      expect(Math.min(split.jacobians, merge.jacobians)).toBeGreaterThan(3);
    },
  );

  test.each([...exchangeable, fixedSd])(
    "with no data a birth's ratio is just that of the choices: %s",
    (_, emissions) => {
      const options = kind === "hmm" ? { initial: dist.dirichlet(0.3) } : { weight: dist.dirichlet(1e-4) };
      const model = BUILDERS[kind]([], dist.categorical([0.1, 0.3, 0.6]), emissions, options);
      const [birth, death] = routesOf("test", model.varying.moves.slice(1));
      const random = createRandom(1);
      const state = { ...model.varying.at(2).initialState(random), [model.varying.variable]: 2 };
      const born = proposeJump(model, birth, state, random);
      expect(born.logRatio).toBeCloseTo(Math.log(2), 6);
      expect(proposeJump(model, death, born.state, random).logRatio).toBeCloseTo(-Math.log(2), 6);
    },
  );

  test("with no data, each count from 1 to 4 is visited a quarter of the time, and the parameters follow the prior", () => {
    const emissions = family.normal({ mean: dist.normal(1, 2), hierarchical: { shape: 3, scale: dist.gamma(4, 2) } });
    const model = BUILDERS[kind]([], dist.discreteUniform(1, 4), emissions);
    const draws = drawsOfChain(model, { warmup: 20, draws: 400 });
    for (const count of [1, 2, 3, 4])
      expectMean(
        draws[model.varying.variable].map((value) => Number(value === count)),
        0.25,
      );
    expectMean(draws["mean[1]"], 1);
    expectMean(draws.varianceScale, 2);
  });

  test.each([
    ["split and merge", 0],
    ["birth and death", 1],
  ])("%s alone match enumeration, and do not with a Jacobian that is out by half", (_, index) => {
    const prior = [0.98, 0.015, 0.005];
    const model = BUILDERS[kind](poisson.y.slice(0, 6), dist.categorical(prior), poisson.family);
    const exact = exactCounts(kind, { ...poisson, y: poisson.y.slice(0, 6) }, prior);
    const move = model.varying.moves[index];
    expect(countZ(withMoves(model, [move]), exact, { draws: 2500 })).toBeLessThan(Z_LIMIT);
    expect(countZ(withMoves(model, [misscaled(move, Math.LN2)]), exact, { draws: 2500 })).toBeGreaterThan(Z_LIMIT);
  });
});

test("in three dimensions, splits that keep the covariance recover the prior on their own", () => {
  const identity = [0, 1, 2].map((i) => [0, 1, 2].map((j) => Number(i === j)));
  const emissions = family.multivariateNormal({
    mean: dist.multivariateNormal([0, 0, 0], identity),
    covariance: dist.inverseWishart(
      6,
      identity.map((row) => row.map((entry) => 6 * entry)),
    ),
  });
  const model = mixture({ y: [], components: dist.discreteUniform(1, 2), family: emissions });
  const [move] = model.varying.moves;
  expect(countZ(withMoves(model, [move]), [0.5, 0.5], { draws: 2000 })).toBeLessThan(Z_LIMIT);
});

test("a birth in a mixture has the stated Jacobian", () => {
  const model = mixture({ y: [], components: dist.discreteUniform(1, 4), family: exchangeable[2][1] });
  expect(checkMoves(model).birth.jacobians).toBeGreaterThan(3);
});

test("a rejected jump leaves the state, and what is computed from it, as they were", () => {
  const model = hmm({ y: poisson.y, states: dist.discreteUniform(1, 4), family: poisson.family });
  const random = createRandom(2);
  const state = { ...model.varying.at(2).initialState(random), states: 2 };
  const [copy, density] = [structuredClone(state), logPosterior(model, state)];
  const probabilities = () => {
    const out = new Float64Array(2 * poisson.y.length);
    model.varying.at(2).hidden.probabilities(state, out);
    return out;
  };
  const before = probabilities();
  const hopeless = model.varying.moves.map(({ forward, reverse }) => ({
    forward: misscaled({ forward, reverse }, -1e6).forward,
    reverse: misscaled({ forward, reverse }, 1e6).reverse,
  }));
  const tried = new Set();
  const context = { model, random, warmup: undefined, record: (name) => tried.add(name) };
  expect(reversibleJump(hopeless, { attempts: 40 }).step(state, context)).toBe(state);
  expect(tried.size).toBe(4);
  expect([state, logPosterior(model, state), probabilities()]).toEqual([copy, density, before]);
});

test.each([
  ["normal", family.normal({ mean: dist.normal(0, 1e6), variance: dist.inverseGamma(0.001, 0.001) })],
  ["Poisson", family.poisson({ rate: dist.gamma(0.001, 0.001) })],
  ["binomial", family.binomial({ trials: 9, probability: dist.beta(0.01, 0.01) })],
  ["categorical", family.categorical({ probability: dist.dirichlet(0.001) }), [..."abbabaab"]],
])(
  "priors so vague that a jump's arithmetic overflows do not stop the chain: %s",
  (_, emissions, y = [0, 1, 7, 9, 3, 2, 8, 4]) => {
    const draws = drawsOfChain(hmm({ y, states: dist.discreteUniform(1, 4), family: emissions }), {
      warmup: 0,
      draws: 60,
    });
    expect(new Set(draws.states).size).toBeGreaterThan(1);
  },
);
