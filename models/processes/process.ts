/** The law of the hidden path: the half of a hidden-state model that its emission family leaves open. */

import type { Random } from "../../src/random.js";
import type { TransitionCounts } from "../../src/trellis/counts.js";
import type { Path, Transitions } from "../../src/trellis/transitions.js";
import type { Layout } from "../hidden/layout.js";
import type { Replaceable } from "../parameters/covariates.js";
import type { Part } from "../parameters/part.js";

/** The counts of a path, or their expectations. */
export interface PathCounts extends TransitionCounts {
  /** At code × K + k: the steps with that code of `stepWeights` that are in state k. */
  readonly weighted?: Float64Array;
}

/** A factor in the law of the path for each state at some steps, such as weights or starts that depend on covariates. */
export interface StepWeights<Parameters> {
  /** For each step, its row of the table. */
  readonly codes: Int32Array;
  readonly rows: number;
  /** The logarithms of the factors, at code × K + k. */
  logTable(parameters: Parameters): Float64Array;
}

export interface Process<Parameters = unknown> extends Part<Parameters, PathCounts> {
  readonly states: number;
  /** The state of each node, if the trellis has nodes other than the states themselves. */
  readonly stateOf?: Int32Array;
  /** Whether the order of the observations matters. */
  readonly isSequential: boolean;
  /** What the user should know about how it was set up. */
  readonly notes?: readonly string[];
  transitions(parameters: Parameters): Transitions;
  readonly stepWeights?: StepWeights<Parameters>;
  /** Set if it depends on covariates. */
  readonly covariates?: Replaceable<Process<Parameters>>;
  /** The same process on the steps of a layout, if it differs from step to step. Only the result can be used on them. */
  on?(layout: Layout): Process<Parameters>;
  /** The M step of EM. */
  maximise(parameters: Parameters, counts: PathCounts): Parameters;
  /** Parameters that roughly suit a guessed path of states, and rule nothing out that the prior allows. */
  guess(parameters: Parameters, path: Path, ends: Int32Array): Parameters;
  /** Draws the states of one sequence from the prior, which begins at the step `start`. */
  simulate(parameters: Parameters, out: Path, random: Random, start?: number): void;
  readonly sparsity?: Sparsity<Parameters>;
  /** If the states are the leaves of a tree, its branching at each level. */
  readonly tree?: readonly number[];
  /** A simpler process that this one contains, whose fit is a warm start, and how its parameters carry over. */
  readonly simpler?: { readonly process: Process<Parameters>; lift(parameters: Parameters): Parameters };
}

/** What prior tempering needs of a process whose probabilities all have Dirichlet priors or are fixed. */
export interface Sparsity<Parameters> {
  /** The least concentration that is not a structural zero; Infinity if everything is fixed. */
  readonly sparsest: number;
  /** The same process with each smaller concentration raised to `floor`. */
  raisedTo(floor: number): Process<Parameters>;
  /** Draws the probabilities given the counts of a path, whatever they were before. */
  propose(counts: TransitionCounts, random: Random): Partial<Parameters>;
  /** log p(path, parameters), less the log density with which `propose` draws those parameters. */
  logWeight(parameters: Parameters, counts: TransitionCounts): number;
}
