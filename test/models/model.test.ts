import { describe, expect, test } from "vitest";
import { model } from "../../models/model.js";
import { Chain } from "../../src/chain.js";
import * as dist from "../../src/distributions/index.js";
import { range, sum } from "../../src/numerics/arrays.js";
import { normaliseLogs } from "../../src/numerics/log-space.js";
import { logGamma } from "../../src/numerics/special.js";
import { createRandom } from "../../src/random.js";
import { drawsOfChain } from "../support/chains.js";
import { numericalLogJacobian } from "../support/jacobian.js";
import { estimate, expectMean, variance } from "../support/statistics.js";

const flat = () => 0;
const x = dist.normal(0, 1);
const identity = [
  [1, 0],
  [0, 1],
];

test("reports parameters and derived variables by name, and restores a state from them", () => {
  const built = model({
    prior: { mu: x, grid: ({ mu }) => dist.normal(mu, 1).repeat(2).repeat(1) },
    logLikelihood: flat,
    report: ({ mu }) => ({ isPositive: mu > 0, powers: [mu, mu * mu] }),
  });
  const state = { mu: 3, grid: [[4, 5]] };
  expect(built.variables).toEqual(["mu", "grid[1,1]", "grid[1,2]", "isPositive", "powers[1]", "powers[2]"]);
  expect(built.report(state)).toEqual([3, 4, 5, 1, 3, 9]);
  expect(built.restore(built.report(state))).toEqual(state);
  expect(built.logPrior(state)).toBeCloseTo(sum([3, 1, 2].map((z) => x.logDensity(z))), 12);
  expect(built.priors).toEqual({ mu: "normal(0, 1)", grid: "normal(mu, 1).repeat(2).repeat(1)" });
});

describe.each([false, true])("coordinates with standardised = %s", (standardised) => {
  const built = model({
    prior: {
      s: dist.gamma(2, 3),
      u: ({ s }) => dist.uniform(-s, s),
      t: ({ s, u }) => dist.independent([dist.studentT(3, u, s), dist.logNormal(u, s), dist.halfCauchy(s)]),
      v: ({ s, u }) =>
        dist.multivariateNormal(
          [u, 1],
          [
            [s, s / 2],
            [s / 2, 2 * s],
          ],
        ),
    },
    logLikelihood: flat,
  });
  const state = built.initialState(createRandom(1));

  test("go there and back, with the Jacobian of finite differences", () => {
    const { read, write } = built.coordinates(undefined, { standardised });
    const written = write(read(state), state);
    expect(built.report(written.state)).toEqual(built.report(state).map((value) => expect.closeTo(value, 10)));
    const map = (position) => built.report(write(position, state).state);
    expect(written.logJacobian).toBeCloseTo(numericalLogJacobian(map, read(state)), 6);
  });

  test("leave the other parameters as they are", () => {
    const { names, write } = built.coordinates(["s"], { standardised });
    expect(names).toEqual(["s"]);
    expect(write([2], state).state).toEqual({ ...state, s: expect.closeTo(Math.exp(2) / (standardised ? 3 : 1), 10) });
  });
});

describe("starting values", () => {
  const starts = (prior, logLikelihood = flat) => {
    const built = model({ prior: { x: prior }, logLikelihood });
    const random = createRandom(1);
    return range(20).map(() => built.initialState(random).x);
  };

  test.each([
    [dist.gamma(0.001, 0.001), 0.1, 10],
    [dist.inverseGamma(0.001, 0.001), 0.1, 10],
    [dist.normal(0, 1e6), -2, 2],
    [dist.halfNormal(1e6), 0.1, 10],
    [dist.normal(1e6, 1), 1e6 - 5, 1e6 + 5],
    [dist.normal(0, 1e-6), -5e-6, 5e-6],
  ])("are dispersed and sane under %s", (prior, lower, upper) => {
    const values = starts(prior);
    expect(values.filter((value) => value < lower || value > upper)).toEqual([]);
    expect(Math.sqrt(variance(values))).toBeGreaterThan((upper - lower) / 20);
  });

  test("are sought until the likelihood allows them", () => {
    expect(Math.min(...starts(dist.halfCauchy(1), ({ x }) => dist.uniform(0, x).logDensity(500)))).toBeGreaterThan(500);
  });
});

