/** The segments of a path, and the counts of their lengths: the sufficient statistics of a duration law. */

import type { Path } from "../transitions.js";
import { forEachSequence } from "../trellis.js";
import type { Lengths } from "./law.js";

export function noLengths(): Lengths {
  return { finished: [0], censored: [0] };
}

export function addCount(counts: number[], length: number, amount: number): void {
  while (counts.length <= length) counts.push(0);
  counts[length] += amount;
}

/** Visits each run of one state. It covers the steps from `from` up to `to`, in the sequence from `start` up to `end`. */
export function forEachSegment(
  path: Path,
  ends: Int32Array,
  visit: (from: number, to: number, start: number, end: number) => void,
): void {
  forEachSequence(ends, (start, end) => {
    for (let from = start, to = start + 1; from < end; from = to++) {
      while (to < end && path[to] === path[from]) to++;
      visit(from, to, start, end);
    }
  });
}
