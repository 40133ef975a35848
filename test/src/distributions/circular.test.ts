import { expect, test } from "vitest";
import { compile } from "../../../src/autodiff/compile/program.js";
import { constant, input } from "../../../src/autodiff/graph.js";
import { flatten, wrap } from "../../../src/autodiff/traced.js";
import * as dist from "../../../src/distributions/index.js";
import { DomainError } from "../../../src/errors.js";
import { arrayOf, sum } from "../../../src/numerics/arrays.js";

const LAWS = { vonMises: dist.vonMises, wrappedCauchy: dist.wrappedCauchy };

/** The traced log density and its gradient, in the value and then the parameters. */
function traced(make, point) {
  const node = input(3, true);
  const [x, direction, concentration] = wrap(node, [3]);
  const term = { node: flatten(make(direction, concentration).logDensity(x)), weight: constant([1]) };
  const program = compile([node], [term]);
  program.input.set(point);
  return [program.run(), ...program.gradient];
}

test.each([
  ...[0, 1e-9, 0.5, 8, 24.99, 25, 700, 1e4, 1e8, 1e12].map((concentration) => ["vonMises", concentration]),
  ...[0, 0.4, 0.95].map((concentration) => ["wrappedCauchy", concentration]),
])("%s with a concentration of %d integrates to 1 over any turn", (name, concentration) => {
  const law = LAWS[name](2.5, concentration);
  const reach = Math.min(Math.PI, 12 / Math.sqrt(concentration));
  for (const centre of [2.5, 2.5 - 6 * Math.PI]) {
    const heights = arrayOf(2000, (step) => Math.exp(law.logDensity(centre + reach * (step / 1000 - 1))));
    expect((sum(heights) * reach) / 1000).toBeCloseTo(1, concentration > 1e4 ? 8 : 12);
  }
});

test.each([1e8, 1e12])("a von Mises of concentration %d is normal, and so is its gradient", (concentration) => {
  const sd = concentration ** -0.5;
  const [value, inX, inDirection, inConcentration] = traced(dist.vonMises, [2 + 2 * sd, 2, concentration]);
  expect(value).toBeCloseTo(dist.normal(0, sd).logDensity(2 * sd), 7);
  expect(inX * sd).toBeCloseTo(-2, 7);
  expect(inDirection * sd).toBeCloseTo(2, 7);
  expect(inConcentration * concentration).toBeCloseTo(0.5 - 2, 7);
});

test.each([
  ["vonMises", 1, [-0.1]],
  ["wrappedCauchy", 2, [-0.1, 1, 1.1]],
])("%s is uniform at a concentration of 0, and has no density outside its domain", (name, slope, outside) => {
  const [value, , , inConcentration] = traced(LAWS[name], [7, 1, 0]);
  expect(value).toBeCloseTo(-Math.log(2 * Math.PI), 14);
  expect(inConcentration).toBeCloseTo(slope * Math.cos(6), 14);
  for (const concentration of outside) {
    expect(() => LAWS[name](0, concentration)).toThrow(DomainError);
    expect(traced(LAWS[name], [7, 1, concentration])[0] > -Infinity).toBe(false);
  }
  const circle = { kind: "real", lower: -Math.PI, upper: Math.PI, isCircular: true };
  expect(LAWS[name](0, 0.5).support).toEqual(circle);
  expect(LAWS[name](wrap(input(1, true), []), 0.5).support).toEqual(circle);
});
