import {
  decode,
  dist,
  duration,
  family,
  fittedDensity,
  forecast,
  hmm,
  hsmm,
  impute,
  mixture,
  model,
  posteriorPredictive,
  priorPredictive,
  sample,
  score,
} from "ergodic";
import { logLikelihood, simulate, smooth, viterbi } from "ergodic/models";
import { formatForecast, formatScore } from "ergodic/report";
import { describe, expect, test } from "vitest";
import { drawsAt } from "../support/draws-at.js";
import { expectClose, expectMean, mean } from "../support/statistics.js";

const transition = [
  [0.7, 0.3],
  [0.4, 0.6],
];
const symbols = (y, sequence?) =>
  hmm({ y, sequence, states: 2, initial: [0.6, 0.4], family: family.categorical({ alphabet: ["a", "b"] }) });
const H = {
  transition,
  probability: [
    [0.9, 0.1],
    [0.2, 0.8],
  ],
};
const normals = { mean: [0, 3], sd: [1, 0.5] };
const lagged = { intercept: [0, 2], ar: [[0.5], [-0.3]], sd: [1, 0.5], transition };
const ratio = (build, y, more, parameters) =>
  Math.exp(logLikelihood(build([...y, ...more]), parameters) - logLikelihood(build(y), parameters));

describe("a forecast is a ratio of likelihoods", () => {
  const y = [0.3, 2.9, null, 3.2, 2.5];
  const jumps = [
    [0, 1],
    [1, 0],
  ];
  test.each([
    ["an HMM", (y) => hmm({ y, states: 2, family: family.normal() }), { ...normals, transition }],
    ["a mixture", (y) => mixture({ y, components: 2, family: family.normal() }), { ...normals, weight: [0.3, 0.7] }],
    [
      "an HSMM",
      (y) => hsmm({ y, states: 2, family: family.normal(), duration: duration.poisson() }),
      { ...normals, transition: jumps, durationRate: [2, 3] },
    ],
  ])("in %s, at every horizon", (_, build, parameters) => {
    const { steps } = forecast(build(y), drawsAt(build(y), parameters), { steps: 8, at: [1.5], simulations: 2000 });
    const gaps = (h) => new Array(h).fill(null);
    expectClose(
      steps.map(({ density }) => density[0]),
      steps.map((_, h) => ratio(build, y, [...gaps(h), 1.5], parameters)),
      1e-9,
    );
    expectClose(
      steps.map(({ states }) => states),
      smooth(build([...y, ...gaps(8)]), parameters).slice(-8),
    );
    for (const step of steps) expect(Math.abs(step.mean - 3 * step.states[1])).toBeLessThan(0.3);
  });

  test("for symbols, in the chosen sequence, and with whole futures drawn jointly", () => {
    const fitted = symbols(["a", "a", "b", "a"], ["x", "z", "x", "z"]);
    const { steps, simulations } = forecast(fitted, drawsAt(fitted, H), { steps: 2, sequence: "x" });
    expectClose(steps[0].probabilities.a, Math.exp(-2.21705 + 2.043457 - 0.478036), 2e-6);
    expectMean(
      simulations.map((future) => Number(future.join("") === "bb")),
      ratio(symbols, ["a", "b"], ["b", "b"], H),
    );
    expectClose(forecast(fitted, drawsAt(fitted, H)).steps[0].probabilities.b, ratio(symbols, ["a", "a"], ["b"], H));
  });

  test("after a gap, once the missing value is integrated out", () => {
    const build = (y) => hmm({ y, states: 2, family: family.autoregression({ order: 2 }) });
    const given = {
      transition,
      intercept: [0, 2],
      ar: [
        [0.5, 0.4],
        [0.3, -0.5],
      ],
      sd: [1, 0.8],
    };
    const past = [0.3, 2.9, 1.1];
    const grid = Array.from({ length: 160 }, (_, index) => -6 + index / 10);
    const joint = (...after) =>
      mean(grid.map((gap) => Math.exp(logLikelihood(build([...past, gap, ...after]), given))));
    const { steps, warnings } = forecast(build([...past, null, 3]), drawsAt(build(past), given), { steps: 1, at: [3] });
    // About four standard errors of 10,000 weighted simulations.
    expectClose(steps[0].density[0], joint(3, 3) / joint(3), 0.01);
    expectClose(steps[0].mean, (16 * mean(grid.map((next) => next * joint(3, next)))) / joint(3), 0.07);
    expect(warnings).toEqual([]);
  });

  test("in an autoregression: exactly one step ahead, and by simulation beyond", () => {
    const build = (y) => hmm({ y, states: 2, family: family.autoregression() });
    const past = [0.3, 2.9, 1.1, 2.5];
    const { steps } = forecast(build(past), drawsAt(build(past), lagged), { steps: 2, at: [1] });
    expectClose(steps[0].density[0], ratio(build, past, [1], lagged));
    const grid = Array.from({ length: 120 }, (_, index) => -5 + index / 10);
    const integral = grid.reduce((total, between) => total + ratio(build, past, [between, 1], lagged) / 10, 0);
    expectClose(steps[1].density[0], integral, 0.012);
    const [afterGap] = forecast(build([...past, null]), drawsAt(build(past), lagged), { steps: 1, at: [1] }).steps;
    expectClose(afterGap.density[0], integral, 0.012);
  });

  test("of evidences, once the parameters are averaged out: after a, a, b the next symbol is c one time in six", async () => {
    const fitted = hmm({ y: "aab", states: 1, family: family.categorical({ alphabet: "abc" }) });
    const fit = await sample(fitted, { chains: 1, warmup: 10, draws: 2000, seed: 1 });
    expectClose(forecast(fitted, fit, { steps: 1, draws: 2000 }).steps[0].probabilities.c, 1 / 6, 0.015);
    expectClose(score(fitted, fit, { y: "ca" }, { draws: 2000 }).logDensity, Math.log((1 / 6) * (3 / 7)), 0.08);
    expect(() => score(fitted, fit, { y: "ad" })).toThrow(/observation 2 is "d"/);
  });
});

