/**
 * Z-distance importance sampling (Emond, Raftery and Steele 2001, section 2.4): each block of similar observations
 * draws probabilities from a Dirichlet, and its members their labels from those. The paper's two forms are mixed.
 */
import { drawLogDirichlet } from "../src/distributions/dirichlet.js";
import { argMax, arrayOf, range, sum } from "../src/numerics/arrays.js";
import { logRisingFactorial } from "../src/numerics/special.js";
import { type AllocationLaw, allocationEstimator, symmetrised } from "./support/allocation-sampling.js";

export interface Block {
  readonly members: readonly number[];
  readonly concentration: readonly number[];
}

/** Observations are alike if their likeliest component is the same, with a probability between the same two of these. */
const CONFIDENCES = [0.6, 0.75, 0.9, 0.97, 0.995];
/** How many observations the mean responsibility of a block is worth. The paper tunes it for two components only. */
const CONCENTRATION = 10;

export function blockAllocation(count: number, blocks: readonly Block[]): AllocationLaw {
  const logScale = sum(
    blocks.map(({ members, concentration }) => logRisingFactorial(sum(concentration), members.length)),
  );
  return symmetrised(
    count,
    (random, out) => {
      for (const { members, concentration } of blocks) {
        const probabilities = drawLogDirichlet(random, concentration).map(Math.exp);
        for (const i of members) out[i] = random.index(probabilities);
      }
    },
    (z) => {
      const factors = arrayOf(count, () => new Float64Array(count).fill(-logScale / count));
      for (const { members, concentration } of blocks) {
        const sizes = new Int32Array(count);
        for (const i of members) sizes[z[i]]++;
        for (let l = 0; l < count; l++)
          for (let j = 0; j < count && sizes[l] > 0; j++)
            factors[j][l] += logRisingFactorial(concentration[j], sizes[l]);
      }
      return factors;
    },
  );
}

export const zDistance = allocationEstimator(({ count }, responsibilities) => {
  const groupBy = (key: (row: number[]) => number): number[][] => {
    const keys = responsibilities.map(key);
    return [...new Set(keys)].map((value) => range(keys.length).filter((i) => keys[i] === value));
  };
  const uniform = groupBy(argMax).map((members) => ({ members, concentration: arrayOf(count, () => 1) }));
  const level = (row: number[]): number => CONFIDENCES.filter((least) => Math.max(...row) > least).length;
  const centred = groupBy((row) => argMax(row) + count * level(row)).map((members) => ({
    members,
    concentration: arrayOf(
      count,
      (k) => 0.01 + (CONCENTRATION * sum(members.map((i) => responsibilities[i][k]))) / members.length,
    ),
  }));
  return [blockAllocation(count, uniform), blockAllocation(count, centred)];
});