describe("the default kernel", () => {
  function expectWellMixed(draws, mean) {
    expectMean(draws, mean);
    expect(variance(draws) / estimate(draws).error ** 2).toBeGreaterThan(draws.length / 10);
  }
  const run = (options) => drawsOfChain(model(options), { warmup: 1000, draws: 2000 });

  test("follows a narrow ridge, beside parameters of wildly different scales", () => {
    const draws = run({
      prior: { b: dist.normal(0, 1e12).repeat(4) },
      logLikelihood: ({ b }) =>
        sum([b[0] + 2000 * b[1], b[1] - 3, b[2] / 1e6 - 3, (b[3] - 1e6) * 1e3].map((z) => x.logDensity(z))),
    });
    for (const [index, mean] of [-6000, 3, 3e6, 1e6].entries()) expectWellMixed(draws[`b[${index + 1}]`], mean);
  });

  test("goes down the neck of a funnel", () => {
    const { v } = run({
      prior: { v: dist.normal(0, 3), z: ({ v }) => dist.normal(0, Math.exp(v / 2)).repeat(3) },
      logLikelihood: flat,
    });
    expectWellMixed(
      v.map((value) => value * value),
      9,
    );
  });

  test("finds the conjugate posteriors of a simplex and a covariance", () => {
    const draws = run({
      prior: { w: dist.dirichlet([1, 0, 0.5, 1]), c: dist.inverseWishart(12, identity) },
      logLikelihood: ({ w, c }) => 5 * Math.log(w[0]) + dist.multivariateNormal([0, 0], c).logDensity([3, 2]),
    });
    const means = { "w[1]": 6 / 7.5, "w[3]": 0.5 / 7.5, "c[1,1]": 1, "c[1,2]": 0.6, "c[2,2]": 0.5 };
    for (const [name, mean] of Object.entries(means)) expectWellMixed(draws[name], mean);
    expect(new Set(draws["w[2]"])).toEqual(new Set([0]));
  });

  test("finds the exact posterior of a change point", () => {
    const y = [4, 5, 2, 6, 3, 1, 3, 0, 1, 2, 0, 1];
    const parts = (k) => [y.slice(0, k), y.slice(k)];
    const { k } = run({
      prior: { k: dist.discreteUniform(1, 11), rate: dist.gamma(1, 1).repeat(2) },
      logLikelihood: ({ k, rate }) => sum(y.map((count, t) => count * Math.log(rate[+(t >= k)]) - rate[+(t >= k)])),
    });
    const logEvidence = (part) => logGamma(1 + sum(part)) - (1 + sum(part)) * Math.log(1 + part.length);
    const logs = normaliseLogs(range(11).map((index) => sum(parts(index + 1).map(logEvidence))));
    expectWellMixed(k, sum(logs.map((log, index) => (index + 1) * Math.exp(log))));
  });
});

describe("a NaN likelihood in sampling", () => {
  test.each([({ x }) => -Math.sqrt(x), ({ x }) => dist.normal(Math.sqrt(x), 1).logDensity(0)])(
    "stops the run where it cuts into the posterior",
    (logLikelihood) => {
      expect(() => drawsOfChain(model({ prior: { x }, logLikelihood }))).toThrow(/NaN or infinite at x = -\d/);
    },
  );

  test("is only counted where the posterior has died away before it", () => {
    const built = model({ prior: { x }, logLikelihood: ({ x }) => Math.log(x) });
    const chain = new Chain(built, { warmup: 50, draws: 200, thin: 1, seed: 1 }, 1);
    while (!chain.done) chain.advance();
    expect(chain.moves["proposals with a NaN likelihood"].proposed).toBeGreaterThan(0);
  });
});

test("a prior that the likelihood truncates shows among the moves", () => {
  const built = model({ prior: { x }, logLikelihood: ({ x }) => dist.normal(0, x).logDensity(0.1) });
  const chain = new Chain(built, { warmup: 50, draws: 200, thin: 1, seed: 1 }, 1);
  while (!chain.done) chain.advance();
  expect(chain.moves["proposals that a distribution in the likelihood refused"].proposed).toBeGreaterThan(0);
});

test("an absurd number of parameters is refused before it is allocated", () => {
  expect(() => x.repeat(1e9)).toThrow(/from 0 to 1000000/);
});

test.each([
  [{ priors: {} }, 'no option "priors"'],
  [{ prior: {} }, "must name each parameter"],
  [{ prior: { x: 1 } }, "The prior of x must be a distribution"],
  [{ prior: { x: dist.normal } }, "dist.normal"],
  [{ prior: { x: () => [x, x] } }, "dist.independent"],
  [{ prior: { "x[1]": x } }, "cannot name a parameter"],
  [{ prior: { a: ({ x }) => dist.normal(x, 1), x } }, 'The prior of a uses "x", which does not come before it'],
  [{ prior: { x, a: ({ z }) => dist.normal(z, 1) } }, 'uses "z", which is not a parameter'],
  [{ prior: { w: dist.dirichlet(1) } }, "dist.dirichlet(1, 3)"],
  [{ prior: { n: dist.discreteUniform(1, 3), a: ({ n }) => x.repeat(n) } }, /keep its shape|arrays of length/],
  [{ logLikelihood: undefined }, "must be a function"],
  [{ logLikelihood: async () => 0 }, "must not be async"],
  [{ logLikelihood: () => {} }, "Is a return missing?"],
  [{ logLikelihood: () => [1, 2] }, "Add up the terms"],
  [{ logLikelihood: () => Number.NaN }, /At x = .*returned NaN/],
  [{ logLikelihood: () => -Infinity }, "returned -Infinity"],
  [{ logLikelihood: () => dist.normal(0, -1).logDensity(0) }, "The sd of dist.normal must be a positive number"],
  [{ prior: { a: x.repeat(2) }, logLikelihood: ({ a }) => a.reverse()[0] }, "changed the parameters"],
  [{ report: ({ x }) => x }, "must return named values"],
  [{ report: ({ x }) => ({ x }) }, "reported already"],
  [{ report: () => ({ a: "text" }) }, "a must be a number"],
  [{ report: ({ x }) => ({ a: x > 0 ? [1] : [1, 2] }) }, "must keep its shape"],
  [{ kernel: "slice" }, "must be a kernel"],
])("a mistaken model is explained (%#)", (options, message) => {
  expect(() => drawsOfChain(model({ prior: { x }, logLikelihood: flat, ...options }))).toThrow(message);
});
