import { expect, test } from "vitest";
import { redrawLogDirichlet, redrawLogGamma, redrawNormal } from "../../../models/parameters/redraw.js";
import { createRandom } from "../../../src/random.js";
import { expectMean, mean, variance } from "../../support/statistics.js";

function chainOf(start, update) {
  const context = { random: createRandom(1), record() {}, overrelaxation: 0.8 };
  const chain = [start];
  while (chain.length < 40_000) chain.push(update(chain.at(-1), context));
  return chain;
}

function lagOne(chain) {
  const centre = mean(chain);
  return mean(chain.slice(1).map((value, t) => (value - centre) * (chain[t] - centre))) / variance(chain);
}

test("a normal value keeps its law, with the correlation asked for", () => {
  const chain = chainOf(3, (value, context) => redrawNormal(value, 3, 2, context));
  expectMean(chain, 3);
  expectMean(
    chain.map((value) => (value - 3) ** 2),
    4,
  );
  expect(lagOne(chain)).toBeCloseTo(-0.8, 1);
});

test.each([0.5, 2, 3.7, 1e6])("a gamma value of shape %d keeps its first three moments", (shape) => {
  const chain = chainOf(Math.log(shape), (value, context) => redrawLogGamma(value, shape, context)).map(Math.exp);
  const scores = chain.map((value) => (value - shape) / Math.sqrt(shape));
  for (const [power, moment] of [
    [1, 0],
    [2, 1],
    [3, 2 / Math.sqrt(shape)],
  ])
    expectMean(
      scores.map((score) => score ** power),
      moment,
    );
  if (shape >= 2) expect(lagOne(chain.map(Math.cbrt))).toBeLessThan(-0.6);
});

test("probabilities keep their Dirichlet law and their structural zero", () => {
  const concentration = [0.3, 0, 2.7, 7];
  const start = concentration.map((alpha) => Math.log(alpha / 10));
  const chain = chainOf(start, (value, context) => redrawLogDirichlet(value, concentration, context));
  for (const [k, alpha] of concentration.entries()) {
    expectMean(
      chain.map((logs) => Math.exp(logs[k])),
      alpha / 10,
    );
    expectMean(
      chain.map((logs) => Math.exp(2 * logs[k])),
      (alpha * (alpha + 1)) / 110,
    );
  }
});
