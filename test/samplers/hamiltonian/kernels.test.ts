import { describe, expect, test } from "vitest";
import { choose, cycle, repeat } from "../../../samplers/combinators.js";
import { hmc } from "../../../samplers/hamiltonian/hmc.js";
import { nuts } from "../../../samplers/hamiltonian/nuts.js";
import { Chain } from "../../../src/chain.js";
import { iterate } from "../../../src/driver.js";
import { jointDistributionZ } from "../../support/joint-distribution.js";
import { expectMean, mean, Z_LIMIT } from "../../support/statistics.js";

/** A model whose state is its position. */
function plainModel(size, density, kernel) {
  const variables = Array.from({ length: size }, (_, index) => `x${index}`);
  const coordinates = {
    names: variables,
    isInteger: variables.map(() => false),
    read: (state) => state,
    write: (position) => ({ state: position, logJacobian: 0 }),
  };
  return {
    description: "a density",
    priors: {},
    variables,
    kernel,
    initialState: (random) => variables.map(() => random.normal()),
    logPrior: () => 0,
    logLikelihood: (state) => density(state, []),
    report: (state) => state,
    coordinates: () => coordinates,
    gradient: () => density,
  };
}

/** x0 ~ N(5, 100) and x1 | x0 ~ N(x0 / 1000, 0.001): scales that differ by 1000, and a correlation of 0.99995. */
function ridge([a, b], gradient) {
  const [u, v] = [(a - 5) / 100, (b - a / 1000) / 0.001];
  [gradient[0], gradient[1]] = [-u / 100 + v, -v / 0.001];
  return -(u * u + v * v) / 2;
}

function run(model, options = {}) {
  const rows = Array.from(iterate(model, { warmup: 500, draws: 2000, seed: 1, ...options }), ({ values }) => values);
  return Object.fromEntries(Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]));
}

describe("the joint-distribution test", () => {
  // x ~ N(0, 1) twice, with one Poisson count of rate exp(x0 + x1 / 2). Long steps make the weights matter.
  const z = (kernel) =>
    jointDistributionZ({
      drawPrior: (random) => [random.normal(), random.normal()],
      simulate: ([a, b], random) => random.poisson(Math.exp(a + b / 2)),
      modelFor: (count) =>
        plainModel(
          2,
          ([a, b], gradient) => {
            const rate = Math.exp(a + b / 2);
            [gradient[0], gradient[1]] = [count - rate - a, (count - rate) / 2 - b];
            return count * (a + b / 2) - rate - (a * a + b * b) / 2;
          },
          kernel,
        ),
      statistics: ([a, b], count) => [a, b, a * b, a - Math.log1p(count)],
      iterations: 40_000,
    });
  const withUniform = (kernel, change) => ({
    ...kernel,
    step: (state, context, tuning) =>
      kernel.step(
        state,
        { ...context, random: { ...context.random, uniform: () => change(context.random.uniform()) } },
        tuning,
      ),
  });

  test.each([nuts({ stepSize: 0.9 }), hmc({ stepSize: 0.9, steps: 2 })])("passes $description", (kernel) => {
    expect(z(kernel)).toBeLessThan(Z_LIMIT);
  });

  test.each([nuts({ stepSize: 0.9 }), hmc({ stepSize: 0.9, steps: 2 })])(
    "fails $description if it accepts too readily",
    (kernel) => {
      expect(z(withUniform(kernel, (u) => u ** 8))).toBeGreaterThan(Z_LIMIT);
    },
  );
});

test.each([nuts(), nuts({ metric: "diagonal" }), hmc()])("$description samples a narrow ridge", (kernel) => {
  const { x0, x1, accept_stat__ } = run(plainModel(2, ridge, kernel));
  expectMean(x0, 5);
  expectMean(
    x0.map((a) => (a - 5) ** 2),
    1e4,
  );
  expectMean(
    x1.map((b, draw) => (b - x0[draw] / 1000) ** 2),
    1e-6,
  );
  expect(mean(accept_stat__)).toBeGreaterThan(0.7);
});

test("a dense metric makes the ridge round, and a diagonal one cannot", () => {
  const steps = (metric) => mean(run(plainModel(2, ridge, nuts({ metric })), { draws: 100 }).n_leapfrog__);
  expect(steps("dense")).toBeLessThan(5);
  expect(steps("diagonal")).toBeGreaterThan(30);
});

test("marks trajectories that diverge or reach the greatest depth", () => {
  const columns = (options) => run(plainModel(2, ridge, nuts({ metric: "unit", ...options })), { warmup: 0, draws: 5 });
  expect(columns({ stepSize: 10 }).divergent__).toEqual([1, 1, 1, 1, 1]);
  expect(columns({ stepSize: 1e-9, maxDepth: 3 })).toMatchObject({
    saturated__: [1, 1, 1, 1, 1],
    treedepth__: [3, 3, 3, 3, 3],
    n_leapfrog__: [7, 7, 7, 7, 7],
  });
});

test("columns pass through the combinators", () => {
  const short = (steps) => hmc({ steps, stepSize: 1e-4, metric: "unit" });
  const idle = { description: "idle", step: (state) => state };
  const steps = (kernel) => new Set(run(plainModel(2, ridge, kernel), { warmup: 0, draws: 30, thin: 2 }).n_leapfrog__);
  expect(steps(cycle(short(2), idle, repeat(short(3), 2)))).toEqual(new Set([8]));
  expect(steps(choose([short(2), idle]))).toEqual(new Set([2, Number.NaN]));
  expect(() => steps({ ...idle, columns: { depth: "last" } })).toThrow(/must end in "__"/);
});

test("a chain that is cut in warm-up goes on with the same draws", () => {
  const settings = { chains: 1, warmup: 100, draws: 5, thin: 1, seed: 3 };
  const rows = (chain, count) => Array.from({ length: count }, () => chain.advance());
  const whole = new Chain(plainModel(2, ridge, nuts()), settings, 1);
  rows(whole, 47);
  const resumed = new Chain(plainModel(2, ridge, nuts()), settings, 1, whole.checkpoint());
  expect(rows(resumed, 58)).toEqual(rows(whole, 58));
});

test("refuses what it cannot use", () => {
  const model = plainModel(2, ridge, nuts());
  expect(() => run({ ...model, gradient: undefined })).toThrow(/nuts needs a model with "gradient"/);
  expect(() => run({ ...model, logLikelihood: () => 1 })).toThrow(/belongs to another density/);
  expect(() => nuts({ adaptDelta: 0.9 })).toThrow(/no option "adaptDelta"/);
  expect(() => nuts({ targetAcceptance: 1 })).toThrow(/between 0 and 1/);
  expect(() => hmc({ metric: "full" })).toThrow(/"diagonal", "dense" or "unit"/);
});
