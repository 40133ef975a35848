/** A Gibbs update of one field, given the sufficient statistics of the hidden path. */
import type { StepContext } from "../../src/kernel.js";

export type UpdateContext = Pick<StepContext, "random" | "record">;

export interface Conditional<Parameters, Statistics> {
  /** "conjugate", "slice" or "metropolis", for the run to print. */
  readonly method: string;
  /** Returns the new values, and leaves `parameters` as they are. */
  draw(parameters: Parameters, statistics: Statistics, context: UpdateContext): Partial<Parameters>;
}
