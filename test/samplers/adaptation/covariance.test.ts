import { expect, test } from "vitest";
import { learnShape, startShape, whiten } from "../../../samplers/adaptation/covariance.js";
import { createRandom } from "../../../src/random.js";
import { expectMean } from "../../support/statistics.js";

test("whitens a narrow ridge of mixed scales, having forgotten the way in", () => {
  const random = createRandom(1);
  const draw = () => {
    const z = random.normal();
    return [1e6 * (3 + z), 1e-6 * (z + 1e-4 * random.normal())];
  };
  const shape = startShape([0, 0]);
  const closed = [];
  for (let iteration = 0; iteration < 10_000; iteration++) {
    const position = iteration < 30 ? [iteration, -iteration] : draw();
    if (learnShape(shape, position, { iteration, length: 10_000 })) closed.push(iteration + 1);
  }
  expect(closed).toEqual([20, 40, 80, 160, 320, 640, 1280, 2560, 5120, 9000]);
  const fresh = Array.from({ length: 2000 }, () => whiten(shape, draw()));
  // The last window's 3,880 draws leave an error of their own.
  const error = Math.sqrt(1 / 3880);
  expectMean(
    fresh.map(([a, b]) => a * b),
    0,
    error,
  );
  for (const index of [0, 1])
    expectMean(
      fresh.map((z) => z[index] ** 2),
      1,
      Math.SQRT2 * error,
    );
});
