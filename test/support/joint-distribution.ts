/** Geweke's (2004) joint-distribution test. */
import { createRandom } from "../../src/random.js";
import { estimate } from "./statistics.js";

/**
 * Compares independent draws of (state, data) with a chain that alternates the kernel and fresh data. Returns the
 * largest |z| over the statistics and their squares: below `Z_LIMIT` for a right kernel.
 *
 *   drawPrior(random) → state;  simulate(state, random) → data;  modelFor(data) → model, with the kernel to test;
 *   statistics(state, data) → numbers with four finite moments.
 */
export function jointDistributionZ({ drawPrior, simulate, modelFor, statistics, iterations = 10_000, seed = 1 }) {
  const random = createRandom(seed);
  const measure = (state, data) => statistics(state, data).flatMap((value) => [value, value * value]);
  const independent = Array.from({ length: iterations }, () => {
    const state = drawPrior(random);
    return measure(state, simulate(state, random));
  });

  let state = drawPrior(random);
  const first = modelFor(simulate(state, random));
  const tuning = first.kernel.start?.(first, state);
  const successive = Array.from({ length: iterations }, () => {
    const data = simulate(state, random);
    const model = modelFor(data);
    state = model.kernel.step(state, { model, random, warmup: undefined, record() {} }, tuning);
    return measure(state, data);
  });

  const scores = independent[0].map((_, index) => {
    const [a, b] = [independent, successive].map((rows) => estimate(rows.map((row) => row[index])));
    return a.mean === b.mean ? 0 : Math.abs(a.mean - b.mean) / Math.hypot(a.error, b.error);
  });
  return Math.max(...scores);
}
