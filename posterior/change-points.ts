/** The posterior of where the hidden state of an `hmm` or an `hsmm` changes. */
import { inDataOrder } from "../models/hidden/layout.js";
import type { Model } from "../src/model.js";
import { argMax, arrayOf, sum } from "../src/numerics/arrays.js";
import { beginnings } from "../src/trellis/changes.js";
import { forEachSegment } from "../src/trellis/segments/lengths.js";
import { segmentDraws } from "./segment-draws.js";
import { type Source, sourceNotes } from "./source.js";

/** A place where the most probable state changes. States and observations count from 1. */
export interface ChangePoint {
  readonly from: number;
  readonly to: number;
  /** Quantiles of the first observation of the new segment, over the two runs of states that meet here. */
  readonly q5: number;
  readonly median: number;
  readonly q95: number;
  /** The expected number of segments of `to` that begin within those runs. It is near 1 for a clear, single change. */
  readonly expected: number;
}

export interface ChangePoints {
  /** probability[t] = P(z_t differs from the state before it | y). It is 0 where a sequence starts. */
  readonly probability: number[];
  readonly changes: ChangePoint[];
  /** Present for a maximum-likelihood estimate. */
  readonly notes?: string[];
}

export function changePoints<State>(model: Model<State>, source: Source): ChangePoints {
  const { structure, draws } = segmentDraws("changePoints", model, source);
  const { length, layout, process } = structure;
  const { states } = process;
  const [single, smoothed, begins] = arrayOf(3, () => new Float64Array(length * states));
  for (const parameters of draws) {
    const own = beginnings(structure.trellis(parameters), single);
    for (let cell = 0; cell < own.length; cell++) {
      smoothed[cell] += single[cell];
      begins[cell] += own[cell] / draws.length;
    }
  }
  const row = (values: Float64Array, t: number): Float64Array => values.subarray(t * states, (t + 1) * states);
  const path = new Uint16Array(length).map((_, t) => argMax(row(smoothed, t)));

  const changes: ChangePoint[] = [];
  let previous = 0;
  forEachSegment(path, layout.ends, (from, to, start) => {
    const first = previous + 1;
    previous = from;
    if (from === start) return;
    const weights = arrayOf(to - first, (offset) => begins[(first + offset) * states + path[from]]);
    const [q5, median, q95] = [0.05, 0.5, 0.95].map(
      (level) => layout.positions[first + quantileIndex(weights, level)] + 1,
    );
    changes.push({ from: path[from - 1] + 1, to: path[from] + 1, q5, median, q95, expected: sum(weights) });
  });
  const probability = new Float64Array(length).map((_, t) => Math.min(1, sum(row(begins, t))));
  return { probability: Array.from(inDataOrder(layout, probability, 1)), changes, ...sourceNotes(source) };
}

function quantileIndex(weights: readonly number[], level: number): number {
  let [remaining, index] = [level * sum(weights) - weights[0], 0];
  while (remaining > 0 && index < weights.length - 1) remaining -= weights[++index];
  return index;
}
