/** Short runs of a model, for tests of kernels. */
import { iterate } from "../../src/driver.js";

/** One chain's draws of each variable. */
export function drawsOfChain(model, options = {}) {
  const rows = Array.from(iterate(model, { warmup: 300, draws: 4000, seed: 1, ...options }), ({ values }) => values);
  return Object.fromEntries(model.variables.map((name) => [name, rows.map((row) => row[name])]));
}

/** How often each whole number from `lower` to `upper` occurs, in every `thin`th draw. */
export function tally(draws, lower, upper, thin = 1) {
  const counts = new Array(upper - lower + 1).fill(0);
  for (let index = 0; index < draws.length; index += thin) counts[draws[index] - lower]++;
  return counts;
}
