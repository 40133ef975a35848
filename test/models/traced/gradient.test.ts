import { createRandom, dist, model, posteriorMode, sample, summary } from "ergodic";
import { add, exp, hmmLikelihood, logDensities, logistic, mixtureLikelihood, mul, observe, sub } from "ergodic/math";
import { describe, expect, test } from "vitest";
import { enumerate } from "../../support/enumeration.js";
import { expectGradient } from "../../support/gradients.js";
import { expectClose, expectMean } from "../../support/statistics.js";

const total = (values) => values.reduce((a, b) => a + b, 0);
const hyper = { m: dist.normal(0, 1), a: dist.gamma(2, 1), b: dist.gamma(2, 1), p: dist.beta(2, 2) };
const reals = [0.3, 0.9, 0.1, 0.5, 0.75, 0.2];
const counts = [0, 3, 1, 4, 2, 0];
const pairs = reals.map((value, t) => [value, counts[t]]);
const covariance = ({ a, b, p }) => [
  [add(a, 1), p],
  [p, add(b, 1)],
];

describe("every distribution has its plain density, and that density's gradient", () => {
  const continuous = [
    ["normal", ({ m, a }) => dist.normal(m, a)],
    ["halfNormal", ({ a }) => dist.halfNormal(a)],
    ["logNormal", ({ m, a }) => dist.logNormal(m, a)],
    ["studentT", ({ m, a, b }) => dist.studentT(a, m, b)],
    ["cauchy", ({ m, a }) => dist.cauchy(m, a)],
    ["halfCauchy", ({ a }) => dist.halfCauchy(a)],
    ["exponential", ({ a }) => dist.exponential(a)],
    ["gamma", ({ a, b }) => dist.gamma(a, b)],
    ["inverseGamma", ({ a, b }) => dist.inverseGamma(a, b)],
    ["weibull", ({ a, b }) => dist.weibull(a, b)],
    ["vonMises", ({ m, a }) => dist.vonMises(m, a)],
    ["wrappedCauchy", ({ m, p }) => dist.wrappedCauchy(m, p)],
    ["beta", ({ a, b }) => dist.beta(a, b)],
    ["uniform", ({ a, b }) => dist.uniform(sub(0, a), add(1, b))],
  ].map((row) => [...row, reals]);
  const joint = [
    ["multivariateNormal", (v) => dist.multivariateNormal([v.m, v.p], covariance(v)), pairs],
    [
      "multivariateNormalCholesky",
      ({ m, a, b, p }) =>
        dist.multivariateNormalCholesky(
          [m, 1],
          [
            [a, 0],
            [p, b],
          ],
        ),
      pairs,
    ],
    ["dirichlet", ({ a, b }) => dist.dirichlet([a, b, 2]), reals.map((value) => [value / 2, value / 2, 1 - value])],
    ["inverseWishart", (v) => dist.inverseWishart(add(v.a, 2), covariance(v)), [covariance({ a: 1, b: 2, p: 0.4 })]],
    ["lkjCholesky", ({ a }) => dist.lkjCholesky(3, a), [dist.lkjCholesky(3, 1).sample(createRandom(1))]],
  ];
  const discrete = [
    ["bernoulli", ({ p }) => dist.bernoulli(p), counts.map((count) => count % 2)],
    ["binomial", ({ p }) => dist.binomial(4, p), counts],
    ["poisson", ({ a }) => dist.poisson(a), counts],
    ["negativeBinomial", ({ a, b }) => dist.negativeBinomial(a, b), counts],
    ["negativeBinomial2", ({ a, b }) => dist.negativeBinomial2(a, b), counts],
    ["categorical", ({ p }) => dist.categorical([p, sub(1, p)]), counts.map((count) => 1 + (count % 2))],
  ];

  test.each([...continuous, ...joint, ...discrete])("%s, of data", (_, law, y) => {
    const traced = model({ prior: hyper, likelihood: (values) => observe(y, law(values)) });
    expectGradient(traced, (values) => total(y.map((value) => law(values).logDensity(value))));
  });

  test.each([
    ...continuous,
    ...joint,
    ["ordered", ({ m }) => dist.ordered(dist.normal(m, 1).repeat(3))],
    ["ordered and positive", ({ a }) => dist.ordered(dist.gamma(a, 1).repeat(3))],
    ["ordered in an interval", ({ a }) => dist.ordered(dist.beta(a, 1).repeat(3))],
    ["bounded", ({ m, a }) => dist.bounded(dist.normal(0, 1), { lower: m, upper: add(m, a) })],
    ["flat", ({ m }) => dist.flat({ upper: m })],
    ["a simplex with a structural zero", ({ a }) => dist.dirichlet([a, 0, 2, 1])],
  ])("%s, as a prior with its Jacobian", (_, law) =>
    expectGradient(model({ prior: { ...hyper, x: law }, likelihood: () => 0 })),
  );
});

