/** Lays out a regression's observations as columns: the response, earlier responses, and the regressors. */
import { InputError, isList, show } from "../../../src/errors.js";
import { arrayOf } from "../../../src/numerics/arrays.js";
import { describeObservation } from "../../../src/provenance.js";
import type { Covariates, Observations, Previous } from "../family.js";
import { isAbsent, readNumbers } from "../observations.js";

export interface Design {
  /** "regression" or "autoregression", for messages. */
  readonly family: string;
  readonly lags: number;
  /** The number of regressors in each row of `x`. */
  readonly width: number;
  readonly x?: Covariates;
}

export function widthOf(family: string, x: Covariates, declared?: number): number {
  if (!isList(x))
    throw new InputError(
      `x in family.${family} takes a number or a row of numbers for each observation, such as data.numbers("dose") ` +
        `or data.matrix("dose", "age"), but got ${show(x)}.`,
    );
  const first = Array.from(x).find((row) => !isAbsent(row));
  return declared ?? (isList(first) ? first.length : 1);
}

/** The regressors of the observation at `position`. */
export function regressorsAt({ family, width, x }: Design, position: number): number[] {
  if (!x) return [];
  const given = x[position];
  const row = isList(given) ? Array.from(given as ArrayLike<number>) : [given as number];
  if (row.length === width && row.every(Number.isFinite)) return row;
  const where = position < x.length ? describeObservation(x, position) : `observation ${position + 1}`;
  throw new InputError(`family.${family} needs ${width} finite number(s) in x for ${where}, but has ${show(given)}.`);
}

/**
 * One series for each earlier response, each regressor and last the response. A step is NaN throughout if its response
 * or one of those before it is missing: the likelihood is conditional on the first values of each unbroken run.
 */
export function readDesign(design: Design, y: Observations, positions: Int32Array, previous: Previous): Float64Array[] {
  const { family, lags, width } = design;
  const series = [readNumbers(family, y, positions)];
  for (let lag = 1, earlier = positions; lag <= lags; lag++) {
    const before = earlier.map((position) => (position < 0 ? -1 : previous(position)));
    // Position -1 of an array is undefined, which reads as missing.
    series.push(readNumbers(family, y, before));
    earlier = before;
  }
  const columns = [...series.slice(1), ...arrayOf(width, () => new Float64Array(positions.length)), series[0]];
  positions.forEach((position, step) => {
    if (series.some((values) => Number.isNaN(values[step]))) for (const column of columns) column[step] = Number.NaN;
    else for (const [j, value] of regressorsAt(design, position).entries()) columns[lags + j][step] = value;
  });
  return columns;
}
