import { check, dist, family, hmm, model } from "ergodic";
import { figure } from "ergodic/report";
import { randomWalk, temper } from "ergodic/samplers";
import { expect, test } from "vitest";

const QUICK = { replicates: 100, warmup: 20, thin: 5 };

const normalWith = (kernel, y = 0) =>
  model({
    prior: { mu: dist.normal(0, 10) },
    logLikelihood: ({ mu }) => dist.normal(mu, 1).logDensity(y),
    kernel,
    simulate: ({ mu }, random) => normalWith(kernel, mu + random.normal()),
  });

test("calibration catches a kernel that ignores the data, by the log-likelihood alone", () => {
  const fromPrior = { description: "prior", step: (_, { random }) => ({ mu: 10 * random.normal() }) };
  const { verdict, variables } = check(normalWith(fromPrior), { ...QUICK, only: "calibration" });
  expect([verdict, variables.mu.passed, variables["log-likelihood"].passed]).toEqual(["failed", true, false]);
});

test("a right kernel that is too slow is inconclusive, and not failed", () => {
  const result = check(normalWith(randomWalk({ scale: 0.02 })), QUICK);
  expect(result.verdict).toBe("inconclusive");
  expect(String(result)).toMatch(/^Inconclusive\..*Raise thin/s);
});

test("labels that never switch do not fail the calibration, whose ranks are plotted", () => {
  const result = check(
    hmm({ y: [0, 0, null, 0], states: 2, family: family.poisson({ rate: dist.gamma(1, 0.02) }) }),
    QUICK,
  );
  expect(result.verdict).toBe("passed");
  expect(result.variables["rate[1]"].ranks.reduce((a, b) => a + b)).toBe(100);
  expect(figure.calibration(result).svg).toContain("rate[1]");
});

test("says what a model lacks", () => {
  const options = { prior: { mu: dist.normal(0, 1) }, logLikelihood: () => 0 };
  expect(() => check(model(options))).toThrow(/the option simulate/);
  expect(() => check(model({ ...options, simulate: () => [1] }))).toThrow(/result of simulate needs a model/);
  expect(() => check(model({ ...options, prior: { mu: dist.flat() } }))).toThrow(/mu is improper/);
  expect(() => check(normalWith(temper(randomWalk())), { only: "joint" })).toThrow(/tempered kernel/);
});
