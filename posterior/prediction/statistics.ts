/** The statistics that a predictive check compares by default, chosen by the kind of the data. */
import type { Observation } from "../../models/families/family.js";
import { spreadOf } from "../../models/families/observations.js";
import type { Layout } from "../../models/hidden/layout.js";
import { type Series, seriesOf } from "../../models/hidden/series.js";
import type { Structure } from "../../models/hidden/structure.js";
import { isList } from "../../src/errors.js";
import { range } from "../../src/numerics/arrays.js";
import { circularMean } from "../../src/numerics/circle.js";
import { once } from "../../src/numerics/once.js";
import { associations } from "./association.js";
import { isBlank } from "./blank.js";

/** Gives named numbers for a data set: an array for each column, in the order of y and with its missing values. */
export type Statistics = (y: readonly (readonly Observation[])[]) => Record<string, number>;

type OfColumn = (y: readonly Observation[]) => Record<string, number>;

/** More would bury the rest of the table. */
const MOST_SYMBOLS = 20;

/** Those of each column that has any values, with its name in front, and then the associations between the columns. */
export function defaultStatistics(structure: Structure): Statistics {
  const all = seriesOf(structure);
  const neighbours = once(() => neighboursIn(structure.layout));
  const measures = all.map((series): OfColumn => {
    const isOrdered = structure.process.isSequential || Boolean(series.components.lags);
    return Array.from(series.y).every(isBlank) ? () => ({}) : columnStatistics(series, isOrdered ? neighbours() : []);
  });
  if (all[0].name === undefined) return ([y]) => measures[0](y);
  const between = associations(all);
  return (y) =>
    Object.fromEntries([
      ...measures.flatMap((measure, c) =>
        Object.entries(measure(y[c])).map(([name, value]) => [`${all[c].name}: ${name}`, value]),
      ),
      ...between(y),
    ]);
}

/** The positions of each observation but a sequence's first, after that of the one before it. */
function neighboursIn({ positions, previous }: Layout): number[][] {
  return range(positions.length)
    .map((position) => [previous(position), position])
    .filter(([before]) => before >= 0);
}

function columnStatistics({ y, components }: Series, neighbours: readonly number[][]): OfColumn {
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
    return {
      ...(components.isCircular ? angleStatistics : numberStatistics)(series, neighbours),
      ...((areCounts || components.isZeroInflated) && { "share of zeros": zeros }),
    };
  };
}

/** None of them has a seam, as the mean direction would. */
function angleStatistics(series: Float64Array, neighbours: readonly number[][]): Record<string, number> {
  const centre = circularMean(series);
  const meanOf = (term: (angle: number) => number): number => spreadOf(series.map(term)).mean;
  const changes = spreadOf(
    Float64Array.from(neighbours, ([before, after]) => Math.cos(series[after] - series[before])),
  );
  return {
    "mean cosine": meanOf(Math.cos),
    "mean sine": meanOf(Math.sin),
    "resultant length": meanOf((angle) => Math.cos(angle - centre)),
    "circular skewness": meanOf((angle) => Math.sin(2 * (angle - centre))),
    "circular kurtosis": meanOf((angle) => Math.cos(2 * (angle - centre))),
    ...(changes.count > 0 && { "mean cosine of change": changes.mean }),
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
