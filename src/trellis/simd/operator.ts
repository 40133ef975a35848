/** What a kind of transitions offers once it is laid out for its kernels. */
import type { Address } from "./module.js";

/** The passes over a table `alpha` that has a padded row for each step. */
export interface Operator {
  /** Whether the emission factors are to be written to the rows themselves. */
  readonly inPlace: boolean;
  /** The log of what the layout divided out of the likelihood. */
  readonly logScale: number;
  /** Filters the next block of steps. False if scaled probabilities cannot be trusted here. */
  filter(alpha: Address, from: number, to: number, factors: Address): boolean;
  sample(alpha: Address, path: Address): void;
  /** Also writes the expected uses of each edge. */
  smooth(alpha: Address, edgeCounts?: Float64Array): void;
}
