/** What a model can offer to parallel tempering: easier versions of itself, with the same states. */
import type { Model } from "./model.js";
import type { Random } from "./random.js";

export interface Tempering<State> {
  /** The model whose likelihood is flattened by `power`, from 0 to 1, with Gibbs updates that follow suit. */
  likelihood(power: number): Rung<State>;
  /** Absent if the hidden states have no Dirichlet prior. */
  readonly prior?: {
    /** The least concentration that is not a structural zero. */
    readonly sparsest: number;
    /** The model in which each smaller concentration is raised to `floor`. */
    raisedTo(floor: number): Rung<State>;
  };
}

/** One target of a ladder, and how it takes in a state from another. */
export interface Rung<State> {
  readonly model: Model<State>;
  /**
   * The log density by which swaps are judged. It may leave out what all rungs have in common, and what `propose`
   * or `settle` draws again is divided out of it.
   */
  logWeight(state: State): number;
  /** Draws part of a state again, before its swap is judged. It leaves `state` as it is. */
  propose?(state: State, random: Random): State;
  /** Draws part of a state again from its conditional, after its swap was accepted. */
  settle?(state: State, random: Random): State;
}
