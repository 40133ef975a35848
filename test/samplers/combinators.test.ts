import { expect, test } from "vitest";
import { choose, cycle, repeat } from "../../samplers/combinators.js";
import { createRandom } from "../../src/random.js";
import { expectFrequencies } from "../support/statistics.js";

const append = (letter) => ({
  description: letter,
  start: () => ({ steps: 0 }),
  step(state, _, tuning) {
    tuning.steps++;
    return state + letter;
  },
});
const context = { random: createRandom(1) };

test("cycle and repeat keep the order, and each use of a kernel has a tuning of its own", () => {
  const a = append("a");
  const kernel = cycle(a, repeat(append("b"), 3), a);
  const tuning = kernel.start();
  expect(kernel.description).toBe("cycle(a, repeat(b, 3), a)");
  expect(kernel.step("", context, tuning)).toBe("abbba");
  expect(tuning).toEqual([{ steps: 1 }, { steps: 3 }, { steps: 1 }]);
});

test.each([
  [undefined, [1 / 3, 1 / 3, 1 / 3]],
  [
    [3, 0, 1],
    [0.75, 0, 0.25],
  ],
])("choose follows the weights %j", (weights, probabilities) => {
  const kernel = repeat(choose([..."abc"].map(append), weights), 3000);
  const tuning = kernel.start();
  expect(kernel.step("", context, tuning)).toHaveLength(3000);
  expectFrequencies(
    tuning.map(({ steps }) => steps),
    probabilities,
  );
});
