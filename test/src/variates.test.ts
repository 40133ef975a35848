/**
 * Every generator against its exact distribution function, on both sides of each change of algorithm, and every place
 * that draws a count at a realistic size. Tiny counts, on which samplers are proved exact, reach only the first branch.
 */
import betainc from "@stdlib/math-base-special-betainc";
import chiSquareCdf from "@stdlib/stats-base-dists-chisquare-cdf";
import normalCdf from "@stdlib/stats-base-dists-normal-cdf";
import { describe, expect, test } from "vitest";
import { createRandom, dist, family, mixture } from "../../index.js";
import { atRandom } from "../../models/durations/split.js";
import { simulate } from "../../models/index.js";
import { redrawLogGamma } from "../../models/parameters/redraw.js";
import { shareOut } from "../../models/processes/hierarchy.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { logGamma } from "../../src/numerics/special.js";
import { goodnessOfFit } from "../support/statistics.js";

const DRAWS = 100_000;
const LEAST_P = 1e-5;

/** The p-value of the draws, in the cells that the ascending `edges` close from above. */
function fitOf(draws, cdf, edges) {
  const counts = arrayOf(edges.length + 1, () => 0);
  for (const value of draws) {
    let cell = 0;
    while (cell < edges.length && !(value <= edges[cell])) cell++;
    counts[cell]++;
  }
  const below = [0, ...edges.map(cdf), 1];
  return goodnessOfFit(
    counts,
    counts.map((_, cell) => Math.max(0, below[cell + 1] - below[cell])),
  );
}

function drawsOf(draw, count = DRAWS) {
  const random = createRandom(1);
  return Float64Array.from({ length: count }, () => draw(random));
}

const around = (mean, sd) => arrayOf(41, (step) => mean + (sd * (step - 20)) / 4);
const wholeAround = (mean, variance) =>
  [...new Set(around(mean, Math.max(1, Math.sqrt(variance))).map(Math.floor))].filter((count) => count >= 0);

const phi = (x) => normalCdf(x, 0, 1);
const gammaCdf = (x, shape) => chiSquareCdf(2 * x, 2 * shape);
const studentCdf = (x, degrees) => 0.5 + (Math.sign(x) * betainc((x * x) / (degrees + x * x), 0.5, degrees / 2)) / 2;
/** Beyond this the normal limit, with its continuity correction, is off by less than 1e-4. */
const HUGE = 1e7;

function binomialFit(draws, trials, p) {
  const [mean, variance] = [trials * p, trials * p * (1 - p)];
  const cdf = (k) =>
    k >= trials ? 1 : variance > HUGE ? phi((k + 0.5 - mean) / variance ** 0.5) : betainc(1 - p, trials - k, k + 1);
  return fitOf(draws, cdf, wholeAround(mean, variance));
}

function poissonFit(draws, rate) {
  const cdf = (k) => (rate > HUGE ? phi((k + 0.5 - rate) / rate ** 0.5) : 1 - gammaCdf(rate, k + 1));
  return fitOf(draws, cdf, wholeAround(rate, rate));
}

function logGammaFit(draws, shape) {
  // Where the variate itself underflows, the first term of the series is exact.
  const cdf = (x) => (x < -40 ? Math.exp(shape * x - logGamma(shape + 1)) : gammaCdf(Math.exp(x), shape));
  if (shape > HUGE)
    return fitOf(draws, (x) => phi((x - Math.log(shape)) * shape ** 0.5), around(Math.log(shape), shape ** -0.5));
  const sd = shape < 1 ? 1 / shape : shape ** -0.5;
  const edges = around(Math.log(Math.max(shape, 1)), sd).filter((x) => x < Math.log(50 + 2 * shape));
  return fitOf(draws, cdf, edges);
}

