/** A hidden-state model is made of parts: a process, and a family for each column. Each has parameters of its own. */
import type { Conditional } from "./conditional.js";
import type { Field } from "./field.js";
import type { Scan } from "./scan.js";

/** What every part declares. `Statistics` are all that it needs to know of the hidden path and the data. */
export interface Part<Parameters = unknown, Statistics = unknown> {
  readonly fields: readonly Field[];
  /** The Gibbs update of each field, under its name, in the order in which they run. */
  readonly conditionals: Readonly<Record<string, Conditional<Parameters, Statistics>>>;
  /**
   * The partial derivatives of the log-likelihood of the statistics, in each field as the state holds it. Under expected
   * statistics they are those of the likelihood with the states summed out (Fisher's identity).
   */
  gradient?(parameters: Parameters, statistics: Statistics): Partial<Parameters>;
  /** The densities of its conjugate updates. */
  scan?(): Scan<Parameters, Statistics>;
}
