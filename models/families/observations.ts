/** Reads a user's observations for a family, and names the one that does not fit. */
import { InputError, show } from "../../src/errors.js";
import { describeObservation } from "../../src/provenance.js";
import type { Random } from "../../src/random.js";
import type { Observations } from "./family.js";

export function isAbsent(value: unknown): boolean {
  return value === null || value === undefined || Number.isNaN(value);
}

export function unfitObservation(family: string, needs: string, y: Observations, position: number): InputError {
  return new InputError(
    `family.${family} needs ${needs}, but ${describeObservation(y, position)} is ${show(y[position])}.`,
  );
}

/** The chosen observations, or all of them, with NaN for the missing. */
export function readNumbers(family: string, y: Observations, positions?: Int32Array): Float64Array {
  const numbers = new Float64Array((positions ?? y).length);
  for (let step = 0; step < numbers.length; step++) {
    const position = positions ? positions[step] : step;
    const value = y[position];
    if (Number.isFinite(value) || typeof value === "boolean") numbers[step] = Number(value);
    else if (isAbsent(value)) numbers[step] = Number.NaN;
    else throw unfitObservation(family, typeof value === "number" ? "finite numbers" : "numbers", y, position);
  }
  return numbers;
}

export function readCounts(family: string, y: Observations, positions?: Int32Array): Float64Array {
  const counts = readNumbers(family, y, positions);
  const step = counts.findIndex((count) => count < 0 || !(Number.isSafeInteger(count) || Number.isNaN(count)));
  if (step >= 0) throw unfitObservation(family, "whole numbers of at least 0", y, positions ? positions[step] : step);
  return counts;
}

export interface Spread {
  readonly count: number;
  readonly least: number;
  readonly greatest: number;
  readonly mean: number;
  readonly variance: number;
}

/** Describes the values that are not missing. */
export function spreadOf(values: Float64Array): Spread {
  let [count, least, greatest, mean, scatter] = [0, Infinity, -Infinity, 0, 0];
  for (let index = 0; index < values.length; index++) {
    const value = values[index];
    if (Number.isNaN(value)) continue;
    least = Math.min(least, value);
    greatest = Math.max(greatest, value);
    const deviation = value - mean;
    mean += deviation / ++count;
    scatter += deviation * (value - mean);
  }
  return { count, least, greatest, mean, variance: count > 0 ? scatter / count : 0 };
}

/** The observed numbers of a column, for default priors to be scaled to. */
export interface DataSummary {
  readonly count: number;
  readonly least: number;
  readonly greatest: number;
  readonly mean: number;
  readonly sd: number;
  /** Of the logarithms of those that are positive. */
  readonly logMean: number;
  readonly logSd: number;
}

/** Whatever is not a finite number is passed over. With no numbers, all but the count are NaN. */
export function summaryOf(y: Observations): DataSummary {
  const values = Float64Array.from(y, (value) =>
    Number.isFinite(value) || typeof value === "boolean" ? Number(value) : Number.NaN,
  );
  const [plain, logs] = [values, values.map((value) => (value > 0 ? Math.log(value) : Number.NaN))].map((own) => {
    const { count, least, greatest, mean, variance } = spreadOf(own);
    return count > 0
      ? { count, least, greatest, mean, sd: Math.sqrt(variance) }
      : { count, least: Number.NaN, greatest: Number.NaN, mean: Number.NaN, sd: Number.NaN };
  });
  return { ...plain, logMean: logs.mean, logSd: logs.sd };
}

/** Numbers in order of size, then text by code unit: the order must not depend on the machine's locale. */
export function sortedSymbols<Letter>(letters: readonly Letter[]): Letter[] {
  const size = (letter: Letter): number => (Number.isFinite(Number(letter)) ? Number(letter) : Number.MAX_VALUE);
  return letters.toSorted((a, b) => size(a) - size(b) || (String(a) < String(b) ? -1 : 1));
}

/** The midrange and range to which default priors are scaled. `remedy` says which priors to give if there are none. */
export function priorScale(
  family: string,
  { count, least, greatest }: Spread,
  remedy: string,
): { centre: number; range: number } {
  const range = greatest - least;
  if (range > 1e-140 && range < 1e140) return { centre: least + range / 2, range };
  const cause =
    count === 0
      ? "there are no observed values"
      : range === 0
        ? `every observed value is ${least}`
        : `their range, ${range}, is too extreme to square; rescale them`;
  throw new InputError(
    `family.${family} scales its default priors to the data, but ${cause}. Give priors for ${remedy}.`,
  );
}

/** What to cluster real numbers by. States may differ in their spread alone, as calm and volatile markets do. */
export function realFeatures(values: Float64Array, { mean }: Spread, random: Random): Float64Array[] {
  return [random.uniform() < 0.8 ? values : values.map((value) => Math.abs(value - mean))];
}

/** What to cluster the last column by. States may differ in level, in the slope on some other, or in the spread about that. */
export function regressionFeature(columns: readonly Float64Array[], random: Random): Float64Array {
  const y = columns[columns.length - 1];
  const x = columns[random.integer(columns.length - 1)];
  const [ofX, ofY] = [spreadOf(x), spreadOf(y)];
  const products = y.map((value, t) => (value - ofY.mean) * (x[t] - ofX.mean));
  const slope = spreadOf(products).mean / ofX.variance || 0;
  const residuals = y.map((value, t) => value - ofY.mean - slope * (x[t] - ofX.mean));
  const tilts = residuals.map((residual, t) => residual * Math.sign(x[t] - ofX.mean));
  return [y, residuals, tilts, residuals.map(Math.abs)][random.integer(4)];
}

export function defaultPriorNotes(names: readonly string[]): string[] {
  if (names.length === 0) return [];
  return [
    `The default prior${names.length > 1 ? "s" : ""} of ${names.join(" and ")} ${names.length > 1 ? "were" : "was"} scaled to the data.`,
  ];
}

/** The default variance floor of EM, as a share of the variance of all the data. */
export const RELATIVE_VARIANCE_FLOOR = 1e-6;