test("under the LKJ prior each correlation is a scaled beta, with variance 1 / (2 shape + size - 1)", async () => {
  const target = model({
    prior: { L: dist.lkjCholesky(3, 2) },
    likelihood: () => 0,
    report: ({ L }) => ({ squares: [L[1][0], L[2][0], L[2][0] * L[1][0] + L[2][1] * L[1][1]].map((r) => r * r) }),
  });
  const { draws } = await sample(target, { seed: 1, chains: 2 });
  for (const k of [1, 2, 3]) expectMean(draws[`squares[${k}]`], 1 / 6);
});

test("an ordered pair of normals has the means of their order statistics", async () => {
  const target = model({ prior: { x: dist.ordered(dist.normal(0, 1).repeat(2)) }, likelihood: () => 0 });
  const { draws } = await sample(target, { seed: 1, chains: 2 });
  expectMean(draws["x[1]"], -1 / Math.sqrt(Math.PI));
  expectMean(draws["x[2]"], 1 / Math.sqrt(Math.PI));
});

describe("summed-out likelihoods equal the sum over all paths, and so do their gradients", () => {
  const y = [0.2, -1, Number.NaN, 1.4, 2, -0.3];
  const x = [1, -0.5, 0.3, 2, -1, 0.7];
  const emission = ({ m, a }) => [m, 1].map((mean) => logDensities(y, dist.normal(mean, a)));
  const overPaths = ({ m, a }, chance) =>
    enumerate(2, y.length, (path) =>
      total(
        Array.from(path, (k, t) => {
          const density = Number.isNaN(y[t]) ? 0 : dist.normal([m, 1][k], a).logDensity(y[t]);
          return Math.log(chance(k, path[t - 1], t)) + density;
        }),
      ),
    ).logTotal;
  const row = (p) => [p, sub(1, p)];

  test.each([
    ["a mixture", (v) => v.p],
    ["a mixture whose weights have a covariate", (v) => logistic(mul(v.b, x))],
  ])("%s", (_, weight) => {
    const likelihood = (v) => mixtureLikelihood({ weight: row(weight(v)), emission: emission(v) });
    expectGradient(model({ prior: hyper, likelihood }), (v) =>
      overPaths(v, (k, _, t) => row(weight(v)[t] ?? weight(v))[k]),
    );
  });

  test.each([
    ["an HMM", (v) => logistic(v.b)],
    ["an HMM whose transitions have a covariate", (v) => logistic(mul(v.b, x))],
  ])("%s, of two sequences", (_, stay) => {
    const sequence = [1, 1, 1, 1, 2, 2];
    const likelihood = (v) =>
      hmmLikelihood({ initial: row(v.p), transition: [row(stay(v)), [0.3, 0.7]], emission: emission(v), sequence });
    expectGradient(model({ prior: hyper, likelihood }), (v) =>
      overPaths(v, (k, before, t) => row(t % 4 === 0 ? v.p : before === 1 ? 0.3 : (stay(v)[t] ?? stay(v)))[k]),
    );
  });
});