describe("a stream's own variates", () => {
  test("uniform, integer and normal, whose tail beyond 3.44 has an algorithm of its own", () => {
    const shares = arrayOf(49, (step) => (step + 1) / 50);
    const uniforms = drawsOf((random) => random.uniform());
    expect(fitOf(uniforms, (x) => x, shares)).toBeGreaterThan(LEAST_P);
    for (const count of [7, 3 * 2 ** 40]) {
      const edges = [...new Set(shares.map((share) => Math.floor(share * count)))];
      const integers = drawsOf((random) => random.integer(count));
      expect(fitOf(integers, (k) => (k + 1) / count, edges)).toBeGreaterThan(LEAST_P);
    }
    const normals = drawsOf((random) => random.normal(), 3_000_000);
    expect(fitOf(normals, phi, around(0, 1))).toBeGreaterThan(LEAST_P);
    const tail = normals.map(Math.abs).filter((x) => x > 3.3);
    expect(fitOf(tail, (x) => 1 - phi(-x) / phi(-3.3), [3.4, 3.45, 3.5, 3.6, 3.8, 4, 4.3])).toBeGreaterThan(LEAST_P);
  });

  test.each([1e-6, 1e-4, 0.01, 0.5, 0.999, 1, 1.001, 2.5, 40, 1e5, 0.99e10, 1.01e10, 1e17])("logGamma(%d)", (shape) => {
    const draws = drawsOf((random) => random.logGamma(shape));
    expect(logGammaFit(draws, shape)).toBeGreaterThan(LEAST_P);
  });

  test.each([0.001, 0.7, 9, 29.99, 30, 31, 250, 1e5, 0.99e10, 1.01e10, 1e15, 1e18])("poisson(%d)", (rate) => {
    const draws = drawsOf((random) => random.poisson(rate));
    expect(poissonFit(draws, rate)).toBeGreaterThan(LEAST_P);
  });

  test.each([
    [1, 0.3],
    [16, 0.5],
    [17, 0.5],
    [19, 0.5],
    [20, 0.5],
    [25, 0.42],
    [33, 0.9],
    [34, 0.1],
    [500, 0.019],
    [500, 0.021],
    [500, 0.999],
    [1e6, 2e-6],
    [1e6, 0.3],
    [1e12, 0.7],
  ])("binomial(%d, %d)", (trials, p) => {
    const draws = drawsOf((random) => random.binomial(trials, p));
    expect(binomialFit(draws, trials, p)).toBeGreaterThan(LEAST_P);
  });

  test("a binomial is certain at its ends, and NaN outside them", () => {
    const { binomial } = createRandom(1);
    expect([binomial(0, 0.5), binomial(40, 0), binomial(40, 1)]).toEqual([0, 0, 40]);
    expect([binomial(2.5, 0.5), binomial(-1, 0.5), binomial(4, 1.1), binomial(Infinity, 0.5)]).toEqual(
      arrayOf(4, () => Number.NaN),
    );
  });

  test("the fit rejects a bias of half a count in 500 trials", () => {
    const draws = drawsOf((random) => random.binomial(500, 0.3) + random.integer(2));
    expect(binomialFit(draws, 500, 0.3)).toBeLessThan(LEAST_P);
  });
});

