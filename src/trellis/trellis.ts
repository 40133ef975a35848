/** What the engine is asked, and what it answers. T is the number of steps and N the number of nodes. */
import type { Random } from "../random.js";
import type { Emissions } from "./emissions.js";
import type { Lengths } from "./segments/law.js";
import type { Path, SegmentTransitions, SemiMarkovTransitions, Transitions } from "./transitions.js";
import type { Tree } from "./tree.js";

export interface Trellis<Kind extends Transitions = Transitions> {
  readonly transitions: Kind;
  readonly emissions: Emissions;
  /** Independent sequences lie end to end; each entry is the step after the last of one. None is empty. */
  readonly ends: Int32Array;
}

/** The result of filtering. The methods need a finite `logLikelihood`. */
export interface ForwardPass {
  /** log p(y), or -Infinity if no path can emit y. */
  readonly logLikelihood: number;
  /** Writes P(z_t = n | y up to t) to out[t × N + n]. */
  filtered(out: Float64Array): void;
  /**
   * Writes P(z_t = n | y) to out[t × N + n], and the expected number of uses of each edge to `edgeCounts`. With
   * segments, it adds the expected counts of each law's lengths to `lengths`.
   */
  smoothed(out: Float64Array, edgeCounts?: Float64Array, lengths?: readonly Lengths[]): void;
  /** Set by `smoothed` in place of `edgeCounts`, by a pass that works on a tree. */
  readonly treeCounts?: Tree;
  /** Draws a whole path from p(z | y). */
  samplePath(random: Random, out: Path): void;
}

export function lengthOf({ ends }: Pick<Trellis, "ends">): number {
  return ends.length === 0 ? 0 : ends[ends.length - 1];
}

/** The length of the longest sequence. */
export function longestOf({ ends }: Pick<Trellis, "ends">): number {
  return ends.reduce((longest, end, index) => Math.max(longest, end - (ends[index - 1] ?? 0)), 0);
}

/** Whether it has segments, under laws that may vary by step. */
export function isSemiMarkov(trellis: Trellis): trellis is Trellis<SemiMarkovTransitions> {
  return hasSegments(trellis) || trellis.transitions.kind === "varying segments";
}

/** Whether it has segments, and one law for each state. */
export function hasSegments(trellis: Trellis): trellis is Trellis<SegmentTransitions> {
  return trellis.transitions.kind === "segments";
}

export function forEachSequence(ends: Int32Array, visit: (start: number, end: number) => void): void {
  for (let index = 0; index < ends.length; index++) visit(index === 0 ? 0 : ends[index - 1], ends[index]);
}
