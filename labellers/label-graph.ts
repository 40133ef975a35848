/** Graphs whose paths are labellings, and how their moves map to weights. */
import type { Graph, Path, SparseTransitions } from "../src/trellis/transitions.js";
import type { Trellis } from "../src/trellis/trellis.js";
import type { Example } from "./examples.js";
import { type FeatureRows, stepsOf } from "./features.js";
import type { Labelling, Segment } from "./tags.js";

/** A node's state is the label that token features are paired with. */
export interface LabelGraph {
  readonly graph: Graph;
  /** The names of the weights that the graph's moves fire. They come first. */
  readonly names: readonly string[];
  /** Per node, the weights that fire when a sequence starts there, or undefined if none may. */
  readonly onStart: readonly (readonly number[] | undefined)[];
  readonly onEdge: readonly (readonly number[])[];
  readonly logFinal?: Float64Array;
  /** Two nodes with the same entry here count as the same answer. */
  readonly answerOf: Int32Array;
  parse(example: Example<unknown>, index?: number): Path;
  labellingOf(path: Path): Labelling;
  segmentsOf(labels: readonly string[]): Segment[];
}

/** The log weight of each move. */
export function sums(fired: LabelGraph["onStart"], weights: Float64Array): Float64Array {
  const totals = new Float64Array(fired.length);
  for (let move = 0; move < fired.length; move++) {
    const list = fired[move];
    if (!list) totals[move] = -Infinity;
    else for (let at = 0; at < list.length; at++) totals[move] += weights[list[at]];
  }
  return totals;
}

/** The transpose of `sums`: adds each move's count to the weights that it fires. */
export function spread(fired: LabelGraph["onStart"], counts: Float64Array, totals: Float64Array): void {
  for (let move = 0; move < fired.length; move++) {
    const list = fired[move];
    if (list) for (let at = 0; at < list.length; at++) totals[list[at]] += counts[move];
  }
}

/** `scores` has a row of `states` for each token of the batch. */
export function trellisOf(
  transitions: SparseTransitions,
  scores: Float64Array,
  states: number,
  batch: readonly FeatureRows[],
): Trellis {
  const ends: number[] = [];
  for (const rows of batch) if (stepsOf(rows) > 0) ends.push((ends.at(-1) ?? 0) + stepsOf(rows));
  const fill = (from: number, to: number, out: Float64Array): void =>
    out.set(scores.subarray(from * states, to * states));
  return { transitions, emissions: { kind: "general", states, fill }, ends: Int32Array.from(ends) };
}
