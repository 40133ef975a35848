import { describe, expect, test } from "vitest";
import { dist } from "../../../index.js";
import { family, filter, hmm, logLikelihood, mixture, simulate, smooth, viterbi } from "../../../models/index.js";
import { enumerate } from "../../support/enumeration.js";
import { expectClose, expectFrequencies } from "../../support/statistics.js";

const transition = [
  [0.7, 0.3],
  [0.4, 0.6],
];
const letters = family.categorical({
  alphabet: ["a", "b"],
  probability: [
    [0.9, 0.1],
    [0.2, 0.8],
  ],
});
const small = (y, options) => hmm({ y, states: 2, family: letters, transition, initial: [0.6, 0.4], ...options });
const first = (rows) => rows.map(([probability]) => probability);
const unitNormals = (mean) => family.normal({ mean, sd: 1 });

describe("small cases with known answers", () => {
  test.each([
    ["aba", small([..."aba"]), -2.21705],
    ["one step", small(["a"]), -0.478036, [0.870968]],
    ["two sequences", small([..."aba"], { sequence: [1, 1, 2] }), -2.043457],
    ["two interleaved sequences", small([..."aab"], { sequence: ["x", "y", "x"] }), -2.043457],
    ["all missing", small([null, undefined, Number.NaN]), 0, [0.6, 0.58, 0.574]],
    [
      "left to right",
      small([..."aba"], {
        initial: [1, 0],
        transition: [
          [0.5, 0.5],
          [0, 1],
        ],
      }),
      -2.335625,
      [1, 0.255814, 0.209302],
    ],
    ["an outlier", small([0, 100, 0], { family: unitNormals([0, 3]) }), -4709.856675, [0.985404, 0, 0.98361]],
    [
      "a zero weight",
      mixture({ y: [0.3], components: 3, family: unitNormals([0, 1, 2]), weight: [0, 0.5, 0.5] }),
      -1.593803,
      [0],
    ],
    [
      "densities above 1",
      small(new Array(200).fill(0), { family: family.normal({ mean: 0, sd: 0.001 }) }),
      1197.763349,
    ],
    [
      "a long fair coin",
      small(new Array(100_000).fill(1), { family: family.binomial({ trials: 1, probability: 0.5 }) }),
      -69314.718056,
    ],
  ])("%s", (_, model, expected, probabilities) => {
    expectClose(logLikelihood(model), expected, 1e-6);
    if (probabilities) expectClose(first(smooth(model)), probabilities, 1e-6);
  });

  test("a gap keeps its place in time", () => {
    const model = small(["a", null, "a"]);
    expectClose([logLikelihood(model), smooth(model)[1][0]], [-0.957894, 0.737295], 1e-6);
  });

  test.each([
    [[1, 0], [0, 50], [50], -1250.918939, 1],
    [[0.5, 0.5], [0, 50], [0, 50, 50], -1253.449963, 0],
    [[0.5, 0.5], [0, 10], [0, 10], -51.837877, 0.5],
  ])("a chain that never moves, from %j with means %j", (initial, means, y, expected, probability) => {
    const model = small(y, {
      initial,
      family: unitNormals(means),
      transition: [
        [1, 0],
        [0, 1],
      ],
    });
    expectClose([logLikelihood(model), smooth(model)[0][0]], [expected, probability], 1e-6);
  });
});

const logNormal = (y, mean, sd) => -0.5 * ((y - mean) / sd) ** 2 - Math.log(sd * Math.sqrt(2 * Math.PI));
const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const trials = [3, 5, 2, 4, 6];

