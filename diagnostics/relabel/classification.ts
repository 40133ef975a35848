/** Classifications of the observations: hard ones as a label for each, and soft ones as a table of n × K entries. */
import { argMax } from "../../src/numerics/arrays.js";
import type { Switched } from "./method.js";
import { permuteColumns } from "./permutations.js";

/** The first largest entry of each row. */
export function hardLabels(table: Float64Array, states: number): Uint16Array {
  return new Uint16Array(table.length / states).map((_, i) => argMax(table.subarray(i * states, (i + 1) * states)));
}

export function indicators(labels: Uint16Array, states: number): Float64Array {
  const table = new Float64Array(labels.length * states);
  for (let i = 0; i < labels.length; i++) table[i * states + labels[i]] = 1;
  return table;
}

/** Each draw's probabilities, or failing those its allocations as probabilities of 0 and 1. */
export function classifier({ probabilities, allocations, states }: Switched): Switched["probabilities"] {
  return probabilities ?? (allocations && ((draw) => indicators(allocations(draw), states)));
}

/** The caller has probabilities or allocations. */
export function referenceOf(switched: Switched): Float64Array {
  const { reference, best, start } = switched;
  return reference ?? permuteColumns(classifier(switched)?.(best) as Float64Array, start[best]);
}
