/** Under a tiny shape, much of a law lies nearer to an end of its range than a double can tell. */
import betainc from "@stdlib/math-base-special-betainc";
import { describe, expect, test } from "vitest";
import {
  check,
  createRandom,
  dist,
  evidence,
  iterate,
  model,
  modelChoice,
  posteriorMode,
  sample,
} from "../../index.js";
import { observe } from "../../math/index.js";
import { gibbs, independence } from "../../samplers/index.js";
import { EXACT_KEY, withoutExact } from "../../src/exact-positions.js";
import { logPosterior } from "../../src/model.js";
import { logBeta, logGamma } from "../../src/numerics/special.js";
import { expectEvidence } from "../support/evidence.js";
import { expectClose, expectMean } from "../support/statistics.js";

const SETTINGS = { chains: 2, warmup: 400, draws: 1500, seed: 1 };
const shareOf = (chains, holds) => chains.map((chain) => chain.map(holds));
/** P(x < e^logX) under gamma(shape, 1), where x is tiny. */
const gammaBelow = (shape, logX) => Math.exp(shape * logX - logGamma(shape + 1));

describe.each([
  ["slice sampling", (prior, terms = () => 0) => model({ prior, logLikelihood: terms })],
  ["NUTS", (prior, terms = () => 0) => model({ prior, likelihood: terms })],
])("%s", (_, build) => {
  const drawsOf = async (...parts) => (await sample(build(...parts), SETTINGS)).draws;

  test("keeps both ends of a beta", async () => {
    const { p, "q[2]": q } = await drawsOf({ p: dist.beta(0.01, 0.01), q: dist.beta(0.003, 0.001).repeat(2) });
    expectMean(p, 0.5);
    expectMean(q, 0.75);
    expectMean(
      shareOf(p, (x) => x > 1 - 1e-12),
      betainc(1e-12, 0.01, 0.01),
    );
  });

  test("visits each corner of a Dirichlet at its rate", async () => {
    const draws = await drawsOf({ p: dist.dirichlet([8e-5, 0, 1e-5, 2e-5]) });
    for (const [k, mean] of [8 / 11, 0, 1 / 11, 2 / 11].entries()) expectMean(draws[`p[${k + 1}]`], mean);
  });

  test.each([
    ["gamma", dist.gamma(0.001, 1), (x) => x < 1e-200, gammaBelow(0.001, Math.log(1e-200))],
    ["inverse gamma", dist.inverseGamma(0.001, 1), (x) => x > 1e200, gammaBelow(0.001, Math.log(1e-200))],
    ["bounded gamma", dist.bounded(dist.gamma(0.001, 1e-9), { upper: 5 }), (x) => x < 5e-200, 1e-200 ** 0.001],
    ["log-normal", dist.logNormal(0, 1000), (x) => x > Math.exp(674.49), 0.25],
  ])("keeps the far tail of a %s", async (_, x, holds, share) => {
    expectMean(shareOf((await drawsOf({ x })).x, holds), share);
  });

  test("keeps the ends of ordered values", async () => {
    const draws = await drawsOf({ p: dist.ordered(dist.beta(0.01, 0.01).repeat(2)) });
    expectMean(
      shareOf(draws["p[2]"], (x) => x > 0.5),
      0.75,
    );
  });

  test("finds the evidence of no success in five trials", async () => {
    const target = build({ p: dist.beta(0.001, 0.001) }, ({ p }) => observe(0, dist.binomial(5, p)));
    const exact = logBeta(0.001, 5.001) - logBeta(0.001, 0.001);
    expect(exact).toBeCloseTo(-0.695, 3);
    expectEvidence(evidence(target, await sample(target, { seed: 1 })), exact, 0.02);
  });

  test("learns a shape from values that are out of reach", async () => {
    const { shape } = await drawsOf({ shape: dist.uniform(0.001, 0.003), p: ({ shape }) => dist.beta(shape, shape) });
    expectMean(shape, 0.002);
  });
});

describe("no events under the gamma prior of BUGS", () => {
  const options = { prior: { rate: dist.gamma(0.001, 0.001) }, logLikelihood: ({ rate }) => -1e6 * rate };
  const exact = 0.001 * Math.log(0.001 / (1e6 + 0.001));

  test.each(["bridge", "chib-jeliazkov", "annealed", "power", "nested"])("has the right evidence by %s", (method) => {
    expectEvidence(evidence(model(options), { method }), exact, 0.05);
  });

  test.each(["bridge", "chib"])("and from Gibbs draws by %s", (method) => {
    const kernel = gibbs({ rate: () => dist.gamma(0.001, 1e6 + 0.001) });
    expectEvidence(evidence(model({ ...options, kernel }), { method }), exact, 0.05);
  });
});

