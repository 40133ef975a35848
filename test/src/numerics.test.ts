import { expect, test } from "vitest";
import { logAddExp, logLogistic, logSumExp } from "../../src/numerics/log-space.js";
import {
  cholesky,
  inverseFromCholesky,
  logDeterminantFromCholesky,
  multiply,
  solveLower,
  solveLowerTransposed,
} from "../../src/numerics/matrix.js";
import { logRisingFactorial } from "../../src/numerics/special.js";

const close = (values) => values.map((value) => expect.closeTo(value, 12));

test.each([
  [-Infinity, -Infinity, -Infinity],
  [Infinity, 0, Infinity],
  [-Infinity, 3, 3],
  [1000, 1000, 1000 + Math.LN2],
  [Number.NaN, 0, Number.NaN],
])("the log-sum-exp of %d and %d is %d", (a, b, expected) => {
  expect([logSumExp([a, b]), logAddExp(a, b)]).toEqual([expected, expected]);
});

test("the logistic keeps its tails", () => {
  expect(logLogistic(-1000)).toBe(-1000);
  expect(logLogistic(50) / -Math.exp(-50)).toBeCloseTo(1, 12);
});

test.each([2.5, 1e6, 1e15])("the rising factorial of %d is its product", (a) => {
  expect(logRisingFactorial(a, 3)).toBeCloseTo(Math.log(a * (a + 1) * (a + 2)), 11);
});

test("a Cholesky factor solves, inverts and gives the determinant", () => {
  const matrix = [
    [4, 2],
    [2, 10],
  ];
  const lower = cholesky(matrix);
  expect(lower).toEqual([
    [2, 0],
    [1, 3],
  ]);
  expect(multiply(matrix, solveLowerTransposed(lower, solveLower(lower, [1, 2])))).toEqual(close([1, 2]));
  expect(inverseFromCholesky(lower).flat()).toEqual(close([10 / 36, -2 / 36, -2 / 36, 4 / 36]));
  expect(logDeterminantFromCholesky(lower)).toBeCloseTo(Math.log(36), 12);
  expect(
    cholesky([
      [1, 2],
      [2, 1],
    ]),
  ).toBeUndefined();
});