test("a forecast's interval and sd are those of the predictive distribution, at the future regressors", () => {
  const fitted = mixture({ y: [1, 2, 4], components: 1, family: family.regression({ x: [0, 1, 2] }) });
  const draws = drawsAt(fitted, { intercept: [1], coefficient: [[2]], sd: [0.5] });
  const { steps } = forecast(fitted, draws, { x: [10, -1], level: 0.95 });
  const { lower, median, upper, sd } = steps[0];
  expectClose([lower, median, upper, sd, steps[1].mean], [21 - 0.98, 21, 21 + 0.98, 0.5, -1], 0.06);
  expect(() => forecast(fitted, draws)).toThrow(/needs x for each of its 10 observations/);
  expect(() => forecast(fitted, draws, { trials: [1] })).toThrow(/was given trials/);
});

describe("imputation", () => {
  test("of a symbol uses both its neighbours", () => {
    const fitted = symbols(["a", null, "a"]);
    const [{ observation, simulations }] = impute(fitted, drawsAt(fitted, H)).values;
    expect(observation).toBe(2);
    expectMean(
      simulations.map((symbol) => Number(symbol === "a")),
      0.737295 * 0.9 + 0.262705 * 0.2,
    );
  });

  test("of a coordinate uses the others", () => {
    const y = [
      [0, 1],
      [1, 0],
      [2, null],
    ];
    const fitted = mixture({ y, components: 1, family: family.multivariateNormal() });
    const draws = drawsAt(fitted, {
      mean: [[0, 0]],
      covariance: [
        [
          [1, 0.6],
          [0.6, 1],
        ],
      ],
    });
    const [first, second] = impute(fitted, draws).values[0].coordinates;
    expectClose([first.mean, first.sd, second.mean, second.sd], [2, 0, 1.2, 0.8], 0.06);
  });

  test("in an autoregression uses the value that follows, and leaves out the start", () => {
    const fitted = hmm({ y: [null, 0, 1, null, 3], states: 1, family: family.autoregression() });
    const { values, warnings } = impute(fitted, drawsAt(fitted, { intercept: [0], ar: [[0.5]], sd: [1] }));
    expect(values.map(({ observation }) => observation)).toEqual([4]);
    expectClose([values[0].mean, values[0].sd], [(0.5 * (1 + 3)) / 1.25, Math.sqrt(1 / 1.25)], 0.1);
    expect(warnings.join()).toMatch(/1 missing value/);
  });
});

