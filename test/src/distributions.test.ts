import { describe, expect, test } from "vitest";
import { drawLogDirichlet } from "../../src/distributions/dirichlet.js";
import * as dist from "../../src/distributions/index.js";
import { DomainError } from "../../src/errors.js";
import { argMax, arrayOf, range, sum } from "../../src/numerics/arrays.js";
import { createRandom } from "../../src/random.js";
import { Cursor, constrain, unconstrain } from "../../src/transforms.js";
import { tally } from "../support/chains.js";
import { expectFrequencies, expectMean } from "../support/statistics.js";

const S = [
  [2, 0.5, 0.1],
  [0.5, 1, -0.3],
  [0.1, -0.3, 3],
];
const X = [
  [1, 0.2, 0],
  [0.2, 0.5, 0.1],
  [0, 0.1, 2],
];

// Log densities from R 4.2's stats package; the multivariate normal and inverse Wishart from bayesm.
const continuous = [
  [dist.normal(1, 2), 0.3, -1.67333571376462],
  [dist.halfNormal(2), 0.3, -0.930188533204673],
  [dist.logNormal(1, 0.5), 0.3, -8.73681079273545],
  [dist.studentT(3, 1, 2), 0.3, -1.77407937888243],
  [dist.cauchy(1, 2), 0.3, -1.95343540704362],
  [dist.halfCauchy(2), 0.3, -1.16698049478422],
  [dist.exponential(2), 0.3, 0.0931471805599453],
  [dist.gamma(0.4, 2), 0.3, -0.397035262882244],
  [dist.gamma(5, 2), 0.3, -5.12820914485196],
  [dist.inverseGamma(3, 2), 0.3, -0.464481088243032],
  [dist.weibull(1.5, 2), 0.3, Math.log(0.75 * 0.15 ** 0.5) - 0.15 ** 1.5],
  [dist.beta(0.5, 3), 0.3, -0.175902006852068],
  [dist.uniform(-1, 3), 0.3, -1.38629436111989],
];
// The Poisson and binomial variates change method with their size, so each is here on both sides of the change.
const discrete = [
  [dist.bernoulli(0.3), 1, -1.20397280432594],
  [dist.binomial(10, 0.3), 3, -1.32115127776689],
  [dist.binomial(40, 0.3), 12, -1.99089000028176],
  [dist.binomial(500, 0.3), 140, -3.70868146272122],
  [dist.binomial(500, 0.9), 440, -3.95484256458445],
  [dist.poisson(2.5), 3, -1.54288727360559],
  [dist.poisson(31), 33, -2.73288926957169],
  [dist.poisson(1000), 980, -4.56414668187858],
  [dist.negativeBinomial(2.5, 0.5), 3, -2.08155441807703],
  [dist.negativeBinomial2(4, 1.5), 3, -2.12152633030136],
  [dist.negativeBinomial2(4, 1e7), 3, -1.63287648591009],
  [dist.categorical([0.2, 0, 0.8]), 3, Math.log(0.8)],
  [dist.discreteUniform(2, 5), 3, Math.log(0.25)],
];
const multivariate = [
  [dist.multivariateNormal([1, -1, 0.5], S), [0, 1, 2], -7.69747787795215],
  [dist.inverseWishart(12, S), X, -18.4305378396016],
  [dist.dirichlet([2, 0.5, 3]), [0.2, 0.3, 0.5], 0.298555972743048],
];
const named = (cases) => cases.map((row) => [String(row[0]), ...row]);
function drawsOf(distribution, count = 20_000) {
  const random = createRandom(1);
  return arrayOf(count, () => distribution.sample(random));
}

test.each(named([...continuous, ...discrete, ...multivariate]))("the density of %s", (_, distribution, x, expected) => {
  expect(distribution.logDensity(x)).toBeCloseTo(expected, 8);
});

describe("draws follow the density", () => {
  test.each(named(continuous))("of %s", (_, distribution) => {
    // Cells of width 0.25 on the unconstrained scale, integrated by the midpoint rule, and one cell for the rest.
    const { support } = distribution;
    const density = (x) => {
      const cursor = new Cursor([x]);
      return Math.exp(distribution.logDensity(constrain(support, cursor)) + cursor.logJacobian);
    };
    const cells = arrayOf(64, (cell) => sum(arrayOf(25, (step) => density(cell / 4 - 8 + (step + 0.5) / 100))) / 100);
    const indices = drawsOf(distribution).map((x) => Math.floor(4 * (unconstrain(support, x)[0] + 8)));
    const counts = tally(
      indices.map((index) => (index >= 0 && index < 64 ? index : 64)),
      0,
      64,
    );
    expectFrequencies(counts, [...cells, Math.abs(1 - sum(cells))]);
  });

  test.each(named(discrete))("of %s", (_, distribution) => {
    const masses = range(1301).map((x) => Math.exp(distribution.logDensity(x)));
    expect(sum(masses)).toBeCloseTo(1, 8);
    expectFrequencies(tally(drawsOf(distribution, 100_000), 0, 1300), masses);
  });

  test("of the multivariate distributions, in their moments", () => {
    const [normals, covariances, simplexes] = multivariate.map(([distribution]) => drawsOf(distribution, 4000));
    const [centre, alpha] = [
      [1, -1, 0.5],
      [2, 0.5, 3],
    ];
    for (const i of range(3)) {
      expectMean(
        normals.map((x) => x[i]),
        centre[i],
      );
      expectMean(
        simplexes.map((p) => p[i] ** 2),
        (alpha[i] * (alpha[i] + 1)) / (5.5 * 6.5),
      );
      for (const j of range(i + 1)) {
        expectMean(
          normals.map((x) => (x[i] - centre[i]) * (x[j] - centre[j])),
          S[i][j],
        );
        expectMean(
          covariances.map((x) => x[i][j]),
          S[i][j] / 8,
        );
      }
    }
  });
});

test("a very sparse Dirichlet lands near each vertex at the right rate, with finite logarithms", () => {
  const random = createRandom(1);
  const draws = arrayOf(5000, () => drawLogDirichlet(random, [0.00008, 0.00001, 0.00002]));
  expect(draws.flat().every(Number.isFinite)).toBe(true);
  expectFrequencies(tally(draws.map(argMax), 0, 2), [8 / 11, 1 / 11, 2 / 11]);
});

test.each(named([...continuous, ...discrete]))("%s is impossible outside its support", (_, distribution) => {
  const { kind, lower, upper } = distribution.support;
  const outside = [lower - 1, upper + 1, ...(kind === "integer" ? [lower + 0.5] : [])];
  expect(outside.map((x) => distribution.logDensity(x))).toEqual(outside.map(() => -Infinity));
});

test("a bad value is a domain error, and a wrong type is not", () => {
  for (const build of [() => dist.normal(0, 0), () => dist.uniform(1, 1), () => dist.inverseWishart(2, S)])
    expect(build).toThrow(DomainError);
  expect(() => dist.normal("0", 1)).toThrow(expect.objectContaining({ name: "InputError" }));
  expect(() => dist.normal(0, 1).repeat(2).logDensity([1])).toThrow("arrays of length 2");
});
