/**
 * The levels of a ladder, and their tuning in warm-up. Summed over neighbours, the rates of rejected swaps estimate a
 * barrier that hardly depends on the levels; round trips are most frequent for their cost when each pair has an equal
 * share of it and rejects half of its swaps (Syed, Bouchard-Côté, Deligiannidis and Doucet 2022).
 */
import { arrayOf, sum } from "../../src/numerics/arrays.js";

/** The swaps that one pair of neighbours has tried since the ladder last changed. */
export interface PairRecord {
  tried: number;
  /** The sum of their probabilities of rejection. */
  rejected: number;
  wasLastAccepted?: boolean;
}

export const FIRST_RUNGS = 6;
export const MOST_TUNED_RUNGS = 32;
const RUNGS_PER_BARRIER = 2;
/** Keeps the levels apart where every swap was accepted. */
const LEAST_REJECTION = 0.01;

export function geometricLadder(coldest: number, hottest: number, rungs: number): number[] {
  return arrayOf(rungs, (rung) => between(coldest, hottest, rung / (rungs - 1)));
}

export function emptyRecords(levels: readonly number[]): PairRecord[] {
  return levels.slice(1).map(() => ({ tried: 0, rejected: 0 }));
}

/** New levels with the same ends, and for each the old rung that lies nearest. `rungs` fixes their number. */
export function retune(
  levels: readonly number[],
  records: readonly PairRecord[],
  rungs?: number,
): { level: number; nearest: number }[] {
  const rates = records.map(({ tried, rejected }) => Math.max(rejected / tried, LEAST_REJECTION));
  const barrier = sum(rates);
  const count = rungs ?? Math.min(Math.ceil(RUNGS_PER_BARRIER * barrier) + 1, MOST_TUNED_RUNGS);
  return arrayOf(count, (rung) => {
    if (rung === count - 1) return { level: levels[rates.length], nearest: rates.length };
    let [pair, rest] = [0, (barrier * rung) / (count - 1)];
    while (pair < rates.length - 1 && rest > rates[pair]) rest -= rates[pair++];
    const share = rest / rates[pair];
    return { level: between(levels[pair], levels[pair + 1], share), nearest: pair + Math.round(share) };
  });
}

function between(from: number, to: number, share: number): number {
  return share === 1 ? to : from * (to / from) ** share;
}
