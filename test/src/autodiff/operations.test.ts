import * as math from "ergodic/math";
import fc from "fast-check";
import { expect, test } from "vitest";
import { apply } from "../../../src/autodiff/broadcast.js";
import { compile } from "../../../src/autodiff/compile/program.js";
import { constant, input } from "../../../src/autodiff/graph.js";
import { OPERATIONS } from "../../../src/autodiff/operations.js";
import { flatten, wrap } from "../../../src/autodiff/traced.js";
import { expectSlopes } from "../../support/gradients.js";

const { add, cholesky, dot, exp, less, log, logSumExp, matmul, mul, recurrence, sin, softmax, square } = math;
const { sub, sum, take, tanh, transpose, where } = math;

/** Compiles the sum of `f(x)` for a vector x, and returns a check of its value and gradient at any point. */
function checkerOf(size, f) {
  const node = input(size, true);
  const program = compile([node], [{ node: flatten(sum(f(wrap(node, [size])))), weight: constant([1]) }]);
  const plain = (x) => sum(f(x));
  return (x) => {
    program.input.set(x);
    expect(program.run()).toBeCloseTo(plain(x), 9);
    expectSlopes(plain, x, program.gradient);
  };
}

const vectors = (size, min, max) =>
  fc.array(
    fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000),
    { minLength: size, maxLength: size },
  );
const holds = (points, check) => fc.assert(fc.property(points, check), { seed: 1, numRuns: 25 });

const DOMAINS = {
  ...Object.fromEntries(
    ["log", "sqrt", "logGamma", "logFactorial", "logBeta", "logRising", "pow", "div", "positive"].map((name) => [
      name,
      [0.2, 3],
    ]),
  ),
  ...Object.fromEntries(["log1p", "log1m", "logit", "logChance"].map((name) => [name, [0.1, 0.9]])),
  logScaledBessel: [0.1, 40],
  normalLogCdf: [-45, 5],
};

// A few entries are traced one by one, and more in a loop.
test.each(Object.keys(OPERATIONS).flatMap((name) => [1, 6].map((length) => [name, length])))(
  "%s has the gradient of finite differences, over %i entries",
  (name, length) => {
    const arity = OPERATIONS[name].partials.length;
    const part = (x, k) => (length === 1 ? x[k] : x.slice(k * length, (k + 1) * length));
    // The barrier's bounds are moved out of reach, and the sine makes each adjoint differ from 1.
    const args = (x) =>
      Array.from({ length: arity }, (_, k) => add(part(x, k), name === "barrier" ? [0, -9, 9][k] : 0));
    const check = checkerOf(arity * length, (x) => sin(apply(name, args(x))));
    const isSmoothAt = (x) =>
      x.every((a, i) => Math.abs(a - Math.round(a)) > 1e-3 && x.every((b, j) => i === j || Math.abs(a - b) > 5e-4));
    holds(vectors(arity * length, ...(DOMAINS[name] ?? [-3, 3])).filter(isSmoothAt), check);
  },
);

const rows = (x, count, width) => Array.from({ length: count }, (_, row) => x.slice(row * width, (row + 1) * width));
const data = [0.3, -1, 0.8, 2, -0.4, 0.1, 1.5];
const spread = (x) => add(matmul(rows(x, 3, 3), transpose(rows(x, 3, 3))), rows([1, 0, 0, 0, 1, 0, 0, 0, 1], 3, 3));

test.each([
  ["a sum that is used again", (x) => mul(sum(square(x)), sin(x))],
  ["a vector against the rows of a matrix", (x) => sin(mul(x.slice(0, 3), rows(x, 3, 4)))],
  ["dot", (x) => sin(dot(x.slice(0, 6), x.slice(6)))],
  ["a matrix of data times a vector", (x) => sin(matmul([data, data.toReversed()], x.slice(2, 9)))],
  ["a product of matrices", (x) => sin(matmul(rows(x, 2, 3), transpose(rows(x, 4, 3))))],
  ["cholesky", (x) => sin(cholesky(spread(x)))],
  ["take", (x) => sin(mul(take(x, [0, 3, 3, 11, 0, 2, 3]), data))],
  ["take of rows", (x) => sin(take(rows(x, 4, 3), [1, 1, 3]))],
  ["logSumExp", (x) => [logSumExp(x), sin(logSumExp(rows(x, 2, 6)))]],
  ["softmax", (x) => square(softmax(rows(x, 2, 6)))],
  [
    "a recurrence",
    (x) => square(recurrence(x[0], [data, x.slice(5)], (h, y, z) => tanh(add(mul(x[1], h), mul(y, z))))),
  ],
  [
    "a recurrence of two series",
    (x) => sin(recurrence([x[0], 1], [data], ([a, b], y) => [add(mul(x[2], b), y), sin(a)])),
  ],
  ["a branch whose other side is NaN", (x) => where(less(exp(x), 0), log(sub(0, exp(x))), square(x))],
])("%s has the gradient of finite differences", (_, f) => holds(vectors(12, -1.5, 1.5), checkerOf(12, f)));

test("plain numbers give plain results", () => {
  expect(add([1, 2], 10, [100, 200])).toEqual([111, 212]);
  expect(matmul(rows([1, 2, 3, 4], 2, 2), [1, 10])).toEqual([21, 43]);
  expect(recurrence(1, [[2, 3, 4]], (product, factor) => mul(product, factor))).toEqual([1, 2, 6, 24]);
  expect(math.groups(["b", "a", "b"])).toEqual({ names: ["b", "a"], index: [0, 1, 0] });
  // R's pnorm(-40, log.p = TRUE).
  expect(math.normalLogCdf(-40)).toBeCloseTo(-804.608442013754, 9);
});