describe("new data", () => {
  const fitted = symbols(["a", "b"]);
  const other = { ...H, transition: transition.toReversed() };
  const data = { y: ["a", "a", "b", "b", "a"], sequence: ["=x", "z", "=x", "z", "=x"] };
  const fresh = symbols(data.y, data.sequence);

  test("are scored by the mean of their likelihood, as a whole and by sequence", () => {
    const logMean = (built) => Math.log(mean([H, other].map((set) => Math.exp(logLikelihood(built, set)))));
    const found = score(fitted, drawsAt(fitted, H, other), data);
    expectClose(found.logDensity, logMean(fresh));
    expectClose(
      found.parts.map(({ logDensity }) => logDensity),
      [logMean(symbols("aba")), logMean(symbols("ab"))],
    );
    expect(formatScore(found, { csv: true })).toMatch(/^part,observations,logDensity\n'=x,3,/);
  });

  test("are scored one by one in a mixture", () => {
    const blend = mixture({ y: [0, 3], components: 2, family: family.normal() });
    const { parts } = score(blend, drawsAt(blend, { ...normals, weight: [0.3, 0.7] }), { y: [1, null] });
    const density = 0.3 * Math.exp(dist.normal(0, 1).logDensity(1)) + 0.7 * Math.exp(dist.normal(3, 0.5).logDensity(1));
    expectClose(
      parts.map(({ logDensity }) => logDensity),
      [Math.log(density), 0],
    );
  });

  test("are decoded in their own order", () => {
    const { probabilities, path } = decode(fitted, drawsAt(fitted, H, other), data);
    const [first, second] = [H, other].map((set) => smooth(fresh, set));
    expectClose(
      probabilities,
      first.map((row, t) => row.map((p, k) => (p + second[t][k]) / 2)),
    );
    const middle = [0.55, 0.45];
    expect(path).toEqual(viterbi(fresh, { ...H, transition: [middle, middle] }).states);
  });
});

describe("predictive checks", () => {
  test("show the persistence that a model lacks, and pass the model that made the data", () => {
    const sticky = {
      ...normals,
      transition: [
        [0.95, 0.05],
        [0.05, 0.95],
      ],
    };
    const build = (y) => hmm({ y, states: 2, family: family.normal() });
    const fitted = build(simulate(build([0, 1]), sticky, { length: 300, seed: 1 }).y.with(7, null));
    const check = (parameters) =>
      posteriorPredictive(fitted, drawsAt(fitted, parameters), { replicates: 200, keep: 1 });
    const right = check(sticky);
    expect(right.warnings).toEqual([]);
    expect(right.replicates[0][7]).toBeNull();
    const wrong = check({
      ...normals,
      transition: [
        [0.5, 0.5],
        [0.5, 0.5],
      ],
    });
    expect(wrong.statistics.autocorrelation.pValue).toBe(0);
    expect(wrong.warnings.join()).toMatch(/autocorrelation/);
  });

  test("under the prior count ties as half: with a flat prior, 1 success in 3 trials has 0.625 above it", () => {
    const fitted = mixture({ y: [1], components: 1, family: family.binomial({ trials: 3 }) });
    const { statistics } = priorPredictive(fitted, { replicates: 4000, statistics: { first: (y) => y[0] } });
    expectClose(statistics.first.pValue, 0.625, 0.03);
    expectMean(statistics.first.replicated, 1.5);
  });
});

test("the fitted density weighs each state by its share of the data", () => {
  const fitted = hmm({ y: [-0.5, 0, 0.2, 9], states: 2, family: family.normal() });
  const found = fittedDensity(fitted, drawsAt(fitted, { mean: [0, 9], sd: [1, 1], transition }), { at: [0, 9] });
  expectClose(
    found.states,
    [
      [0.75 * 0.398942, 0],
      [0, 0.25 * 0.398942],
    ],
    1e-6,
  );
  expect(found.isDiscrete).toBe(false);

  const counts = mixture({ y: [0, 2], components: 1, family: family.binomial({ trials: [1, 2] }) });
  const masses = fittedDensity(counts, drawsAt(counts, { probability: [0.5] }));
  expect(masses).toMatchObject({ isDiscrete: true, at: [0, 1, 2] });
  expectClose(masses.density, [0.375, 0.5, 0.125]);
});

describe("every family in every model can be fitted and used to predict", () => {
  const counts = [0, 1, 5, 7, null, 6, 1, 0, 2, 8, 9, 1];
  const x = counts.map((_, t) => t % 5);
  const trials = counts.map((_, t) => 9 + (t % 2));
  const families = {
    normal: [family.normal(), counts, {}],
    poisson: [family.poisson(), counts, {}],
    binomial: [family.binomial({ trials }), counts, { trials }],
    categorical: [family.categorical(), counts, {}],
    multivariateNormal: [family.multivariateNormal(), counts.map((count, t) => [count, Math.sin(t)]), {}],
    regression: [family.regression({ x }), counts, { x }],
    autoregression: [family.autoregression({ x }), counts, { x }],
  };
  const models = {
    mixture: (options) => mixture({ ...options, components: 2 }),
    hmm: (options) => hmm({ ...options, states: 2 }),
    hsmm: (options) => hsmm({ ...options, states: 2, duration: duration.poisson() }),
    "an unknown count": (options) => hmm({ ...options, states: dist.discreteUniform(1, 3) }),
  };
  const allFinite = (value) =>
    typeof value === "object"
      ? Object.values(value ?? {}).every(allFinite)
      : typeof value !== "number" || Number.isFinite(value);

  test.each(Object.keys(families).flatMap((name) => Object.keys(models).map((kind) => [name, kind])))(
    "%s, %s",
    async (name, kind) => {
      const [emissions, y, covariates] = families[name];
      const fitted = models[kind]({ y, family: emissions });
      const fit = await sample(fitted, { chains: 1, warmup: 5, draws: 8, seed: 1 });
      const ahead = forecast(fitted, fit, { ...covariates, simulations: 16 });
      const results = [
        ahead,
        impute(fitted, fit, { simulations: 16 }),
        score(fitted, fit, { y, ...covariates }),
        decode(fitted, fit, { y, ...covariates }),
        posteriorPredictive(fitted, fit, { replicates: 4 }),
        priorPredictive(fitted, { replicates: 4 }),
        fittedDensity(fitted, fit, { draws: 2 }),
      ];
      expect(results.map(allFinite)).not.toContain(false);
      for (const { states } of ahead.steps) expectClose(mean(states) * states.length, 1, 1e-9);
      expect(formatForecast(ahead).split("\n")).toHaveLength(ahead.steps.length + 1);
    },
  );
});

test("prediction names what it lacks", () => {
  const fitted = symbols("ab", ["x", "x"]);
  const plain = model({ prior: { mu: dist.normal(0, 1) }, logLikelihood: () => 0 });
  expect(() => forecast(plain, { mu: [Float64Array.of(0)] })).toThrow(/needs a model with hidden states/);
  expect(() => forecast(fitted, { mu: [] })).toThrow(/no variable probability\[1,1\]/);
  expect(() => forecast(fitted, drawsAt(fitted, H), { sequence: "q" })).toThrow(/no sequence "q"/);
  expect(() => forecast(fitted, drawsAt(fitted, H), { level: 90 })).toThrow(/such as 0.9/);
});