describe("the distributions that are built on them", () => {
  const shares = arrayOf(39, (step) => (step + 1) / 40);
  const positive = around(0, 1.5).map(Math.exp);
  const negativeBinomialCdf = (shape, rate) => (k) => betainc(rate / (1 + rate), shape, k + 1);
  test.each(
    [
      [dist.halfNormal(2), (x) => 2 * phi(x / 2) - 1, positive],
      [dist.logNormal(1, 2), (x) => phi((Math.log(x) - 1) / 2), positive],
      [dist.exponential(3), (x) => -Math.expm1(-3 * x), positive],
      [dist.cauchy(1, 2), (x) => studentCdf((x - 1) / 2, 1), around(1, 5)],
      [dist.halfCauchy(2), (x) => 2 * studentCdf(x / 2, 1) - 1, positive],
      [dist.uniform(-1, 3), (x) => (x + 1) / 4, around(1, 0.35)],
      ...[0.3, 1.99, 2, 30].map((df) => [dist.studentT(df, 1, 2), (x) => studentCdf((x - 1) / 2, df), around(1, 3)]),
      ...[0.05, 0.99, 1, 8].flatMap((a) => [
        [dist.gamma(a, 2), (x) => gammaCdf(2 * x, a), positive],
        [dist.inverseGamma(a, 2), (x) => 1 - gammaCdf(2 / x, a), positive],
        [dist.weibull(a, 2), (x) => -Math.expm1(-((x / 2) ** a)), positive],
        [dist.beta(a, 0.7), (x) => betainc(x, a, 0.7), shares],
      ]),
      [dist.beta(300, 500), (x) => betainc(x, 300, 500), around(0.375, 0.015)],
      [dist.negativeBinomial(0.4, 0.01), negativeBinomialCdf(0.4, 0.01), wholeAround(40, 4000)],
      [dist.negativeBinomial2(30, 50), negativeBinomialCdf(50, 50 / 30), wholeAround(30, 48)],
    ].map((row) => [String(row[0]), ...row]),
  )("%s", (_, law, cdf, edges) => {
    const draws = drawsOf((random) => law.sample(random), 40_000);
    expect(fitOf(draws, cdf, edges)).toBeGreaterThan(LEAST_P);
  });

  /** The distribution function of an angle from −π, by the Fourier series with these mean cosines about 3. */
  const angleCdf = (moment) => {
    const moments = arrayOf(300, (index) => moment(index + 1));
    const wave = (x) => sum(moments.map((size, index) => (size * Math.sin((index + 1) * (x - 3))) / (index + 1)));
    return (x) => 0.5 + (x / 2 + wave(x) - wave(-Math.PI)) / Math.PI;
  };
  const grid = arrayOf(1024, (step) => (2 * Math.PI * step) / 1024);
  const bessel = (order, x) => sum(grid.map((angle) => Math.exp(x * Math.cos(angle)) * Math.cos(order * angle)));
  const angles = around(0, 0.62);
  test.each(
    [
      ...[0, 1e-9, 0.4, 3, 60].map((k) => [dist.vonMises(3, k), angleCdf((n) => bessel(n, k) / bessel(0, k)), angles]),
      ...[1e8, 1e20, 1e300].map((k) => [dist.vonMises(0, k), (x) => phi(x * k ** 0.5), around(0, k ** -0.5)]),
      ...[0, 0.3, 0.9].map((rho) => [dist.wrappedCauchy(3 - 4 * Math.PI, rho), angleCdf((n) => rho ** n), angles]),
      [dist.wrappedCauchy(0, 1 - 2 ** -40), (x) => studentCdf(x * 2 ** 40, 1), around(0, 2 ** -39)],
    ].map((row) => [String(row[0]), ...row]),
  )("%s", (_, law, cdf, edges) => {
    const draws = drawsOf((random) => law.sample(random), 40_000);
    expect(draws.every((angle) => Math.abs(angle) <= Math.PI)).toBe(true);
    expect(fitOf(draws, cdf, edges)).toBeGreaterThan(LEAST_P);
  });

  const scale = [
    [2, 0.6],
    [0.6, 1],
  ];
  const correlation = (factor) => factor[2][0] * factor[1][0] + factor[2][1] * factor[1][1];
  test.each([
    ["a Dirichlet", dist.dirichlet([0.3, 2, 40]), (p) => p[0] + p[1], (x) => betainc(x, 2.3, 40), shares],
    ["a normal vector", dist.multivariateNormal([1, 0], scale), ([a, b]) => a - b, (x) => phi((x - 1) / 1.8 ** 0.5)],
    [
      "an inverse Wishart",
      dist.inverseWishart(2.5, scale),
      (s) => s[1][1],
      (x) => 1 - gammaCdf(0.5 / x, 0.75),
      positive,
    ],
    ["an LKJ factor", dist.lkjCholesky(3, 0.8), (l) => (1 + correlation(l)) / 2, (x) => betainc(x, 1.3, 1.3), shares],
  ])("a margin of %s", (_, law, margin, cdf, edges = around(1, 1)) => {
    const draws = drawsOf((random) => margin(law.sample(random)), 20_000);
    expect(fitOf(draws, cdf, edges)).toBeGreaterThan(LEAST_P);
  });

  test.each([1.99, 2, 300])("an overrelaxed update keeps a gamma of shape %d", (shape) => {
    const draws = drawsOf((random) => redrawLogGamma(random.logGamma(shape), shape, { random, overrelaxation: 0.8 }));
    expect(logGammaFit(draws, shape)).toBeGreaterThan(LEAST_P);
  });
});

describe("counts of a realistic size", () => {
  const simulated = (own, parameters) =>
    simulate(mixture({ y: [1], components: 1, weight: [1], family: own }), parameters, { length: 30_000, seed: 1 }).y;

  test("simulated by a family", () => {
    const successes = simulated(family.binomial({ trials: 25 }), { probability: [0.42] });
    expect(binomialFit(successes, 25, 0.42)).toBeGreaterThan(LEAST_P);
    expect(poissonFit(simulated(family.poisson(), { rate: [80] }), 80)).toBeGreaterThan(LEAST_P);
  });

  const logWeights = [0.2, 0.5, 0.3].map(Math.log);
  test.each([
    ["segments among the components of a duration", (random) => atRandom(random)(120, logWeights)],
    ["moves among the routes of a hierarchy", (random) => shareOut(120, logWeights, random)],
  ])("in sharing %s", (_, share) => {
    const draws = drawsOf((random) => share(random)[1], 30_000);
    expect(binomialFit(draws, 120, 0.5)).toBeGreaterThan(LEAST_P);
  });
});
