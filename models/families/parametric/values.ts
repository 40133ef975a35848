/** Reads the observations of a family that is given by its distribution, and names one that lies outside its range. */
import { InputError, isList } from "../../../src/errors.js";
import { arrayOf } from "../../../src/numerics/arrays.js";
import { TURN } from "../../../src/numerics/circle.js";
import type { Random } from "../../../src/random.js";
import type { Observations } from "../family.js";
import { isAbsent, readNumbers, realFeatures, regressionFeature, spreadOf, unfitObservation } from "../observations.js";
import type { Range } from "./law.js";

/** Leaves room for an angle of 2π that was rounded up. */
const LARGEST_ANGLE = 1.01 * TURN;

/** A column for each coordinate, with NaN where the observation is missing. */
export function readValues(family: string, range: Range, y: Observations, positions: Int32Array): Float64Array[] {
  const { size, lower, upper, isInteger, isCircular, excluded } = range;
  if (size !== undefined) return readVectors(family, size, y, positions);
  const values = readNumbers(family, y, positions);
  const isOutside = (value: number): boolean =>
    isCircular
      ? Math.abs(value) > LARGEST_ANGLE
      : value < lower ||
        value > upper ||
        excluded.includes(value) ||
        (isInteger && value % 1 !== 0 && !Number.isNaN(value));
  const step = values.findIndex(isOutside);
  if (step < 0) return [values];
  const { message } = unfitObservation(family, describeRange(range), y, positions[step]);
  if (isCircular) throw new InputError(`${message} Multiply degrees by Math.PI / 180.`);
  const advice = ` To give exact zeros a probability of their own, use family.zeroInflated(family.${family}(…)).`;
  throw new InputError(values[step] === 0 ? message + advice : message);
}

function describeRange({ lower, upper, isInteger, isCircular, excluded }: Range): string {
  if (isCircular) return "angles in radians, from −π to π or from 0 to 2π";
  const bounds = [
    ...(lower > -Infinity ? [`${excluded.includes(lower) ? "above" : "of at least"} ${lower}`] : []),
    ...(upper < Infinity
      ? [`${excluded.includes(upper) ? "below" : lower > -Infinity ? "at most" : "of at most"} ${upper}`]
      : []),
  ];
  return `${isInteger ? "whole numbers" : "numbers"} ${bounds.join(" and ")}`.trim();
}

function readVectors(family: string, size: number, y: Observations, positions: Int32Array): Float64Array[] {
  const columns = arrayOf(size, () => new Float64Array(positions.length).fill(Number.NaN));
  positions.forEach((position, step) => {
    const row = isList(y[position]) ? Array.from(y[position] as ArrayLike<number>) : [y[position] as number];
    if (row.every(isAbsent)) return;
    if (row.length !== size || !row.every(Number.isFinite))
      throw unfitObservation(family, `vectors of ${size} numbers, which are whole or wholly missing`, y, position);
    for (const [d, value] of row.entries()) columns[d][step] = value;
  });
  return columns;
}

/** The values on the scale on which a state's are nearest to normal: their logarithms, if they are all positive. */
export function onEvenScale({ lower, isInteger }: Range, values: Float64Array): Float64Array {
  if (lower !== 0) return values;
  return isInteger ? values.map(Math.sqrt) : values.includes(0) ? values : values.map(Math.log);
}

/** See `Observed.features`. */
export function featuresOf(
  range: Range,
  ys: readonly Float64Array[],
  covariates: readonly Float64Array[],
  random: Random,
): Float64Array[] {
  if (ys.length > 1) return [...ys];
  if (range.isCircular) return [ys[0].map(Math.cos), ys[0].map(Math.sin)];
  const values = onEvenScale(range, ys[0]);
  return covariates.length > 0
    ? [regressionFeature([...covariates, values], random)]
    : realFeatures(values, spreadOf(values), random);
}