test("NUTS cycles with the enumeration of a whole number, and finds its exact posterior", async () => {
  const target = model({
    prior: { on: dist.bernoulli(0.5), effect: dist.normal(0, 2) },
    likelihood: ({ on, effect }) => observe(1.5, dist.normal(mul(on, effect), 1)),
  });
  expect(target.kernel.description).toMatch(/enumerate.*nuts/);
  const [off, on] = [1, Math.sqrt(5)].map((sd) => Math.exp(dist.normal(0, sd).logDensity(1.5)));
  expectMean((await sample(target, { seed: 1 })).draws.on, on / (on + off));
});

describe("divergences are warned of", () => {
  const [y, sigma] = [
    [28, 8, -3, 7, -1, 1, 18, 12],
    [15, 10, 16, 11, 9, 11, 10, 18],
  ];
  test.each([
    [
      "in Neal's funnel",
      {
        prior: { v: dist.normal(0, 3), x: ({ v }) => dist.normal(0, exp(mul(v, 0.5))).repeat(9) },
        likelihood: () => 0,
      },
    ],
    [
      "in the centred eight schools",
      {
        prior: { mu: dist.normal(0, 5), tau: dist.halfCauchy(5), theta: (v) => dist.normal(v.mu, v.tau).repeat(8) },
        likelihood: ({ theta }) => observe(y, dist.normal(theta, sigma)),
      },
    ],
  ])("%s", async (_, options) => {
    expect(summary(await sample(model(options), { seed: 1 })).warnings.join()).toMatch(/divergent transition/);
  });
});

describe("a hand-written gradient", () => {
  const options = { prior: { rate: dist.gamma(2, 1) }, logLikelihood: ({ rate }) => 10 * Math.log(rate) - 6 * rate };

  test("is used by NUTS", async () => {
    const target = model({ ...options, gradient: ({ rate }) => ({ rate: 10 / rate - 6 }) });
    expect(target.kernel.description).toMatch(/^nuts/);
    expectMean((await sample(target, { seed: 1, chains: 2 })).draws.rate, 12 / 7);
  });

  test("is refused if it is wrong", () => {
    expect(() => model({ ...options, gradient: ({ rate }) => ({ rate: 10 / rate }) })).toThrow(/coordinate of rate/);
  });
});

describe("the mode", () => {
  const target = model({
    prior: { rate: dist.gamma(2, 1) },
    likelihood: ({ rate }) => observe(counts, dist.poisson(rate)),
  });

  test("of a gamma(12, 7) posterior is 11 / 7, and 12 / 7 on the log scale", () => {
    expectClose(posteriorMode(target).variables.rate, 11 / 7, 1e-5);
    expectClose(posteriorMode(target, { jacobian: true }).variables.rate, 12 / 7, 1e-5);
  });

  test("warns when it has not been reached, and says what a model lacks", () => {
    expect(posteriorMode(target, { iterations: 1, restarts: 1 }).warnings.join()).toMatch(/did not converge/);
    const untraced = model({ prior: { mu: dist.normal(0, 1) }, logLikelihood: ({ mu }) => -mu * mu });
    expect(() => posteriorMode(untraced)).toThrow(/needs a gradient/);
  });
});

test.each([
  ["Math.exp", ({ m }) => Math.exp(m), /exp\(x\) for Math\.exp/],
  ["an operator", ({ m, a }) => m * a, /add\(a, b\) for a \+ b/],
  ["a comparison", ({ m }) => (m > 0 ? m : -1), /where\(less/],
  ["a branch that cannot be intercepted", ({ m }) => (typeof m === "number" ? 1 : m), /branch on a parameter/],
  ["a misspelt parameter", ({ n }) => add(n, 1), /misspelt name/],
  ["arrays of two lengths", ({ m }) => observe(reals, dist.normal(add(m, [1, 2]), 1)), /6 entries but .* 2 entries/],
  ["a missing return", () => undefined, /Is a return missing/],
])("%s in a traced likelihood gets an error that says what to do", (_, likelihood, message) => {
  expect(() => model({ prior: hyper, likelihood })).toThrow(message);
});
