import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loo, waic } from "../../evidence/index.js";
import { createRandom, dist, duration, family, hmm, hsmm, mixture, model, sample } from "../../index.js";
import { logLikelihood, readParameters } from "../../models/hidden/at-parameters.js";
import { enumerate } from "../support/enumeration.js";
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

describe("the terms of a semi-Markov model on (state, age)", () => {
  const termsOf = (target) => target.pointwise.terms(target.drawPrior(createRandom(2)));

  test.each([1, 6, 12, 100])("equal those of enumeration when the states lie %d sd apart", (gap) => {
    const y = [0, 0, 0, gap, gap, gap, 0, 0];
    const pmf = (d) => Math.exp(dist.poisson(2).logDensity(d - 1));
    const survival = (d) => Array.from({ length: 60 }, (_, more) => pmf(d + more)).reduce((a, b) => a + b);
    const without = (skipped) =>
      enumerate(2, y.length, (z) => {
        let [total, age] = [Math.log(0.5), 0];
        z.forEach((k, t) => {
          age = k === z[t - 1] ? age + 1 : 1;
          if (t !== skipped) total += dist.normal(gap * k, 1).logDensity(y[t]);
          if (k !== z[t + 1]) total += Math.log(t === y.length - 1 ? survival(age) : pmf(age));
        });
        return total;
      }).logTotal;
    const normal = family.normal({ mean: [0, gap], sd: 1 });
    const target = hsmm({ y, states: 2, family: normal, duration: duration.poisson({ rate: 2 }) });
    expectClose(
      termsOf(target),
      y.map((_, t) => without(-1) - without(t)),
      1e-8,
    );
  });

  const random = createRandom(1);
  const blocks = (gap) => Array.from({ length: 90 }, (_, t) => gap * (Math.floor(t / 10) % 2) + random.normal());
  const spaced = (...mean) => ({ states: mean.length, family: family.normal({ mean, sd: 1 }) });
  const poisson = (rate) => duration.poisson({ rate });
  const probability = [
    [0.5, 0.5, 0],
    [0, 0.2, 0.8],
  ];

  test.each([
    ["a lone step revives a dropped cohort", blocks(40).with(24, 40), { ...spaced(0, 40), duration: poisson(9) }],
    ["a state is never visited", blocks(2), { ...spaced(0, 2, 1000), duration: poisson(4) }],
    ["durations are bounded", blocks(12), { ...spaced(0, 12), duration: duration.categorical({ max: 15 }) }],
    [
      "the law has two peaks",
      blocks(9),
      { ...spaced(0, 9), duration: duration.mixture({ components: [poisson(1), poisson(20)] }) },
    ],
    [
      "sequences interleave, with a gap",
      blocks(12).with(5, null),
      { ...spaced(0, 12), duration: poisson(3), sequence: blocks(0).map((_, t) => t % 3) },
    ],
    [
      "symbols are impossible",
      [..."aabaacaabccbcccabbbcccaaaa"],
      { states: 2, family: family.categorical({ alphabet: [..."abc"], probability }), duration: poisson(3) },
    ],
  ])("equal the likelihood over that with the observation missing when %s", (_, y, options) => {
    const build = (values) => hsmm({ y: values, paths: "ages", ...options });
    const whole = build(y);
    const state = whole.drawPrior(createRandom(2));
    const ratioAt = (t) => whole.logLikelihood(state) - build(y.with(t, null)).logLikelihood(state);
    expectClose(termsOf(whole), whole.pointwise.positions().map(ratioAt), 1e-7);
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
