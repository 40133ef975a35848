import { expect, test } from "vitest";
import { curvatureAt, differenced } from "../../src/numerics/peak.js";

const axes = [Float64Array.of(1, 0), Float64Array.of(0, 1)].map((direction) => ({ direction, limit: 80 }));

function curvatureOf(height, at) {
  const position = Float64Array.from(at);
  return curvatureAt(differenced(height, position), position, axes);
}

const kinds = ({ basis, edges, ridges }) => [basis.length, edges.length, ridges.length > 0];

test("the basis of a narrow, tilted peak gives its covariance", () => {
  const { basis } = curvatureOf(([a, b]) => -0.5 * (((a - b) / 1e-4) ** 2 + (b / 2) ** 2), [0, 0]);
  const variance = (of) => basis.reduce((total, step) => total + of(step) ** 2, 0);
  expect(variance(([, b]) => b)).toBeCloseTo(4, 3);
  expect(variance(([a, b]) => (a - b) / 1e-4)).toBeCloseTo(1, 3);
});

test("a level ridge is no peak, though it curves away from every line", () => {
  expect(kinds(curvatureOf(([a, b]) => -50 * (a * b - 2) ** 2, [1, 2]))).toEqual([1, 0, true]);
  expect(kinds(curvatureOf(([a, b]) => -50 * (b - a * a) ** 2, [0, 0]))).toEqual([1, 0, true]);
});

// In these, b is the logarithm of a number that has all but reached 0.
test("an edge is told from the end of a ridge, and from a place where the climb has only stalled", () => {
  expect(kinds(curvatureOf(([a, b]) => -a * a - Math.exp(b), [0, -40]))).toEqual([1, 1, false]);
  expect(kinds(curvatureOf(([a, b]) => -((a - Math.exp(b)) ** 2), [0, -40]))).toEqual([1, 0, true]);
  const stalled = ([a, b]) => -a * a - (Math.exp(b) - 0.1) ** 2;
  expect(stalled(curvatureOf(stalled, [0, -40]))).toBeGreaterThan(stalled([0, -40]) + 1e-5);
});
