/** A stored draw must keep its stationary start, though the probabilities that decide it underflow. */
import { expect, test } from "vitest";
import { createRandom, dist, evidence, family, hmm, overfitted, sample } from "../../../index.js";
import { logSumExp } from "../../../src/numerics/log-space.js";
import { enumerate } from "../../support/enumeration.js";
import { QUICK } from "../../support/evidence.js";

const [y, mean] = [
  [0.2, -0.4, 1.1, 0.3],
  [0, 1, 2],
];
const build = (transition, states = 3) =>
  hmm({ y, states, family: family.normal({ mean: mean.slice(0, states), sd: 1 }), transition, initial: "stationary" });

/** A state's stationary weight is that of the spanning trees that lead to it. */
function exactLogLikelihood(a) {
  const weights = [0, 1, 2].map((k) => {
    const [i, j] = [(k + 1) % 3, (k + 2) % 3];
    return logSumExp([a[i][k] + a[j][k], a[i][j] + a[j][k], a[j][i] + a[i][k]]);
  });
  const logStep = (z, t) => (t === 0 ? weights[z[0]] - logSumExp(weights) : a[z[t - 1]][z[t]]);
  return enumerate(3, y.length, (z) =>
    y.reduce((total, value, t) => total + logStep(z, t) + dist.normal(mean[z[t]], 1).logDensity(value), 0),
  ).logTotal;
}

test.each([
  ["overfitted.diagonal", overfitted.diagonal({ low: 1e-4 })],
  ["dist.dirichlet", dist.dirichlet(1e-3)],
])("a restored draw has the likelihood of the sampled one under %s", (_, transition) => {
  const [target, random] = [build(transition), createRandom(1)];
  for (let draw = 0; draw < 200; draw++) {
    const state = target.drawPrior(random);
    const restored = target.restore(target.report(state));
    expect(target.logLikelihood(restored)).toBeCloseTo(exactLogLikelihood(state.logTransition), 8);
  }
});

test("the evidence does not take such draws for points of the posterior", async () => {
  const target = build(overfitted.diagonal({ low: 1e-3 }), 2);
  expect(evidence(target, await sample(target, { ...QUICK, draws: 100 })).notes.join()).toMatch(/had rounded/);
});

test("structural zeros stay zeros, and a note gives the limit", () => {
  const ring = (low) => [0, 1, 2].map((i) => dist.dirichlet([0, 0, 0].with(i, 1).with((i + 1) % 3, low)));
  const target = build(ring(1e-4));
  const row = target.report(target.drawPrior(createRandom(1)));
  expect(row[target.variables.indexOf("transition[1,3]")]).toBe(0);
  expect(target.notes.join()).toMatch(/stationary start/);
  expect(build(ring(0.05)).notes).toEqual([]);
});
