/** Every estimator against exact values. The tolerance is the estimator's own error, which must itself be small. */
import { describe, expect, test } from "vitest";
import { conjugatePine, counts, EXACT, oneNormal, twoClusters } from "../../bench/evidence/cases.js";
import { tempered } from "../../evidence/support/ladder.js";
import { Mover } from "../../evidence/support/mover.js";
import { Space } from "../../evidence/support/space.js";
import { createRandom, dist, evidence, family, hmm, mixture, model, sample } from "../../index.js";
import { gibbs } from "../../samplers/gibbs.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import { allPaths } from "../support/enumeration.js";
import { expectEvidence, QUICK } from "../support/evidence.js";
import { expectMean } from "../support/statistics.js";

describe.each([
  ["one normal mean", ["bridge", "chib-jeliazkov", "laplace", "annealed", "power", "nested"]],
  ["pine, density", ["bridge", "chib", "chib-jeliazkov", "laplace"]],
  [
    "two clusters",
    ["bridge", "chib", "chib-jeliazkov", "laplace", "annealed", "power", "nested", "defensive-mixture", "z-distance"],
  ],
  ["Poisson mixture of 3", ["bridge", "chib", "defensive-mixture", "z-distance"]],
  ["Poisson HMM of 2", ["bridge", "chib"]],
])("%s", async (name, methods) => {
  const [build, exact] = EXACT[name];
  const target = build();
  const fit = await sample(target, QUICK);
  test.each(methods)("%s", (method) => {
    const draws = { "defensive-mixture": 3000, "z-distance": 3000, nested: 300 }[method];
    expectEvidence(evidence(target, fit, { method, draws }), exact, 0.15);
  });
});

test("the default is Chib's method where the kernel gives a few conditionals, and otherwise the bridge", async () => {
  for (const [target, method] of [
    [conjugatePine("z"), "chib"],
    [oneNormal(), "bridge"],
  ])
    expect(evidence(target, await sample(target, QUICK)).method).toBe(method);
});

test("the rung at power b of one normal observation has mean b / (1 + b) and variance 1 / (1 + b)", () => {
  const [space, random, power] = [new Space(oneNormal()), createRandom(1), 0.25];
  // Tuned on points that are far from the rung, so that only the acceptance rule can make it right.
  const points = Array.from({ length: 100 }, () => space.at([1 + 2 * random.normal()]));
  const mover = new Mover(space, points, tempered(power), random);
  let [point] = points;
  const draws = Array.from({ length: 20_000 }, () => {
    point = mover.move(point, tempered(power), 1, random);
    return point.state.mu;
  });
  expectMean(draws, 0.2);
  expectMean(
    draws.map((mu) => (mu - 0.2) ** 2),
    0.8,
  );
});

describe("likelihoods with plateaus", () => {
  const withLikelihood = (logLikelihood) => model({ prior: { u: dist.uniform(0, 1) }, logLikelihood });
  test.each(["annealed", "power", "nested"])("%s", (method) => {
    expect(
      evidence(
        withLikelihood(() => -3),
        { method },
      ).logEvidence,
    ).toBeCloseTo(-3, 10);
    const steps = withLikelihood(({ u }) => (u < 0.7 ? -Infinity : u < 0.9 ? 0 : Math.log(8)));
    expectEvidence(evidence(steps, { method }), 0, 0.15);
  });
});

test.each(["bridge", "annealed"])("whole-number parameters are summed over by %s", (method) => {
  const [prior, logLikelihood] = [
    dist.poisson(6),
    ({ n }) => (n < 4 ? -Infinity : dist.binomial(n, 0.5).logDensity(4)),
  ];
  const target = model({ prior: { n: prior }, logLikelihood });
  expectEvidence(evidence(target, { method }), dist.poisson(3).logDensity(4), 0.1);
  expect(() => evidence(target, { method: "laplace" })).toThrow(/whole numbers/);
});

