import { expect, test } from "vitest";
import { sliceStep } from "../../../samplers/slice/slice-step.js";
import { createRandom } from "../../../src/random.js";
import { expectMean, Z_LIMIT, zScore } from "../../support/statistics.js";

test.each([
  [1e-6, 1e6],
  [1, 1],
  [1e6, 1e-12],
])("samples a normal of sd %d with a width of %d", (sd, width) => {
  const random = createRandom(1);
  let x = 5 * sd;
  const z = Array.from({ length: 2000 }, () => {
    x = sliceStep(x, (value) => -0.5 * (value / sd - 5) ** 2, width, random);
    return x / sd - 5;
  });
  expectMean(z, 0);
  expectMean(
    z.map((value) => value * value),
    1,
  );
});

test("keeps a target with a gap invariant, which doubling without the acceptance test does not", () => {
  const isInside = (x) => (x > 0 && x < 0.2) || (x > 1 && x < 2.8);
  const untested = (x, _, width, random) => {
    let left = x - width * random.uniform();
    let right = left + width;
    while (isInside(left) || isInside(right)) {
      if (random.uniform() < 0.5) left -= right - left;
      else right += right - left;
    }
    for (;;) {
      const next = left + random.uniform() * (right - left);
      if (isInside(next)) return next;
      if (next < x) left = next;
      else right = next;
    }
  };
  const inSmallPiece = (step) => {
    const random = createRandom(1);
    return Array.from({ length: 30_000 }, () => {
      const u = 2 * random.uniform();
      return Number(step(u < 0.2 ? u : u + 0.8, (x) => (isInside(x) ? 0 : -Infinity), 0.5, random) < 0.5);
    });
  };
  expectMean(inSmallPiece(sliceStep), 0.1);
  expect(Math.abs(zScore(inSmallPiece(untested), 0.1))).toBeGreaterThan(Z_LIMIT);
});

test("ends on densities that are flat, NaN, a single point or beyond precision", () => {
  const step = (logDensity) => sliceStep(1, logDensity, 1, createRandom(1));
  expect(Number.isFinite(step(() => 0))).toBe(true);
  expect(step(() => Number.NaN)).toBe(1);
  expect(step((x) => (x === 1 ? 0 : -Infinity))).toBe(1);
  expect(Math.abs(step((x) => -1e300 * x * x))).toBeLessThan(1);
});
