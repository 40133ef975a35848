/**
 * The filter of a semi-Markov chain on (state, age), in logarithms: the reference for the SIMD kernel, and its fallback.
 *
 * The segments of a state that began at one step form a cohort. All the cohorts of a state share every later emission
 * factor, so one that is negligible beside younger ones now can be shown to stay so, whatever data follow. It is
 * dropped, and the cost of a step follows the durations that the data allow, with no maximum set beforehand.
 */
import { arrayOf } from "../../numerics/arrays.js";
import { logSumExp } from "../../numerics/log-space.js";
import { fillLogDensities } from "../emissions.js";
import type { Combine } from "../log-pass.js";
import type { SegmentTransitions } from "../transitions.js";
import { forEachSequence, lengthOf, longestOf, type Trellis } from "../trellis.js";
import { type DurationTable, logSlackOf } from "./law.js";
import type { Lengths } from "./lengths.js";

/** The most that dropping cohorts can take from the likelihood, as a share of it, and so from the law of the paths. */
export const TRUNCATION_BOUND = 1e-9;

/** Each table has the entry of step t and state k at t × K + k. Their common scale is arbitrary. */
export interface SegmentFilter {
  readonly logLikelihood: number;
  /** The first step that no path reaches, if there is one. */
  readonly impossibleAt?: number;
  /** log p(y_t | k), less a constant for each step. */
  readonly logFactor: Float64Array;
  /** log P(a segment of k begins at t, y before t). */
  readonly logEntry: Float64Array;
  /** log P(a segment of k ends at t, y up to t). At the last step of a sequence: log P(z_t = k, y). */
  readonly logExit: Float64Array;
  /** The age of the oldest cohort at t, which is 1 at its first step. */
  readonly oldest: Int32Array;
  /** Set if others may overwrite the tables. The filter must then be run again. */
  isStale?(): boolean;
  /** Set if the filter has a faster smoother than `SegmentPass`. It returns P(a segment of k begins at t | y). */
  smooth?(out: Float64Array, jumps?: Float64Array, lengths?: readonly Lengths[]): Float64Array;
}

/** For each state, the log share of a step's exits below which its oldest cohort may go. At most T × K ever do. */
export function logThresholds(trellis: Trellis<SegmentTransitions>, tables: readonly DurationTable[]): number[] {
  const [logShare, limit] = [Math.log(TRUNCATION_BOUND / (lengthOf(trellis) * tables.length)), longestOf(trellis)];
  return tables.map((table) => logShare - logSlackOf(table, limit));
}

interface Cohort {
  readonly first: number;
  /** Of its entry and its emissions so far. The law of its length comes in when it ends. */
  logWeight: number;
}

export function logSegmentFilter(
  trellis: Trellis<SegmentTransitions>,
  tables: readonly DurationTable[],
  combine: Combine = logSumExp,
): SegmentFilter {
  const { logInitial, logJump, startsAnywhere } = trellis.transitions;
  const states = tables.length;
  const cells = lengthOf(trellis) * states;
  const [logFactor, logEntry, logExit] = arrayOf(3, () => new Float64Array(cells));
  const oldest = new Int32Array(cells);
  const thresholds = logThresholds(trellis, tables);
  fillLogDensities(trellis.emissions, 0, lengthOf(trellis), logFactor);
  let [logLikelihood, impossibleAt] = [0, undefined as number | undefined];

  /** Opens a cohort and weighs all of them by the observation. Returns the largest weight. */
  function enter(cohorts: Cohort[], t: number, k: number, start: number): number {
    const cell = t * states + k;
    logEntry[cell] =
      t === start ? logInitial[k] : combine(logJump.map((row, i) => logExit[(t - 1) * states + i] + row[k]));
    if (logEntry[cell] > -Infinity) cohorts.push({ first: t, logWeight: logEntry[cell] });
    for (const cohort of cohorts) cohort.logWeight += logFactor[cell];
    return cohorts.reduce((largest, { logWeight }) => Math.max(largest, logWeight), -Infinity);
  }

  /** Finds the weight of ending here, and drops the cohorts that are spent. */
  function leave(cohorts: Cohort[], t: number, k: number, start: number, end: number): void {
    const cell = t * states + k;
    const ageOf = ({ first }: Cohort): number => t - first + 1;
    oldest[cell] = cohorts.length > 0 ? ageOf(cohorts[0]) : 0;
    const { logPmf, logSurvival } = tables[k].cover(oldest[cell] + 1);
    const logEnding = (cohort: Cohort): number =>
      cohort.logWeight +
      (t === end - 1 || (startsAnywhere && cohort.first === start) ? logSurvival : logPmf)[ageOf(cohort)];
    logExit[cell] = combine(cohorts.map(logEnding));
    // In this order: once a cohort that mattered has gone, the exit no longer measures the younger ones.
    while (cohorts.length > 0 && logEnding(cohorts[0]) < logExit[cell] + thresholds[k]) cohorts.shift();
    while (cohorts.length > 0 && cohorts[0].logWeight + logSurvival[ageOf(cohorts[0]) + 1] === -Infinity)
      cohorts.shift();
  }

  forEachSequence(trellis.ends, (start, end) => {
    const open = arrayOf(states, (): Cohort[] => []);
    for (let t = start; t < end && impossibleAt === undefined; t++) {
      const logScale = Math.max(...open.map((cohorts, k) => enter(cohorts, t, k, start)));
      open.forEach((cohorts, k) => {
        logFactor[t * states + k] -= logScale;
        for (const cohort of cohorts) cohort.logWeight -= logScale;
        leave(cohorts, t, k, start, end);
      });
      logLikelihood += logScale + (t === end - 1 ? combine(logExit.subarray(t * states, end * states)) : 0);
      if (!Number.isFinite(logLikelihood)) [logLikelihood, impossibleAt] = [-Infinity, t];
    }
  });
  return { logLikelihood, impossibleAt, logFactor, logEntry, logExit, oldest };
}
