/** The shipped examples of general-purpose kernels, against exact answers. */
import { describe, expect, test } from "vitest";
import hierarchical, { data, hierarchicalNormal } from "../../examples/hierarchical-normal.js";
import mixture from "../../examples/metropolis-mixture.js";
import zeroInflated, { counts } from "../../examples/zero-inflated-poisson.js";
import { cycle, gibbs, slice } from "../../samplers/index.js";
import * as dist from "../../src/distributions/index.js";
import { range, sum } from "../../src/numerics/arrays.js";
import { normaliseLogs } from "../../src/numerics/log-space.js";
import { logBeta, logChoose } from "../../src/numerics/special.js";
import { drawsOfChain, tally } from "../support/chains.js";
import { jointDistributionZ } from "../support/joint-distribution.js";
import { expectFrequencies, expectMean, Z_LIMIT } from "../support/statistics.js";

const expectation = (cases) => {
  const weights = normaliseLogs(cases.map(({ logWeight }) => logWeight)).map(Math.exp);
  return (value) => sum(cases.map((item, index) => weights[index] * value(item)));
};

test.each([
  [0.2, 0.9421],
  [4, 0.4672],
  [30, 0.0777],
])("steps of %d on the mixture accept the share %d that quadrature gives", (step, rate) => {
  const { x } = drawsOfChain(mixture(undefined, { step }), { draws: 30_000 });
  expectMean(
    x.slice(1).map((value, index) => Number(value !== x[index])),
    rate,
  );
  expectMean(x, 0.45);
  expectMean(
    x.map((value) => (value - 0.45) ** 2),
    2.054872 ** 2,
  );
});

test.each([
  ["its conditionals", zeroInflated.kernel],
  ["its density alone", slice()],
])("the zero-inflated Poisson is the exact finite mixture, by %s", (_, kernel) => {
  const zeros = counts.filter((count) => count === 0).length;
  const [positive, shape] = [counts.length - zeros, 2 + sum(counts)];
  const exact = expectation(
    range(zeros + 1).map((j) => ({
      j,
      logWeight: logChoose(zeros, j) + logBeta(positive + j + 1, zeros - j + 1) - shape * Math.log(1 + positive + j),
    })),
  );
  const { p, lambda, activeZeros } = drawsOfChain({ ...zeroInflated, kernel }, { draws: 6000 });
  expectMean(
    p,
    exact(({ j }) => (positive + j + 1) / (counts.length + 2)),
  );
  expectMean(
    lambda,
    exact(({ j }) => shape / (1 + positive + j)),
  );
  expectFrequencies(
    tally(activeZeros, 0, zeros, 15),
    range(zeros + 1).map((value) => exact(({ j }) => Number(j === value))),
  );
});

describe("the hierarchical normal", () => {
  test("agrees with quadrature and with the published figures", () => {
    const [total, squares] = [1, 2].map((power) => sum(data.means.map((mean) => (mean - 0.5) ** power)));
    // With all the means integrated out, on a grid in log tau and log nu.
    const grid = range(41).flatMap((i) =>
      range(120).map((j) => {
        const [tau, nu] = [Math.exp(-0.24 + i / 100), Math.exp(-9 + j / 10)];
        const weight = 1 / (1 / nu + 1 / (1000 * tau));
        const precision = 0.001 + 6 * weight;
        const logWeight =
          0.001 * (Math.log(tau * nu) - tau - nu) +
          2997 * Math.log(tau) -
          (tau * data.sumOfSquares) / 2 +
          3 * Math.log(weight) -
          (Math.log(precision) + weight * squares - (weight * total) ** 2 / precision) / 2;
        return { tau, nu, mu: 0.5 + (weight * total) / precision, logWeight };
      }),
    );
    const exact = expectation(grid);
    const draws = drawsOfChain(hierarchical);
    for (const name of ["mu", "tau", "nu"])
      expectMean(
        draws[name],
        exact((point) => point[name]),
      );

    const published = { mu: 3.5, tau: 0.96, nu: 0.28 };
    for (const [index, mean] of [0.99, 1.98, 3.02, 4.02, 4.98, 5.99].entries()) published[`theta[${index + 1}]`] = mean;
    // The sd of an error from rounding to two decimals.
    for (const [name, mean] of Object.entries(published)) expectMean(draws[name], mean, 0.01 / Math.sqrt(12));
  });

  test("passes the joint-distribution test, and fails it with nu left out of mu's mean", () => {
    const observed = { size: 2, means: [0, 0, 0], sumOfSquares: 1 };
    const built = hierarchicalNormal(observed, 2, 5);
    const zOf = (kernel) =>
      jointDistributionZ({
        drawPrior(random) {
          const [tau, nu] = dist.gamma(5, 5).repeat(2).sample(random);
          const mu = dist.normal(2, 5 ** -0.5).sample(random);
          return {
            mu,
            tau,
            nu,
            theta: dist
              .normal(mu, nu ** -0.5)
              .repeat(3)
              .sample(random),
          };
        },
        simulate: ({ tau, theta }, random) => ({
          means: theta.map((mean) => mean + random.normal() / Math.sqrt(2 * tau)),
          sumOfSquares: dist.gamma(1.5, tau / 2).sample(random),
        }),
        modelFor(simulated) {
          Object.assign(observed, simulated);
          return { ...built, kernel };
        },
        statistics: ({ mu, tau, nu, theta }, { means }) => [
          mu,
          tau,
          nu,
          (nu - 1) * (mu - 2),
          theta[0] - mu,
          means[0] - theta[0],
        ],
        iterations: 4000,
      });
    const withoutNu = ({ nu, theta }) => dist.normal((10 + sum(theta)) / (5 + 3 * nu), (5 + 3 * nu) ** -0.5);
    expect(zOf(built.kernel)).toBeLessThan(Z_LIMIT);
    expect(zOf(cycle(built.kernel, gibbs({ mu: withoutNu })))).toBeGreaterThan(Z_LIMIT);
  });
});
