/** Which statistics of a predictive check the model misses, and in what order. */
import { mean, variance } from "../../diagnostics/chains.js";
import { ALL_PAIRS } from "./association.js";
import type { Interval } from "./predicted.js";

export interface CheckedStatistic extends Interval {
  readonly observed: number;
  /** The share of replicates above the observed value, with ties counted as half. Near 0 or 1, the model misses it. */
  readonly pValue: number;
  /** Its value in each replicate where it is finite. */
  readonly replicated: number[];
}

type Entry = [name: string, found: CheckedStatistic];

const EXTREME = 0.01;
/** A single column has about this many at most. */
export const FEW_STATISTICS = 21;
/** Among more, this is the most probability with which a true model is found to miss any. */
const FAMILY_ERROR = 0.05;

const tailOf = ({ pValue }: CheckedStatistic): number => Math.min(pValue, 1 - pValue);

/** Whether replicates seldom lie beyond the observed value. */
export function isExtreme(found: CheckedStatistic): boolean {
  return tailOf(found) < EXTREME;
}

/** How many sds a value lies from the mean, when the data count as one more replicate. */
function distanceUnder({ replicated, observed }: CheckedStatistic): (value: number) => number {
  const all = Float64Array.from([...replicated, observed]);
  const [centre, sd] = [mean(all), Math.sqrt(variance(all))];
  return (value) => Math.abs(value - centre) / sd || 0;
}

/** By p-value and then, since many may share one of 0, by distance. */
export function worstFirst(statistics: Readonly<Record<string, CheckedStatistic>>): Entry[] {
  return Object.entries(statistics)
    .map((entry) => ({ entry, tail: tailOf(entry[1]), distance: distanceUnder(entry[1])(entry[1].observed) }))
    .sort((a, b) => (Math.abs(a.tail - b.tail) > 1e-12 ? a.tail - b.tail : b.distance - a.distance))
    .map(({ entry }) => entry);
}

/**
 * Of many statistics some are extreme by chance. These, worst first, are the extreme ones that also lie further out than
 * the furthest statistic of nearly every replicate. The one that sums up all the pairs is a single test, and need only
 * be extreme. `measured` holds the statistics of each replicate.
 */
export function missedAmongMany(
  statistics: Readonly<Record<string, CheckedStatistic>>,
  measured: readonly Readonly<Record<string, number>>[],
): string[] {
  const ranked = worstFirst(statistics).map(([name, found]) => ({ name, found, distance: distanceUnder(found) }));
  const furthest = measured.map((own) =>
    ranked.reduce((most, { name, distance }) => Math.max(most, distance(own[name])), 0),
  );
  const shareBeyond = (distance: number): number =>
    (1 + furthest.filter((other) => other >= distance).length) / (1 + furthest.length);
  return ranked
    .filter(
      ({ name, found, distance }) =>
        isExtreme(found) && (name === ALL_PAIRS || shareBeyond(distance(found.observed)) <= FAMILY_ERROR),
    )
    .map(({ name }) => name);
}
