/** The law of the hidden path: the half of a hidden-state model that its emission family leaves open. */
import type { Random } from "../../src/random.js";
import type { TransitionCounts } from "../../src/trellis/counts.js";
import type { Path, Transitions } from "../../src/trellis/transitions.js";
import type { Conditional } from "../parameters/conditional.js";
import type { Field } from "../parameters/field.js";

export interface Process<Parameters = unknown> {
  readonly states: number;
  /** The state of each node, if the trellis has nodes other than the states themselves. */
  readonly stateOf?: Int32Array;
  /** Whether the order of the observations matters. */
  readonly isSequential: boolean;
  readonly fields: readonly Field[];
  /** What the user should know about how it was set up. */
  readonly notes?: readonly string[];
  transitions(parameters: Parameters): Transitions;
  /** The Gibbs update of each field, under its name, in the order in which they run. */
  readonly conditionals: Readonly<Record<string, Conditional<Parameters, TransitionCounts>>>;
  /** The M step of EM. */
  maximise(parameters: Parameters, counts: TransitionCounts): Parameters;
  /** Parameters that roughly suit a guessed path of states, and rule nothing out that the prior allows. */
  guess(parameters: Parameters, path: Path, ends: Int32Array): Parameters;
  /** Draws the states of one sequence from the prior. */
  simulate(parameters: Parameters, out: Path, random: Random): void;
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
