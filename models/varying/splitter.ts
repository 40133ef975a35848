/** How some of a state's own parameters are divided between two states. */
import type { Random } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";
import type { Field } from "../parameters/field.js";

/** One state's entry of each of a splitter's fields. */
export type Entries = readonly Value[];

/** `share` is the part of the whole state's weight that goes to the first. Both Jacobians are those of the split. */
export interface Splitter {
  readonly fields: readonly Field[];
  /** The auxiliary values of a split, and their density. */
  draw(random: Random, share: number): number[];
  logDensity(drawn: readonly number[], share: number): number;
  split(
    whole: Entries,
    share: number,
    drawn: readonly number[],
  ): { first: Entries; second: Entries; logJacobian: number };
  merge(first: Entries, second: Entries, share: number): { whole: Entries; drawn: number[]; logJacobian: number };
  /** The squared distance between two states. A pair at 1 or less is a plausible one to merge. */
  separation(first: Entries, second: Entries): number;
}
