/** Defensive mixture importance sampling (Emond, Raftery and Steele 2001, section 2.3). */
import { argMax, arrayOf } from "../src/numerics/arrays.js";
import { type AllocationLaw, allocationEstimator, symmetrised } from "./support/allocation-sampling.js";

/** Allocates each observation by itself, with the given probabilities. */
export function independentAllocation(count: number, probabilities: readonly (readonly number[])[]): AllocationLaw {
  const logs = probabilities.map((row) => row.map(Math.log));
  return symmetrised(
    count,
    (random, out) => {
      for (let i = 0; i < out.length; i++) out[i] = random.index(probabilities[i]);
    },
    (z) =>
      arrayOf(count, (label) => {
        const totals = new Float64Array(count);
        for (let i = 0; i < z.length; i++) totals[z[i]] += logs[i][label];
        return totals;
      }),
  );
}

/** EM takes its parameters as known, so its responsibilities are too sure. This much of each is spread evenly. */
const DOUBTS = [0.1, 0.4];

/** Beside EM's responsibilities stand vaguer ones, and their likeliest allocation for posteriors with a spike there. */
export const defensiveMixture = allocationEstimator(({ count }, responsibilities) => {
  const hard = responsibilities.map((row) => row.map((_, k) => Number(k === argMax(row))));
  const vaguer = DOUBTS.map((doubt) => responsibilities.map((row) => row.map((p) => (1 - doubt) * p + doubt / count)));
  return [responsibilities, hard, ...vaguer].map((probabilities) => independentAllocation(count, probabilities));
});
