/** Simulated values of one observation, summed up according to their kind. */
import { mean, variance } from "../../diagnostics/chains.js";
import type { Components, Observation } from "../../models/families/family.js";
import { InputError, isList, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { circularMean, wrapAngle } from "../../src/numerics/circle.js";

export interface Interval {
  readonly mean: number;
  readonly sd: number;
  /** The ends of the central interval. They and the median are values that occurred, so counts stay whole. */
  readonly lower: number;
  readonly median: number;
  readonly upper: number;
}

/**
 * An interval for a number, `coordinates` for a vector, and `probabilities` for a symbol. An angle has its circular mean,
 * and the rest is measured within half a turn of that, so an end of its interval may lie beyond ±π.
 */
export interface Predicted extends Partial<Interval> {
  readonly coordinates?: Interval[];
  readonly probabilities?: Record<string, number>;
  /** For a zero-inflated family, the probability of exactly 0. */
  readonly zero?: number;
}

export function checkLevel(level: unknown = 0.9): number {
  if (typeof level === "number" && level > 0 && level < 1) return level;
  throw new InputError(`level must be a probability between 0 and 1, such as 0.9, but is ${show(level)}.`);
}

export function intervalOf(values: ArrayLike<number>, level: number): Interval {
  const sorted = Float64Array.from(values).sort();
  const quantile = (p: number): number => sorted[Math.max(Math.ceil(p * sorted.length - 1e-9) - 1, 0)];
  // Such as the observed part of a vector, which rounding in a sum should not blur.
  const isKnown = sorted[0] === sorted.at(-1);
  return {
    mean: isKnown ? sorted[0] : mean(sorted),
    sd: isKnown ? 0 : Math.sqrt(variance(sorted)),
    lower: quantile((1 - level) / 2),
    median: quantile(0.5),
    upper: quantile((1 + level) / 2),
  };
}

function arcOf(angles: readonly number[], level: number): Interval {
  const centre = circularMean(angles);
  const near = angles.map((angle) => wrapAngle(angle, centre));
  return { ...intervalOf(near, level), mean: centre };
}

export function predictedFrom(
  values: readonly Observation[],
  level: number,
  { alphabet, isCircular, isZeroInflated }: Pick<Components, "alphabet" | "isCircular" | "isZeroInflated">,
): Predicted {
  if (alphabet) {
    const counts = new Map(alphabet.map((letter) => [String(letter), 0]));
    for (const value of values) counts.set(String(value), (counts.get(String(value)) ?? 0) + 1);
    return { probabilities: Object.fromEntries([...counts].map(([letter, count]) => [letter, count / values.length])) };
  }
  const [first] = values;
  if (!isList(first))
    return {
      ...(isCircular ? arcOf : intervalOf)(values as number[], level),
      ...(isZeroInflated && { zero: values.filter((value) => value === 0).length / values.length }),
    };
  const coordinate = (d: number): number[] => (values as number[][]).map((vector) => vector[d]);
  return { coordinates: arrayOf(first.length, (d) => intervalOf(coordinate(d), level)) };
}

/** An explosive autoregression, or a very wide prior, can overflow. */
export function overflowWarnings(predictions: readonly Predicted[]): string[] {
  const intervals = predictions.flatMap((own): Predicted[] => own.coordinates ?? [own]);
  return intervals.some(({ sd = 0 }) => !Number.isFinite(sd))
    ? [
        "Some simulated values overflowed, so their mean and sd are undefined. Look less far ahead, or tighten the priors.",
      ]
    : [];
}