test("a conjugate normal mixture's allocations sum to its evidence", async () => {
  const emissions = family.normal({ conjugate: { centre: 0, weight: 0.2 }, variance: dist.inverseGamma(3, 2) });
  const target = mixture({
    y: [-2, -1.5, null, 2, 3],
    components: 2,
    family: emissions,
    weight: dist.dirichlet([1, 3]),
  });
  const { logJoint, logPrior } = target.allocations();
  const paths = allPaths(2, 5).map((path) => Uint16Array.from(path));
  expect(logSumExp(paths.map(logPrior))).toBeCloseTo(0, 10);
  expectEvidence(evidence(target, await sample(target, QUICK)), logSumExp(paths.map(logJoint)), 0.05);
});

describe("what cannot be trusted is flagged", () => {
  const flagged = (result, warning) => {
    expect(result.converged).toBe(false);
    expect(result.warnings.join()).toMatch(warning);
  };

  test("the harmonic mean, always", () => flagged(evidence(oneNormal(), { method: "harmonic" }), /infinite variance/));

  test("annealing that was cut short", () =>
    flagged(evidence(conjugatePine("x"), { method: "annealed", rungs: 1 }), /has not converged/));

  test("Laplace's method on a posterior that is far from normal", () => {
    const logLikelihood = ({ x }) => -(x ** 4) - 0.05 * x ** 2;
    flagged(
      evidence(model({ prior: { x: dist.normal(0, 10) }, logLikelihood }), { method: "laplace" }),
      /far from normal/,
    );
  });

  test("chains in different modes", async () => {
    const logLikelihood = ({ x }) => dist.normal(x * x, 0.01).logDensity(1);
    const kernel = gibbs({ x: ({ x }) => dist.normal(Math.sign(x), 0.005) });
    const target = model({ prior: { x: dist.normal(0, 1) }, logLikelihood, kernel });
    flagged(evidence(target, await sample(target, { ...QUICK, chains: 8, draws: 100 })), /R-hat/);
    expect(() => evidence(target, { method: "chib" })).toThrow(/not its conditional/);
  });
});

test("priors that came from the data are pointed out", async () => {
  const target = mixture({ y: counts.y, components: 1, family: family.poisson() });
  expect(evidence(target, await sample(target, QUICK)).notes.join()).toMatch(/rate was scaled to the data.*twice/);
});

test("a model with nothing free has its likelihood as its evidence", () => {
  const found = evidence(twoClusters([-5, 5]));
  expect(found).toMatchObject({ method: "exact", standardError: 0 });
  expect(found.logEvidence).toBeCloseTo(4 * Math.log(0.5 / Math.sqrt(2 * Math.PI)), 10);
});

test("bad input is refused by its cause", async () => {
  const target = twoClusters();
  const fit = await sample(target, { ...QUICK, draws: 60 });
  const stationary = hmm({ ...counts, states: 2, initial: "stationary" });
  for (const [call, message] of [
    [() => evidence({ ...target, improper: ["mean"] }, fit), /prior of mean is improper/],
    [() => evidence(target, fit, { method: "magic" }), /no method "magic".*bridge/],
    [() => evidence(target, fit, { particles: 5 }), /no option "particles"/],
    [() => evidence(target, fit, { rungs: 5 }), /option of the methods annealed, power/],
    [() => evidence(target, fit, { draws: 1 }), /draws must be a whole number/],
    [() => evidence(target, fit.draws, {}), /takes a fit/],
    [() => evidence(oneNormal(), fit), /no variable mu/],
    [() => evidence(twoClusters(dist.normal(0, 3)), fit), /another log posterior/],
    [() => evidence(stationary, { method: "chib" }), /transition has none/],
    [() => evidence(stationary, { method: "z-distance" }), /form a chain/],
    [
      () => evidence(mixture({ y: counts.y, components: 2, family: family.normal() }), { method: "z-distance" }),
      /do not/,
    ],
  ])
    expect(call).toThrow(message);
  const short = await sample(target, { ...QUICK, draws: 10 });
  expect(() => evidence(target, short)).toThrow(/at least 50 draws/);
});
