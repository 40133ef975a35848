/** The stretches of the data over which one hidden state is the most probable. */

import { findStructure } from "../models/hidden/at-parameters.js";
import { layoutOf } from "../models/hidden/layout.js";
import type { Model } from "../src/model.js";
import { forEachSequence } from "../src/trellis/trellis.js";
import type { Source } from "./source.js";
import { type AveragedStates, averageStates, type StateProbabilityOptions } from "./state-probabilities.js";

export interface StateSegment {
  /** The label of its sequence, if the model was given any. */
  readonly sequence?: string | number;
  /** Within that sequence, from 0, and with `end` left out. */
  readonly start: number;
  readonly end: number;
  /** From 1. */
  readonly state: number;
  /** The mean probability of that state over the segment. */
  readonly probability: number;
}

export function stateSegments<State>(
  model: Model<State>,
  source: Source,
  options: StateProbabilityOptions = {},
): StateSegment[] {
  return segmentsOf(averageStates("stateSegments", model, source, options));
}

/** The runs of the most probable state, sequence by sequence. */
export function segmentsOf({ model: fixed, length, likeliest }: AveragedStates): StateSegment[] {
  const { positions, ends, labels } = findStructure(fixed)?.layout ?? layoutOf(length);
  const segments: StateSegment[] = [];
  let index = 0;
  forEachSequence(ends, (first, last) => {
    const sequence = labels?.[index++];
    for (let from = first, to = first; from < last; from = to) {
      const { state } = likeliest(positions[from]);
      let total = 0;
      for (; to < last && likeliest(positions[to]).state === state; to++) total += likeliest(positions[to]).probability;
      segments.push({ sequence, start: from - first, end: to - first, state, probability: total / (to - from) });
    }
  });
  return segments;
}
