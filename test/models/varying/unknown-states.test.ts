import { describe, expect, test } from "vitest";
import { autocorrelations, diagnose } from "../../../diagnostics/index.js";
import { createRandom, dist, family, hmm, mixture, sample, stateProbabilities, summary } from "../../../index.js";
import { cycle, ffbs, slice } from "../../../samplers/index.js";
import { Chain } from "../../../src/chain.js";
import { logPosterior } from "../../../src/model.js";
import { drawsOfChain } from "../../support/chains.js";
import { expectClose } from "../../support/statistics.js";

const y = [0, 1, 27, 29, 0, 2, 28, 1];
const counts = family.poisson({ rate: dist.gamma(1, 0.1) });
const upTo = (most) => dist.discreteUniform(1, most);
const build = (components, options = {}) => mixture({ y, components, family: counts, ...options });

describe("a fit", async () => {
  const model = build(upTo(4));
  const fit = await sample(model, { chains: 2, warmup: 20, draws: 100, seed: 1 });

  test("has every parameter of its count and NaN for the rest", () => {
    fit.draws.components[0].forEach((count, draw) => {
      for (const k of [1, 2, 3, 4]) expect(Number.isNaN(fit.draws[`rate[${k}]`][0][draw])).toBe(k > count);
    });
  });

  test("is stored whole: each draw gives its log posterior back", () => {
    const restored = Array.from(fit.draws.lp__[0], (_, draw) =>
      logPosterior(model, model.restore(model.variables.map((name) => fit.draws[name][0][draw]))),
    );
    expectClose(restored, fit.draws.lp__[0], 1e-8);
  });

  test("is summarised and diagnosed", () => {
    const { varying, variables } = summary(fit);
    expect(varying.counts[2].probability).toBe(variables.components.probabilities[2]);
    expect(varying.counts[2].variables["rate[2]"].mean).toBeGreaterThan(20);
    expect(Object.keys(diagnose(fit).variables)).toEqual(["lp__", "components", "occupied"]);
    expect(Object.keys(diagnose(fit, { vars: ["rate"] }).variables)).toHaveLength(4);
    expect(Object.keys(autocorrelations(fit, { vars: ["components=2", "rate"] }).variables)).toHaveLength(2);
  });

  test("gives state probabilities at the most probable count, or at another", () => {
    const shares = summary(fit).variables.components.probabilities;
    const { given } = stateProbabilities(model, fit);
    expect(given.probability).toBe(Math.max(...Object.values(shares)));
    expect(stateProbabilities(model, fit, { count: 2 }).mostProbable).toEqual([1, 1, 2, 2, 1, 1, 2, 1]);
    expect(() => stateProbabilities(model, fit, { count: 1 })).toThrow(/No draw has components = 1.*2, 3, 4/);
    expect(() => stateProbabilities(build(2), fit, { count: 2 })).toThrow(/fixed/);
  });
});

test("a chain that is saved in warm-up and restored in a new model goes on exactly", () => {
  const settings = { chains: 1, warmup: 10, draws: 10, thin: 1, seed: 3 };
  const make = () => build(upTo(4), { kernel: cycle(slice({ directions: "learnt" }), ffbs()) });
  const run = (chain, iterations) => Array.from({ length: iterations }, () => chain.advance());
  const first = new Chain(make(), settings, 1);
  run(first, 4);
  expect(run(new Chain(make(), settings, 1, first.checkpoint()), 16)).toEqual(run(first, 16));
});

test("a prior with mass at 0 and no upper bound is restricted, renormalised and reported", () => {
  const { varying, notes, priors } = build(dist.poisson(2));
  expect([varying.least, varying.most]).toEqual([1, 15]);
  expect(Math.exp(varying.logPrior(1))).toBeCloseTo(2 / Math.expm1(2), 8);
  expect(priors.components).toBe("poisson(2), from 1 to 15");
  expect(notes[0]).toMatch(/restricted/);
});

test("a prior on one value makes no jumps", () => {
  expect(new Set(drawsOfChain(build(dist.discreteUniform(2, 2)), { warmup: 0, draws: 5 }).components)).toEqual(
    new Set([2]),
  );
});

test("Gibbs updates refuse a likelihood that was replaced behind their back", () => {
  expect(() => drawsOfChain({ ...build(upTo(3)), logLikelihood: () => 0 })).toThrow(/replaced/);
});

test("a state must hold its count", () => {
  const model = build(upTo(3));
  expect(() => model.logPrior(model.varying.at(2).initialState(createRandom(1)))).toThrow(/under "components"/);
});

test.each([
  [() => build(dist.normal(3, 1)), /distribution of whole numbers/],
  [() => build(dist.discreteUniform(1, 1000)), /from 1 to 100/],
  [() => build(dist.discreteUniform(-2, 3)), /from 1 to 100/],
  [() => build(dist.discreteUniform(0, 0)), /from 1 to 100/],
  [() => build(dist.poisson(90)), /from 1 to 100/],
  [() => build(dist.categorical([0.5, 0, 0.5])), /past components = 2/],
  [() => build(upTo(3), { weight: dist.dirichlet([1, 1, 1]) }), /one prior that serves every state/],
  [() => build(upTo(2), { family: family.poisson({ rate: [1, 2] }) }), /one prior that serves every state/],
  [() => hmm({ y, states: upTo(2), family: counts, initial: [0.5, 0.5] }), /one prior that serves every state/],
  [() => build(upTo(3), { wieght: 1 }), /no option "wieght"/],
  [() => build(upTo(3)).varying.at(4), /from 1 to 3/],
])("bad input %#", (make, message) => expect(make).toThrow(message));
