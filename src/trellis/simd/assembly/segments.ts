/** The filter of a semi-Markov chain. ../../segments/filter.ts explains the method and the tables that it writes. */
import { flushedExp, OVERRUN, TRUSTED_ABOVE } from "./cohorts";
import { get, set } from "./memory";
import { cohortsOf, jump, logEntry, logExit, logFactor, logInitial, logJump, oldest, startsAnywhere, states } from "./segment-tables";

let logScale: f64 = 0;

/** `arrays` has room for five of `capacity` doubles. The caller fills the first three as the cohorts age. */
export function setCohorts(state: i32, arrays: usize, capacity: i32, logThreshold: f64): void {
  const cohorts = cohortsOf(state);
  const bytes = (<usize>capacity) << 3;
  cohorts.pmf = arrays;
  cohorts.logPmf = arrays + bytes;
  cohorts.logSurvival = arrays + 2 * bytes;
  cohorts.weight = arrays + 3 * bytes;
  cohorts.logWeight = arrays + 4 * bytes;
  cohorts.home = arrays + 4 * bytes;
  cohorts.logThreshold = logThreshold;
  cohorts.tabulated = 0;
  cohorts.clear();
  logScale = 0;
}

export function setTabulated(state: i32, ages: i32): void {
  cohortsOf(state).tabulated = ages;
}

/** The greatest age at which the next step may read the state's law. */
export function agesNeeded(state: i32): i32 {
  return cohortsOf(state).oldest + OVERRUN + 1;
}

/** The sum of what has been taken off the log factors. */
export function segmentLogScale(): f64 {
  return logScale;
}

@inline function logEntering(state: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < states; i++) total += cohortsOf(i).exit * get(jump, state * states + i);
  return total > TRUSTED_ABOVE ? Math.log(total) : logEnteringInLogs(state);
}

function logEnteringInLogs(state: i32): f64 {
  let largest: f64 = -Infinity;
  for (let i = 0; i < states; i++) largest = max(largest, cohortsOf(i).logExit + get(logJump, state * states + i));
  if (largest === -Infinity) return largest;
  let total: f64 = 0;
  for (let i = 0; i < states; i++) total += flushedExp(cohortsOf(i).logExit + get(logJump, state * states + i) - largest);
  return largest + Math.log(total);
}

/**
 * Filters the steps from `from` up to `to` of the sequence from `start` up to `end`. Returns the step that it reached,
 * which falls short if a law must be tabulated further, or -1 if no path is left.
 */
export function filterSegments(from: i32, to: i32, start: i32, end: i32): i32 {
  for (let t = from; t < to; t++) {
    for (let k = 0; k < states; k++) if (agesNeeded(k) >= cohortsOf(k).tabulated) return t;
    const row = t * states;
    let highest: f64 = -Infinity;
    for (let k = 0; k < states; k++) {
      const cohorts = cohortsOf(k);
      const entering = t === start ? get(logInitial, k) : logEntering(k);
      set(logEntry, row + k, entering);
      if (t === start) cohorts.clear();
      cohorts.enter(entering);
      cohorts.level += get(logFactor, row + k);
      if (cohorts.level === -Infinity) cohorts.clear();
      highest = max(highest, cohorts.level);
    }
    if (!isFinite(highest)) return -1;
    logScale += highest;
    for (let k = 0; k < states; k++) {
      const cohorts = cohortsOf(k);
      set(logFactor, row + k, get(logFactor, row + k) - highest);
      store<i32>(oldest + ((<usize>(row + k)) << 2), cohorts.oldest);
      cohorts.level -= highest;
      if (cohorts.oldest > 0) cohorts.leave(t === end - 1, startsAnywhere ? t - start + 1 : 0);
      else {
        cohorts.exit = 0;
        cohorts.logExit = -Infinity;
      }
      set(logExit, row + k, cohorts.logExit);
    }
  }
  return to;
}
