/** What every general-purpose kernel must do. */
import { describe, expect, test } from "vitest";
import { model } from "../../models/model.js";
import {
  adaptiveMetropolis,
  choose,
  cycle,
  enumerate,
  gibbs,
  independence,
  metropolis,
  randomWalk,
  repeat,
  slice,
} from "../../samplers/index.js";
import { Chain } from "../../src/chain.js";
import * as dist from "../../src/distributions/index.js";
import { createRandom } from "../../src/random.js";
import { drawsOfChain } from "../support/chains.js";
import { jointDistributionZ } from "../support/joint-distribution.js";
import { expectMean, Z_LIMIT } from "../support/statistics.js";

const tuned = {
  slice: slice(),
  "slice along learnt directions": slice({ directions: "learnt" }),
  "standardised slice": slice({ standardised: true }),
  "joint random walk": randomWalk(),
  "single-site random walk": randomWalk({ singleSite: true }),
  "adaptive Metropolis": adaptiveMetropolis(),
  "fitted independence": independence(),
};

describe("the joint distribution", () => {
  const prior = { s: dist.gamma(5, 5), x: ({ s }) => dist.normal(1, s), k: dist.binomial(3, 0.4) };
  const scaling = (logHastings) =>
    metropolis({
      propose({ s }, random) {
        const logFactor = 0.7 * random.normal();
        return { values: { s: s * Math.exp(logFactor) }, logHastings: logHastings(logFactor) };
      },
    });
  const conditionalOfX = ({ s, k }) => {
    const precision = 1 / s ** 2 + 1 / 4;
    return dist.normal((1 / s ** 2 + (y - k) / 4) / precision, precision ** -0.5);
  };
  let y = 0;

  function zOf(kernel, change = (built) => built) {
    const built = change(model({ prior, logLikelihood: ({ x, k }) => dist.normal(x + k, 2).logDensity(y), kernel }));
    return jointDistributionZ({
      drawPrior(random) {
        const s = prior.s.sample(random);
        return { s, x: prior.x({ s }).sample(random), k: prior.k.sample(random) };
      },
      simulate: ({ x, k }, random) => x + k + 2 * random.normal(),
      modelFor(data) {
        y = data;
        return built;
      },
      statistics: ({ s, x, k }, data) => [s, x, k, data - x - k],
      iterations: 4000,
    });
  }

  test.each(
    Object.entries({
      ...tuned,
      "the default": undefined,
      "a given independence proposal": independence({
        proposal: { s: dist.exponential(1), x: dist.studentT(4, 1, 1), k: dist.discreteUniform(0, 3) },
      }),
      "a cycle of Metropolis, Gibbs and enumeration": cycle(
        scaling((log) => log),
        gibbs({ x: conditionalOfX }),
        enumerate(),
      ),
      "choose and repeat": choose(
        [repeat(randomWalk({ over: ["s", "x"], scale: 0.7 }), 2), enumerate({ limit: 1 })],
        [2, 1],
      ),
    }),
  )("is kept by %s", (_, kernel) => {
    expect(zOf(kernel)).toBeLessThan(Z_LIMIT);
  });

  test("is lost without the Hastings term", () => {
    expect(
      zOf(
        cycle(
          scaling(() => 0),
          gibbs({ x: conditionalOfX }),
          enumerate(),
        ),
      ),
    ).toBeGreaterThan(Z_LIMIT);
  });

  test("is lost by moving on rejection", () => {
    const reckless = gibbs({ x: ({ x }, random) => x + random.normal() });
    expect(zOf(cycle(slice({ over: ["s", "k"] }), reckless))).toBeGreaterThan(Z_LIMIT);
  });

  test.each(Object.entries(tuned))("is lost by %s without the Jacobian", (_, kernel) => {
    const withoutJacobian = (built) => ({
      ...built,
      coordinates(...block) {
        const coordinates = built.coordinates(...block);
        return { ...coordinates, write: (...point) => ({ ...coordinates.write(...point), logJacobian: 0 }) };
      },
    });
    expect(zOf(kernel, withoutJacobian)).toBeGreaterThan(Z_LIMIT);
  });
});