describe.each([
  [
    "normal",
    family.normal(),
    [0.3, 2, null, -1, 4],
    { mean: [0, 3], sd: [1, 2] },
    (y, k) => logNormal(y, 3 * k, 1 + k),
  ],
  [
    "Poisson",
    family.poisson(),
    [0, 5, null, 2, 7],
    { rate: [1, 4] },
    (y, k) => Math.log((1 + 3 * k) ** y / factorial(y)) - 1 - 3 * k,
  ],
  [
    "binomial",
    family.binomial({ trials }),
    [0, 5, null, 2, 1],
    { probability: [0.2, 0.7] },
    (y, k, t) => {
      const [p, n] = [0.2 + 0.5 * k, trials[t]];
      return Math.log((factorial(n) / factorial(y) / factorial(n - y)) * p ** y * (1 - p) ** (n - y));
    },
  ],
  [
    "multivariate normal",
    family.multivariateNormal(),
    [[0, 1], [2, null], null, [null, -1], [1, 3]],
    {
      mean: [
        [0, 0],
        [1, 2],
      ],
      covariance: [1, 4].map((scale) => [
        [scale, 0.6 * scale],
        [0.6 * scale, scale],
      ]),
    },
    ([a, b], k) => {
      if (a === null) return logNormal(b, 2 * k, 1 + k);
      return logNormal(a, k, 1 + k) + (b === null ? 0 : logNormal(b, 2 * k + 0.6 * (a - k), 0.8 * (1 + k)));
    },
  ],
])("%s emissions against enumeration", (_, emissions, y, given, logDensity) => {
  const stationary = [4 / 7, 3 / 7];
  const lawOf = (length, logStep) =>
    enumerate(2, length, (path) =>
      path.reduce((total, k, t) => total + logStep(path, t) + (y[t] === null ? 0 : logDensity(y[t], k, t)), 0),
    );

  test("in an HMM with a stationary start", () => {
    const [model, parameters] = [
      hmm({ y, states: 2, family: emissions, initial: "stationary" }),
      { ...given, transition },
    ];
    const logStep = (path, t) => Math.log((t === 0 ? stationary : transition[path[t - 1]])[path[t]]);
    const law = lawOf(y.length, logStep);
    expectClose(logLikelihood(model, parameters), law.logTotal);
    expectClose(smooth(model, parameters), law.marginals);
    expectClose(
      filter(model, parameters),
      y.map((_, t) => lawOf(t + 1, logStep).marginals[t]),
    );
    const best = viterbi(model, parameters);
    expectClose(best.logProbability, law.largest);
    expect(best.states.map((state) => state - 1)).toEqual(
      law.paths[law.probabilities.indexOf(Math.max(...law.probabilities))],
    );
  });

  test("in a mixture", () => {
    const [model, parameters] = [mixture({ y, components: 2, family: emissions }), { ...given, weight: stationary }];
    const law = lawOf(y.length, (path, t) => Math.log(stationary[path[t]]));
    expectClose(logLikelihood(model, parameters), law.logTotal);
    expectClose(smooth(model, parameters), law.marginals);
  });
});

test("simulated pairs of symbols follow their likelihood", () => {
  const sequence = Array.from({ length: 8000 }, (_, t) => t >> 1);
  const { y } = simulate(
    small(
      sequence.map(() => null),
      { sequence },
    ),
    {},
    { seed: 1 },
  );
  const pairs = ["aa", "ab", "ba", "bb"];
  const counts = pairs.map((pair) => y.filter((letter, t) => t % 2 === 0 && letter + y[t + 1] === pair).length);
  expectFrequencies(
    counts,
    pairs.map((pair) => Math.exp(logLikelihood(small([...pair])))),
  );
});

test.each([
  [{ rate: [1] }, /rate must be an array of 2 numbers/],
  [{ rate: [1, -2] }, /rate.*-2/],
  [{ rate: [1, 2], weight: [0.5, 0.6] }, /weight.*sum/],
  [{ rates: [1, 2] }, /rates/],
])("the parameters %j are refused", (parameters, message) => {
  const model = mixture({ y: [1, 2], components: 2, family: family.poisson({ rate: dist.gamma(1, 1) }) });
  expect(() => logLikelihood(model, { weight: [0.5, 0.5], ...parameters })).toThrow(message);
});
