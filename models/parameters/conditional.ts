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

/** The same updates for an owner whose statistics hold theirs. */
export function conditionalsThrough<Parameters, Own, Outer>(
  conditionals: Readonly<Record<string, Conditional<Parameters, Own>>>,
  statisticsIn: (outer: Outer) => Own,
): Record<string, Conditional<Parameters, Outer>> {
  const entries = Object.entries(conditionals).map(([name, own]): [string, Conditional<Parameters, Outer>] => [
    name,
    { ...own, draw: (parameters, outer, context) => own.draw(parameters, statisticsIn(outer), context) },
  ]);
  return Object.fromEntries(entries);
}
