/** Regressions whose data lie so far from 0 that their squares would swamp their spread. */
import { createRandom, dist, em, evidence, family, forecast, hmm, sample, summary } from "ergodic";
import { describe, expect, test } from "vitest";
import { estimate, expectMean, Z_LIMIT } from "../support/statistics.js";

describe.each([1, 2])("an autoregression of order %d on data near 1e9", (order) => {
  const random = createRandom(1);
  const centred = [0];
  for (let t = 1; t < 400; t++)
    centred.push(
      Math.floor(t / 50) % 2
        ? 0.8 * centred[t - 1] + 2 * random.normal()
        : -0.3 * centred[t - 1] + 0.5 * random.normal(),
    );
  const [near, far] = [0, 1e9].map((level) =>
    hmm({ y: centred.map((value) => value + level), states: 2, family: family.autoregression({ order }) }),
  );

  test("has the maximum of the centred data", () => {
    expect(em(far, { seed: 1 }).logLikelihood).toBeCloseTo(em(near, { seed: 1 }).logLikelihood, 2);
  });

  test("has their posterior", async () => {
    const options = { warmup: 200, draws: 500, seed: 1, relabel: "order:sd" };
    const [expected, found] = [summary(await sample(near, options)), summary(await sample(far, options))];
    expect(found.warnings).toEqual([]);
    for (const name of far.variables.filter((name) => /^(ar|sd|transition)/.test(name))) {
      const [a, b] = [expected.variables[name], found.variables[name]];
      expect(Math.abs(a.mean - b.mean), name).toBeLessThan(0.2 * a.sd);
    }
  });
});

describe("far from 0, the default prior is that of the centred data", () => {
  const random = createRandom(2);
  const y = Array.from({ length: 40 }, (_, t) => 0.1 * t + random.normal());
  const level = y.reduce((total, value) => total + value) / y.length;
  const [least, greatest] = [Math.min(...y), Math.max(...y)];
  const intercept = dist.normal((least + greatest) / 2 - level, greatest - least);
  const centred = y.map((value) => value - level);
  const days = y.map((_, t) => t - 19.5);

  test.each([
    ["an autoregression", 1e9, family.autoregression(), family.autoregression({ intercept })],
    [
      "a regression",
      0,
      family.regression({ x: days.map((day) => day + 1e9) }),
      family.regression({ x: days, intercept }),
    ],
  ])("so %s with a spare state has their evidence and fit", async (_, offset, own, reference) => {
    const far = hmm({ y: centred.map((value) => value + offset), states: 2, family: own });
    const near = hmm({ y: centred, states: 2, family: reference });
    const fits = [await sample(far, { seed: 1 }), await sample(near, { seed: 1 })];
    const [found, expected] = [evidence(far, fits[0]), evidence(near, fits[1])];
    const error = Math.hypot(found.standardError, expected.standardError);
    expect(error).toBeLessThan(0.1);
    expect(Math.abs(found.logEvidence - expected.logEvidence)).toBeLessThan(Z_LIMIT * error);
    expectMean(fits[0].draws.occupied, ...Object.values(estimate(fits[1].draws.occupied)));
    if (offset) expect(forecast(far, fits[0], { steps: 1 }).steps[0].sd).toBeLessThan(greatest - least);
  });
});
