import { expect, test } from "vitest";
import { startRelaxation, tuneRelaxation } from "../../../samplers/adaptation/relaxation.js";
import { createRandom } from "../../../src/random.js";

function tunedStrength(correlation, length) {
  const [random, tuning] = [createRandom(1), startRelaxation()];
  let slow = 0;
  for (let iteration = 0; iteration < length; iteration++) {
    slow = correlation * slow + random.normal();
    tuneRelaxation(tuning, { iteration, length }, () => [random.normal(), slow, 2]);
  }
  return tuning.strength;
}

test("the strength follows the autocorrelation of the slowest variable, within limits", () => {
  expect(tunedStrength(0, 10_000)).toBeCloseTo(0, 1);
  expect(tunedStrength(0.5, 10_000)).toBeCloseTo(1 - 0.5 ** 1.5, 1);
  expect(tunedStrength(0.99, 10_000)).toBe(0.9);
  expect(tunedStrength(0.5, 20)).toBe(0);
});
