import { expect, test } from "vitest";
import { createRandom } from "../../src/random.js";
import { Cursor, constrain, coordinatesOf, unconstrain } from "../../src/transforms.js";
import { numericalLogJacobian } from "../support/jacobian.js";

const real = (lower, upper) => ({ kind: "real", lower, upper });
const alone = (value) => [value];

test.each([
  ["the real line", real(-Infinity, Infinity), alone],
  ["a lower bound", real(2, Infinity), alone],
  ["an upper bound", real(-Infinity, -3), alone],
  ["an interval", real(-1, 4), alone],
  ["a simplex with zeros", { kind: "simplex", allowed: [true, false, true, true, false] }, (p) => [p[0], p[2]]],
  ["a covariance", { kind: "covariance", size: 3 }, (rows) => rows.flatMap((row, index) => row.slice(0, index + 1))],
  ["an array", { kind: "array", items: [real(0, 1), real(0, Infinity)] }, (values) => values],
])("%s goes there and back, with the Jacobian of finite differences", (_, support, freeValues) => {
  const position = coordinatesOf("x", support).map(createRandom(1).normal);
  const cursor = new Cursor(position);
  const value = constrain(support, cursor);
  expect(unconstrain(support, value)).toEqual(position.map((x) => expect.closeTo(x, 10)));
  const map = (point) => freeValues(constrain(support, new Cursor(point)));
  expect(cursor.logJacobian).toBeCloseTo(numericalLogJacobian(map, position), 6);
});

test("a value that rounds on to a bound is NaN", () => {
  expect(constrain(real(0, 1), new Cursor([40]))).toBeNaN();
  expect(constrain(real(0, Infinity), new Cursor([-800]))).toBeNaN();
});