test("the gradient's density is the log posterior far past the edge, whichever parameters are fixed", () => {
  const target = model({
    prior: {
      a: dist.gamma(2, 500),
      p: ({ a }) => dist.beta(a, 0.01).repeat(2),
      w: ({ a }) => dist.dirichlet(a, 3),
      mixed: dist.independent([dist.normal(0, 1), dist.inverseGamma(0.01, 1)]),
      sorted: dist.ordered(dist.gamma(0.001, 2).repeat(2)),
    },
    likelihood: ({ p }) => observe([0, 1], dist.bernoulli(p)),
  });
  const position = [-5, -900, 60, -2000, 800, 0.3, 1200, -1500, -1490];
  const { state } = target.coordinates().write(position, target.initialState(createRandom(1)));
  expectClose(target.coordinates().read(structuredClone(state)), position);
  for (const over of [undefined, ["a"], ["p", "sorted"]]) {
    const block = target.coordinates(over);
    const at = Float64Array.from(block.read(state));
    const height = (to) => {
      const moved = block.write(Array.from(to), state);
      return logPosterior(target, moved.state) + moved.logJacobian;
    };
    const slope = at.slice();
    expectClose(target.gradient(state, { over })(at, slope), height(at), 1e-8);
    const difference = (x, index) => (height(at.with(index, x + 1e-4)) - height(at.with(index, x - 1e-4))) / 2e-4;
    expectClose(slope, at.map(difference), 1e-5);
  }
});

test("a position is void once a kernel has changed its value, and an ordinary state has none", () => {
  const target = model({ prior: { p: dist.beta(0.01, 2).repeat(2) }, logLikelihood: () => 0 });
  const { state } = target.coordinates().write([-900, -800], { p: [0.5, 0.5] });
  expect(target.coordinates().read({ ...state, p: [state.p[0], 0.5] })).toEqual([-900, 0]);
  const ordinary = model({ prior: { p: dist.beta(2, 2) }, logLikelihood: () => 0 });
  for (const step of iterate(ordinary, { draws: 50, seed: 1 })) expect(step.state).not.toHaveProperty(EXACT_KEY);
});

test("proposals and jumps on the natural scale keep the ends too", async () => {
  const [p, logLikelihood] = [dist.beta(0.003, 0.001), () => 0];
  const proposed = model({ prior: { p }, logLikelihood, kernel: independence({ proposal: { p } }) });
  expectMean((await sample(proposed, SETTINGS)).draws.p, 0.75);

  const add = { name: "add", when: (state) => state.model === 1, auxiliary: () => p };
  const drop = { name: "drop", when: (state) => state.model === 2 };
  const choice = modelChoice({
    models: [model({ prior: { p }, logLikelihood }), model({ prior: { p, q: p }, logLikelihood })],
    moves: [
      {
        forward: { ...add, map: ({ p }, q) => ({ state: { model: 2, p, q }, logJacobian: 0 }) },
        reverse: { ...drop, map: ({ p, q }) => ({ state: { model: 1, p }, auxiliary: q, logJacobian: 0 }) },
      },
    ],
    prior: dist.categorical([0.3, 0.7]),
  });
  const { draws } = await sample(choice, SETTINGS);
  expectMean(draws.model, 1.7);
  expectMean(draws.p, 0.75);
});

describe("the joint-distribution test", () => {
  const verdictOf = (change) => {
    const build = (k = 0) => {
      const options = {
        prior: { a: dist.uniform(0.002, 0.02), p: ({ a }) => dist.beta(a, 0.01) },
        logLikelihood: ({ p }) => dist.binomial(2, 0.2 + 0.6 * p).logDensity(k),
        simulate: ({ p }, random) => build(random.binomial(2, 0.2 + 0.6 * p)),
      };
      return model({ ...options, kernel: change?.(model(options).kernel) });
    };
    return check(build(), { replicates: 100, only: "joint" }).verdict;
  };

  test("passes the default kernel", () => {
    expect(verdictOf()).toBe("passed");
  });

  test("fails one that keeps only the rounded values", () => {
    const forgetful = (kernel) => ({ ...kernel, step: (...given) => withoutExact(kernel.step(...given)) });
    expect(verdictOf(forgetful)).toBe("failed");
  });
});

test("a density that rises without end at an edge has no mode", () => {
  const target = model({
    prior: { p: dist.beta(0.001, 0.001) },
    likelihood: ({ p }) => observe(0, dist.binomial(5, p)),
  });
  expect(posteriorMode(target, { restarts: 1 })).toMatchObject({ converged: false });
});

test("the user's functions see the parameters alone", async () => {
  const keys = new Set();
  const look = (values) => {
    for (const key of Object.keys(values)) keys.add(key);
    return 0;
  };
  const prior = { p: dist.beta(0.001, 0.001), q: (above) => dist.normal(look(above), 1) };
  await sample(model({ prior, logLikelihood: look, report: (all) => ({ r: look(all) }) }), { ...SETTINGS, draws: 20 });
  expect([...keys]).toEqual(["p", "q"]);
});

test.each([1e5, 1e7, 1e16, 1e200])("at a shape of %d, which such priors reach, a law is near its limit", (shape) => {
  for (const [law, limit] of [
    [(shape) => dist.negativeBinomial2(4, shape), dist.poisson(4)],
    [(shape) => dist.studentT(shape, 1, 2), dist.normal(1, 2)],
  ]) {
    const traced = model({ prior: { shape: dist.gamma(1, 1) }, likelihood: ({ shape }) => observe(7, law(shape)) });
    for (const found of [traced.logLikelihood({ shape }), law(shape).logDensity(7)])
      expectClose(found, limit.logDensity(7), 20 / shape + 1e-9);
  }
});
