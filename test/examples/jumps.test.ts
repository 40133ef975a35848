/** The shipped examples of reversible jump, against model probabilities from closed forms and quadrature. */
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import oneMeanOrTwo from "../../examples/one-mean-or-two.js";
import overdispersed from "../../examples/poisson-or-negative-binomial.js";
import polynomial from "../../examples/polynomial-order.js";
import { Z_LIMIT } from "../support/statistics.js";
import { countZ } from "../support/unknown-count.js";

test("P(negative binomial) is 0.9430", () => {
  expect(countZ(overdispersed, [0.057, 0.943], { draws: 5000 })).toBeLessThan(Z_LIMIT);
});

test.each(["split", "shift", "fresh"])("P(two means) is 0.49678 by the jump %s", (jump) => {
  expect(countZ(oneMeanOrTwo(undefined, { jump }), [0.50322, 0.49678], { draws: 5000 })).toBeLessThan(Z_LIMIT);
});

const points = readFileSync("examples/data/polynomial.csv", "utf8")
  .trim()
  .split("\n")
  .slice(1)
  .map((line) => line.split(",").map(Number));
const curve = (x) => 1 + 0.3 * x + 0.15 * x ** 2 + 0.005 * x ** 3;

test.each([
  [1, 1, [0, 0.0981, 0.8711, 0.0307]],
  [0.25, 0.35, [0, 0, 0.9742, 0.0258]],
])("the polynomial's terms, with noise %d and prior sd %d", (noise, priorSd, probabilities) => {
  const columns = { x: points.map(([x]) => x), y: points.map(([x, y]) => curve(x) + noise * (y - curve(x))) };
  const model = polynomial({ numbers: (name) => columns[name] }, { noise, priorSd });
  expect(countZ(model, probabilities, { warmup: 200, draws: 2500 })).toBeLessThan(Z_LIMIT);
});
