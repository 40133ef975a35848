/** A Gibbs update of one field, given the sufficient statistics of the hidden path. */
import type { UpdateContext } from "../../src/model.js";

export type { UpdateContext };

export interface Conditional<Parameters, Statistics> {
  /** "conjugate", "slice" or "metropolis", for the run to print. */
  readonly method: string;
  /** Set if it passes over the observations many times, so that a move with the states summed out may pay. */
  readonly isCostly?: boolean;
  /** Returns the new values, and leaves `parameters` as they are. */
  draw(parameters: Parameters, statistics: Statistics, context: UpdateContext): Partial<Parameters>;
}
