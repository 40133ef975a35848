import { describe, expect, test } from "vitest";
import { createRandom, dist, family, mixture, sample, summary } from "../../../index.js";
import { conditionals, cycle, ffbs } from "../../../samplers/index.js";
import { Chain } from "../../../src/chain.js";
import { expectMean } from "../../support/statistics.js";

/** Standard normal noise, with `gap` added to 30% of it. Only the weight and the second mean are unknown. */
function twoGroups(gap) {
  const random = createRandom(1);
  const y = Array.from({ length: 2000 }, () => (random.uniform() < 0.3 ? gap : 0) + random.normal());
  return { y, model: mixture({ y, components: 2, family: family.normal({ mean: [0, dist.normal(2, 3)], sd: 1 }) }) };
}

/** The posterior mean of f(weight, mean) under a flat prior for the weight, on a grid. */
function quadrature(y) {
  const cells = [];
  for (let mean = 0.5; mean < 2; mean += 0.02) {
    const ratios = y.map((value) => Math.exp(mean * value - mean ** 2 / 2));
    for (let weight = 0.1; weight < 0.7; weight += 0.005) {
      const logLikelihood = ratios.reduce((total, ratio) => total + Math.log(1 - weight + weight * ratio), 0);
      cells.push({ weight, mean, mass: Math.exp(logLikelihood - (mean - 2) ** 2 / 18) });
    }
  }
  const integral = (f) => cells.reduce((total, cell) => total + cell.mass * f(cell.weight, cell.mean), 0);
  return (f) => integral(f) / integral(() => 1);
}

const settings = { chains: 2, warmup: 500, draws: 4000, thin: 1, seed: 1 };

describe("on long data whose groups overlap", () => {
  const { y, model } = twoGroups(1.2);

  test("the default kernel matches quadrature, and mixes far better than Gibbs sampling alone", async () => {
    const [fit, exact] = [await sample(model, settings), quadrature(y)];
    const [weights, means] = [fit.draws["weight[2]"], fit.draws["mean[2]"]];
    for (const f of [(w) => w, (_, m) => m, (w) => (w - 0.3) ** 2, (w, m) => (w - 0.3) * (m - 1.2)])
      expectMean(
        weights.map((chain, c) => Array.from(chain, (weight, draw) => f(weight, means[c][draw]))),
        exact(f),
      );
    for (const moves of fit.moves) expect(moves.marginal.accepted / moves.marginal.proposed).toBeGreaterThan(0.75);

    const alone = await sample({ ...model, kernel: cycle(ffbs(), conditionals()) }, settings);
    const ess = (run) => summary(run).variables["weight[2]"].essBulk;
    expect(ess(fit)).toBeGreaterThan(3 * ess(alone));
  });

  test.each([250, 370, 600])("a chain goes on unchanged from a checkpoint at iteration %i", (stop) => {
    const whole = new Chain(model, settings, 1);
    while (whole.iteration < stop) whole.advance();
    const resumed = new Chain(twoGroups(1.2).model, settings, 1, whole.checkpoint());
    while (whole.iteration < 650) expect(resumed.advance()).toEqual(whole.advance());
    expect(resumed.moves.marginal.proposed).toBe(150);
  });

  test.each([0, 100])("the move stays off after a warm-up of only %i", async (warmup) => {
    const { moves } = await sample(model, { ...settings, warmup, draws: 20 });
    expect(moves).toEqual([{}, {}]);
  });
});

test("the move stays off where Gibbs sampling mixes well", async () => {
  const { moves } = await sample(twoGroups(8).model, { ...settings, draws: 20 });
  expect(moves).toEqual([{}, {}]);
});