describe.each(Object.entries(tuned))("%s", (_, kernel) => {
  // The posterior: small is N(2e-6, 1e-6), large is N(2e6, 1e6) and rate is gamma(5, 3).
  const scaled = model({
    prior: { small: dist.normal(0, 1), large: dist.normal(0, 1e12), rate: dist.gamma(2, 1) },
    logLikelihood: ({ small, large, rate }) =>
      -0.5 * (small * 1e6 - 2) ** 2 - 0.5 * (large / 1e6 - 2) ** 2 + 3 * Math.log(rate) - 2 * rate,
    kernel,
  });

  test("tunes itself to scales of 1e-6 and 1e6 at once", () => {
    const { small, large, rate } = drawsOfChain(scaled, { warmup: 500 });
    for (const z of [small.map((x) => x * 1e6 - 2), large.map((x) => x / 1e6 - 2)]) {
      expectMean(z, 0);
      expectMean(
        z.map((value) => value * value),
        1,
      );
    }
    expectMean(rate, 5 / 3);
  });

  test.each([0, 1, 60])("resumes bit for bit, and freezes its tuning after a warm-up of %d", (warmup) => {
    const settings = { chains: 1, warmup, draws: 20, thin: 1, seed: 3 };
    const straight = new Chain(scaled, settings, 1);
    let resumed = new Chain(scaled, settings, 1);
    let frozen: unknown;
    while (!straight.done) {
      if (straight.iteration === warmup) frozen = straight.checkpoint().tuning;
      if (straight.iteration % 7 === 0) resumed = new Chain(scaled, settings, 1, resumed.checkpoint());
      expect(resumed.advance()).toEqual(straight.advance());
    }
    expect(straight.checkpoint().tuning).toEqual(frozen);
  });

  test("follows the model of the step, and redraws its hidden states once after a move", () => {
    const standard = model({ prior: { x: dist.normal(0, 1) }, logLikelihood: () => 0 });
    const redraw = (state) => ({ ...state, drawnAt: state.x, redraws: state.redraws + 1 });
    const shifted = { ...standard, logLikelihood: ({ x }) => x, hidden: { redraw } };
    const context = { model: shifted, random: createRandom(1), warmup: undefined, record() {} };
    let state = { x: 0, drawnAt: 0, redraws: 0 };
    const tuning = kernel.start(standard, state);
    const states = Array.from({ length: 1500 }, () => {
      state = kernel.step({ ...state, redraws: 0 }, context, tuning);
      return state;
    });
    expect(states.every(({ x, drawnAt, redraws }) => x === drawnAt && redraws <= 1)).toBe(true);
    expectMean(
      states.map(({ x }) => x),
      1,
    );
  });

  test("names the capability that a model lacks", () => {
    expect(() => kernel.start({ ...scaled, coordinates: undefined }, {})).toThrow('needs a model with "coordinates"');
  });
});

test.each([
  [() => slice({ widht: 1 }), 'no option "widht"'],
  [() => slice({ over: [] }), "must name one or more parameters"],
  [() => slice({ over: "z" }), 'names "z", but the parameters are: x'],
  [() => slice({ directions: "eigen" }), '"axes" or "learnt"'],
  [() => slice({ directions: "learnt", width: 1 }), "Leave out the width"],
  [() => randomWalk({ scale: 0 }), "must be a positive number"],
  [() => randomWalk({ singleSite: "yes" }), "must be true or false"],
  [() => enumerate(), "no whole-number parameter"],
  [() => independence({ proposal: dist.normal(0, 1) }), "as in { mu: dist.normal(0, 1) }"],
  [() => independence({ proposal: { x: 1 } }), "must be a distribution"],
  [() => independence({ proposal: { z: dist.normal(0, 1) } }), 'names "z"'],
  [() => metropolis({ propose: () => ({ values: { x: 1 } }) }), "0 for a symmetric proposal"],
  [() => metropolis({ propose: () => ({ x: 1 }) }), "values, logHastings"],
  [() => metropolis({ propose: () => ({ values: { z: 1 }, logHastings: 0 }) }), 'names "z"'],
  [() => gibbs({ z: () => 1 }), 'gibbs names "z", but the parameters are: x'],
  [() => gibbs({ x: dist.normal(0, 1) }), "must be a function of the state"],
  [() => gibbs({ x: () => [1, 2] }), "x must keep its shape"],
  [() => gibbs({ x: () => Number.NaN }), "the new value of x is NaN"],
  [() => cycle(), "at least one kernel"],
  [() => cycle(slice), "Entry 1 of cycle must be a kernel"],
  [() => cycle({ description: "mine", step() {} }, slice()), "The kernel mine must return the next state"],
  [() => choose([slice()], [1, 2]), "one weight for each"],
  [() => choose([slice()], [0]), "one positive weight"],
  [() => repeat(slice(), 0), "at least 1"],
])("a mistaken kernel is explained (%#)", (kernel, message) => {
  const run = () => drawsOfChain(model({ prior: { x: dist.normal(0, 1) }, logLikelihood: () => 0, kernel: kernel() }));
  expect(run).toThrow(message);
});
