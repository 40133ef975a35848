/** The simulations of van Havre and others (2016), and of Chopin (2001). */
import { sample, summary } from "ergodic";
import { expect, test } from "vitest";
import overfittedModel from "../../examples/overfitted.js";
import { countRegimes } from "../../examples/streaming.js";

async function occupied(settings) {
  const fit = await sample(overfittedModel(undefined, settings), { seed: 1, chains: 1, warmup: 500, relabel: "none" });
  return summary(fit).variables.occupied.probabilities;
}

const table1 = { simulation: 0, length: 10_000, states: 4 };

test.each([
  ["Table 1, under a flat prior", { ...table1, low: 1 }, 4, 0.99],
  ["Table 1, with low 0.01", { ...table1, low: 0.01 }, 2, 0.5],
  ["Table 1, with low 1 / n", table1, 2, 0.99],
  ["simulation 2, of 100", { simulation: 2 }, 3, 0.5],
  ["simulation 3, of 500", { simulation: 3, length: 500 }, 5, 0.5],
])("an overfitted HMM occupies the paper's number of states: %s", async (_, settings, count, atLeast) => {
  expect((await occupied(settings))[count]).toBeGreaterThan(atLeast);
});

test("the streaming filter finds the number of regimes that have occurred", () => {
  const { occurred, probabilities } = [...countRegimes(1, 300)].at(-1);
  expect(probabilities[occurred - 1]).toBeGreaterThan(0.5);
});
