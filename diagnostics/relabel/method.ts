/** What every relabelling method is given, and what it gives back. N draws, K states and n observations, all from 0. */
import type { Random } from "../../src/random.js";

/** Old state permutation[k] is renamed k. */
export type Permutation = readonly number[];

/** The draws of all chains, end to end. Each method says which of the optional parts it needs. */
export interface Switched {
  readonly draws: number;
  readonly states: number;
  /** A label moves only within its set. Every state is in one set. */
  readonly exchangeable: readonly (readonly number[])[];
  /** parameters[state][parameter][draw]. */
  readonly parameters?: readonly (readonly Float64Array[])[];
  /** The draw of highest posterior density, where that is known. */
  readonly best?: number;
  readonly probabilities?: Classification;
  readonly random: Random;
}

/** P(z_i = k | parameters, y), one draw at a time. */
export interface Classification {
  readonly observations: number;
  /** Entry i × K + k. The next call may overwrite it. */
  of(draw: number): Float64Array;
}

export interface Solution {
  readonly permutations: readonly Permutation[];
  /** What was done, in a sentence or two. */
  readonly description: string;
  /** For each state, the share of draws in which its label is in doubt, if the method has found that on its way. */
  readonly ambiguity?: readonly number[];
}
