import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loo, waic } from "../../evidence/index.js";
import { dist, family, hmm, mixture, model, sample } from "../../index.js";
import { logLikelihood, readParameters } from "../../models/hidden/given.js";
import { expectClose } from "../support/statistics.js";

describe("against R's loo", () => {
  const lines = readFileSync("test/fixtures/loo/log-likelihoods.csv", "utf8").trim().split("\n");
  const matrix = lines.map((line) => line.split(",").map(Number));
  const expected = JSON.parse(readFileSync("test/fixtures/loo/expected.json", "utf8"));

  test.each([
    ["loo", () => loo(matrix), /Pareto k is above .* observation 12 /],
    ["slowLoo", () => loo(matrix, { relativeEfficiency: 0.7 }), /Pareto k is above .* observation 12 /],
    ["waic", () => waic(matrix), /WAIC penalty is above 0.4 for observation 12 /],
  ])("%s", (name, compute, warning) => {
    const found = compute();
    for (const [key, value] of Object.entries(expected[name])) expectClose(found[key], value, 1e-9);
    expect(found.warnings.join()).toMatch(warning);
  });

  test("bad matrices are refused", () => {
    expect(() => loo([[1, 2]])).toThrow(/two or more draws/);
    expect(() => loo([[1, 2], [1]])).toThrow(/Draw 2 has 1 log-likelihoods/);
    expect(() =>
      waic([
        [1, 2],
        [1, Number.NaN],
      ]),
    ).toThrow(/observation 2 in draw 2 is NaN/);
    expect(() => loo(matrix, { rEff: 1 })).toThrow(/no option "rEff"/);
  });
});

describe("a hidden-state model's term is its likelihood over that with the observation missing", () => {
  const normal = family.normal({ mean: dist.normal(0, 50), sd: 1 });
  const transition = [
    [0.7, 0.3],
    [0.4, 0.6],
  ];
  const chain = (options) => (y) => hmm({ y, states: 2, family: normal, ...options });
  const letters = family.categorical({ alphabet: ["a", "b", "c"] });

  test.each([
    [
      "a mixture",
      (y) => mixture({ y, components: 2, family: normal }),
      [0.3, 2, null, -1],
      { mean: [0, 2], weight: [0.3, 0.7] },
    ],
    [
      "interleaved sequences",
      chain({ sequence: [1, 2, 1, 2, 1, 1] }),
      [0, 2, null, 1, 3, 0],
      { mean: [0, 2], transition },
    ],
    ["states whose densities underflow", chain(), [0, 100, 1, 99], { mean: [0, 100], transition }],
    [
      "a path forced through them",
      chain(),
      [0, 50, 50, 30],
      {
        mean: [0, 50],
        transition: [
          [1, 0],
          [0, 1],
        ],
      },
    ],
    [
      "impossible symbols",
      chain({ family: letters }),
      [..."abcb"],
      {
        probability: [
          [0.5, 0.5, 0],
          [0, 0.2, 0.8],
        ],
        transition,
      },
    ],
  ])("%s", (_, build, y, parameters) => {
    const whole = build(y);
    const seen = [...y.keys()].filter((t) => y[t] !== null);
    const ratios = seen.map(
      (t) => logLikelihood(whole, parameters) - logLikelihood(build(y.with(t, null)), parameters),
    );
    expect(whole.pointwise.positions()).toEqual(seen);
    expectClose(whole.pointwise.terms(readParameters(whole.structure, parameters)), ratios, 1e-8);
  });
});

test("LOO of a fit equals exact leave-one-out", async () => {
  const y = [0.3, -1.2, 0.8, 1.9, 0.1, -0.4, 1.1, 0.6];
  const pointwise = ({ mu }) => y.map((value) => dist.normal(mu, 1).logDensity(value));
  const options = { prior: { mu: dist.normal(0, 1) }, logLikelihood: (p) => pointwise(p).reduce((a, b) => a + b) };
  const target = model({ ...options, pointwise });
  const fit = await sample(target, { seed: 1, warmup: 100, draws: 2000 });
  const total = y.reduce((a, b) => a + b);
  const exact = y.map((value) => dist.normal((total - value) / 8, Math.sqrt(1 + 1 / 8)).logDensity(value));
  const found = loo(target, fit);
  // The terms' sd under the posterior is at most 0.5, over some 5,000 effective draws.
  expectClose(found.pointwise, exact, 0.035);
  expect(found.warnings).toEqual([]);
  expect(() => loo(model(options), fit)).toThrow(/needs a model with "pointwise"/);
});
