/** The data of a hidden-state model, a row for each observation. New data are another frame. */
import { arrayOf } from "../../src/numerics/arrays.js";
import { withOriginsOf } from "../../src/provenance.js";
import type { Observations } from "../families/family.js";
import { mapCovariates, type NamedCovariates } from "../parameters/covariates.js";
import type { KnownStates } from "./known.js";

/** Columns of observations by name. */
export type Columns = Readonly<Record<string, Observations>>;

/** All its arrays have one length. */
export interface Frame {
  /** The observations of each column. A plain `y` is the only one. */
  readonly y: readonly Observations[];
  readonly covariates: NamedCovariates;
  readonly known?: KnownStates;
}

/** The rows at these positions, in their order. */
export function selectRows({ y, covariates, known }: Frame, positions: ArrayLike<number>): Frame {
  const select = <Item>(values: ArrayLike<Item>): Item[] =>
    withOriginsOf(
      arrayOf(positions.length, (row) => values[positions[row]]),
      (row) => [values, positions[row]],
    );
  return { y: y.map(select), covariates: mapCovariates(covariates, select), known: known && select(known) };
}

/** The rows of one frame, and then those of another with the same columns. */
export function joinFrames(first: Frame, second: Frame): Frame {
  const { length } = first.y[0];
  const join = <Item>(a: ArrayLike<Item> = [], b: ArrayLike<Item> = []): Item[] =>
    withOriginsOf(
      arrayOf(length + second.y[0].length, (row) => (row < length ? a[row] : b[row - length])),
      (row) => (row < length ? [a, row] : [b, row - length]),
    );
  return {
    y: first.y.map((values, column) => join(values, second.y[column])),
    covariates: mapCovariates(first.covariates, (values, key) => join(values, second.covariates[key])),
    known: (first.known ?? second.known) && join(first.known, second.known),
  };
}
