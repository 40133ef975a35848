/** The law of the length D ≥ 1 of a segment: all that the engine knows of durations. */
import { logAddExp } from "../../numerics/log-space.js";

export interface DurationLaw {
  /** log P(D = d). */
  logPmf(d: number): number;
  /** log P(D ≥ d). It may cost as much as d calls of `logPmf`. */
  logSurvival(d: number): number;
  /** How far the law is from log-concave, where that is known in closed form. See `logSlackOf`. */
  logSlack?(limit: number): number;
  /** Present if the law is phase-type. */
  graph?(): DurationGraph;
}

/** A small absorbing chain. D is the number of nodes that a walk visits, with repeats, before it leaves. */
export interface DurationGraph {
  /** Per node: the log probabilities of starting there, and of leaving from there. */
  readonly logEntry: readonly number[];
  readonly logExit: readonly number[];
  readonly moves: readonly { readonly from: number; readonly to: number; readonly logWeight: number }[];
}

const FIRST_BLOCK = 32;

/** A law's values at 0, 1, 2, ..., computed as they are needed. No value depends on the order of the requests. */
export class DurationTable {
  readonly logPmf = [-Infinity];
  readonly logSurvival = [0];

  constructor(readonly law: DurationLaw) {}

  /** Tabulates at least as far as d. Survival is summed from the far end, since 1 - cdf cancels to nothing in the tail. */
  cover(d: number): this {
    const { law, logPmf, logSurvival } = this;
    while (logPmf.length <= d) {
      const [from, to] = [logPmf.length, Math.max(FIRST_BLOCK, 2 * logPmf.length)];
      for (let length = from; length < to; length++) {
        logPmf.push(law.logPmf(length));
        logSurvival.push(0);
      }
      let beyond = law.logSurvival(to);
      for (let length = to - 1; length >= from && length > 1; length--) {
        beyond = logAddExp(beyond, logPmf[length]);
        logSurvival[length] = Math.min(0, beyond);
      }
    }
    return this;
  }
}

/**
 * A number c such that f(a + j) / f(b + j) ≤ exp(c) × p(a) / p(b) for all ages b < a and all j ≥ 0 within `limit`,
 * where p is the pmf and f is the pmf or the survival. It bounds what an old segment can ever gain on a younger one
 * of the same state. It is 0 for a log-concave law, and infinite for one with gaps.
 */
export function logSlackOf(table: DurationTable, limit: number): number {
  if (table.law.logSlack) return table.law.logSlack(limit);
  const { logPmf, logSurvival } = table;
  const hull: number[] = [];
  const chord = (a: number, b: number, d: number): number => logPmf[a] + ((logPmf[b] - logPmf[a]) * (d - a)) / (b - a);
  let [highestHazard, hazardFall] = [-Infinity, 0];
  for (let d = 1; d <= limit && table.cover(d) && logSurvival[d] > -Infinity; d++) {
    if (logPmf[d] === -Infinity) {
      if (hull.length > 0) return Infinity;
      continue;
    }
    highestHazard = Math.max(highestHazard, logPmf[d] - logSurvival[d]);
    hazardFall = Math.max(hazardFall, highestHazard - (logPmf[d] - logSurvival[d]));
    for (let n = hull.length; n > 1 && logPmf[hull[n - 1]] <= chord(hull[n - 2], d, hull[n - 1]); n--) hull.pop();
    hull.push(d);
  }
  // The log pmf lies within `dip` of its least concave majorant.
  let dip = 0;
  for (let n = 1; n < hull.length; n++)
    for (let d = hull[n - 1] + 1; d < hull[n]; d++) dip = Math.max(dip, chord(hull[n - 1], hull[n], d) - logPmf[d]);
  return 2 * dip + hazardFall;
}

/** How many segments of one state have each length. Entry 0 is 0. */
export interface Lengths {
  readonly finished: number[];
  /** Those that the end of a sequence cut short, under the length that was seen. */
  readonly censored: number[];
}
