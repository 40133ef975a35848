/** The states that are to be relabelled, and their parameters. Draws and states count from 0. */
import type { Circular } from "../../src/numerics/circle.js";

/** Old state permutation[k] is renamed k. */
export type Permutation = readonly number[];

export interface Shape {
  readonly draws: number;
  readonly states: number;
  /** A label moves only within its set. Every state is in one set. */
  readonly exchangeable: readonly (readonly number[])[];
  /** If the states are the leaves of a tree, its branching at each level. Siblings move only with their subtrees. */
  readonly tree?: readonly number[];
}

/** Each state's own parameters. */
export interface StateParameters {
  /** values[state][parameter][draw]. */
  readonly values: readonly (readonly Float64Array[])[];
  /** Without the state's index: `mean`, or `mean[2]` for the second entry of a vector. */
  readonly names: readonly string[];
  /** The parameters that are angles. Their values are from −π to π. */
  readonly isCircular?: Circular;
}
