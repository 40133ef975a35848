/** The statistics that a predictive check compares by default, chosen by the kind of the data. */
import type { Observation } from "../../models/families/family.js";
import { spreadOf } from "../../models/families/observations.js";
import type { Structure } from "../../models/hidden/structure.js";
import { isList } from "../../src/errors.js";
import { range } from "../../src/numerics/arrays.js";
import { isBlank } from "./blank.js";

/** Gives named numbers for a data set, which is in the order of y and has its missing values. */
export type Statistics = (y: readonly Observation[]) => Record<string, number>;

/** More would bury the rest of the table. */
const MOST_SYMBOLS = 20;

export function defaultStatistics({ y, components, process, layout }: Structure): Statistics {
  const isOrdered = process.isSequential || Boolean(components.lags);
  const pairs = isOrdered ? range(y.length).map((position) => [layout.previous(position), position]) : [];
  const neighbours = pairs.filter(([before]) => before >= 0);
  if (components.alphabet) {
    const letters = components.alphabet.slice(0, MOST_SYMBOLS).map(String);
    return (data) => symbolStatistics(data, letters, neighbours);
  }
  const values = Array.from(y).filter((value) => !isBlank(value));
  const [first] = values;
  if (isList(first))
    return (data) =>
      Object.fromEntries(
        range(first.length).flatMap((d) => {
          const series = Float64Array.from(data, (row) => (isList(row) ? Number(row[d] ?? Number.NaN) : Number.NaN));
          return Object.entries(numberStatistics(series, neighbours)).map(([name, value]) => [
            `${name}[${d + 1}]`,
            value,
          ]);
        }),
      );
  const areCounts = values.every((value) => Number.isInteger(Number(value))) && values.some((value) => !value);
  return (data) => {
    const series = Float64Array.from(data, (value) => (isBlank(value) ? Number.NaN : Number(value)));
    const zeros = series.filter((value) => value === 0).length / values.length;
    return { ...numberStatistics(series, neighbours), ...(areCounts && { "share of zeros": zeros }) };
  };
}

function numberStatistics(series: Float64Array, neighbours: readonly number[][]): Record<string, number> {
  const { count, mean, variance, least, greatest } = spreadOf(series);
  const scores = standardised(series);
  const moment = (power: number): number => scores.reduce((total, z) => total + z ** power, 0) / count;
  const autocorrelation = (z: Float64Array): number =>
    neighbours.reduce((total, [before, after]) => total + z[before] * z[after], 0) / count;
  return {
    mean,
    sd: Math.sqrt(variance),
    minimum: least,
    maximum: greatest,
    skewness: moment(3),
    kurtosis: moment(4),
    ...(neighbours.length > 0 && {
      autocorrelation: autocorrelation(scores),
      // Calm and volatile spells show here, though the values themselves may be uncorrelated.
      "autocorrelation of spread": autocorrelation(standardised(series.map((value) => Math.abs(value - mean)))),
    }),
  };
}

/** 0 where a value is missing, or all are equal. */
function standardised(series: Float64Array): Float64Array {
  const { mean, variance } = spreadOf(series);
  const sd = Math.sqrt(variance);
  return series.map((value) => (value - mean) / sd || 0);
}

function symbolStatistics(
  data: readonly Observation[],
  letters: readonly string[],
  neighbours: readonly number[][],
): Record<string, number> {
  const texts = data.map((value) => (isBlank(value) ? undefined : String(value)));
  const seen = texts.filter((text) => text !== undefined);
  const whole = neighbours.filter(([before, after]) => texts[before] !== undefined && texts[after] !== undefined);
  const repeats = whole.filter(([before, after]) => texts[before] === texts[after]);
  return {
    ...Object.fromEntries(
      letters.map((letter) => [`share of ${letter}`, seen.filter((text) => text === letter).length / seen.length]),
    ),
    ...(whole.length > 0 && { "share of repeats": repeats.length / whole.length }),
  };
}
