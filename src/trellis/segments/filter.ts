/**
 * The filter of a semi-Markov chain on (state, age), in logarithms: the reference for the SIMD kernel, and its fallback.
 *
 * The segments of a state that began at one step form a cohort. One that has become negligible is dropped, so the cost
 * of a step follows the durations that the data allow, with no maximum set beforehand.
 */
import { arrayOf } from "../../numerics/arrays.js";
import { logSumExp } from "../../numerics/log-space.js";
import { fillLogDensities } from "../emissions.js";
import type { Combine } from "../log-pass.js";
import type { SemiMarkovTransitions } from "../transitions.js";
import { lengthOf, type Trellis } from "../trellis.js";
import type { SegmentChain, SegmentLaw } from "./chain.js";
import { attemptsFor, type Dropping } from "./dropping.js";
import type { Lengths } from "./law.js";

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

interface Cohort {
  readonly first: number;
  readonly law: SegmentLaw;
  /** Of its entry and its emissions so far. The law of its length comes in when it ends. */
  logWeight: number;
  /** Of its length, if it ends at the step that the filter has reached. */
  logEnding: number;
}

export function logSegmentFilter(
  trellis: Trellis<SemiMarkovTransitions>,
  chain: SegmentChain,
  combine: Combine = logSumExp,
): SegmentFilter {
  return attemptsFor(trellis, chain)((ruleOf) => attempt(trellis, chain, combine, ruleOf));
}

/** Undefined if it dropped too much. */
function attempt(
  trellis: Trellis<SemiMarkovTransitions>,
  chain: SegmentChain,
  combine: Combine,
  ruleOf: (state: number) => Dropping,
): SegmentFilter | undefined {
  const { logInitial, startsAnywhere } = trellis.transitions;
  const { states } = chain;
  const cells = lengthOf(trellis) * states;
  const [logFactor, logEntry, logExit] = arrayOf(3, () => new Float64Array(cells));
  const oldest = new Int32Array(cells);
  const jumps = arrayOf(states, () => -Infinity);
  fillLogDensities(trellis.emissions, 0, lengthOf(trellis), logFactor);

  /** Opens a cohort and weighs all of them by the observation. Returns the largest weight. */
  function enter(cohorts: Cohort[], t: number, k: number, start: number): number {
    const cell = t * states + k;
    for (let i = 0; i < states && t > start; i++) jumps[i] = logExit[(t - 1) * states + i] + chain.logJump(t, i, k);
    logEntry[cell] = t === start ? logInitial[k] : combine(jumps);
    if (logEntry[cell] > -Infinity)
      cohorts.push({ first: t, law: chain.lawAt(t, k), logWeight: logEntry[cell], logEnding: -Infinity });
    let largest = -Infinity;
    for (const cohort of cohorts) {
      cohort.logWeight += logFactor[cell];
      largest = Math.max(largest, cohort.logWeight);
    }
    return largest;
  }

  /** Finds the weight of ending here, and drops the cohorts that are spent. False if too many have been. */
  function leave(cohorts: Cohort[], rule: Dropping, t: number, k: number, start: number, end: number): boolean {
    const cell = t * states + k;
    oldest[cell] = cohorts.length > 0 ? t - cohorts[0].first + 1 : 0;
    const endings: number[] = [];
    for (const cohort of cohorts) {
      const age = t - cohort.first + 1;
      const isCensored = t === end - 1 || (startsAnywhere && cohort.first === start);
      cohort.logEnding = isCensored ? cohort.law.logSurvival(age) : cohort.law.logPmf(age);
      endings.push(cohort.logWeight + cohort.logEnding);
    }
    logExit[cell] = combine(endings);
    if (!rule.holds(logFactor[cell], logExit[cell])) return false;
    // In this order: once a cohort that mattered has gone, the exit no longer measures the younger ones.
    while (cohorts.length > 0 && isNegligible(cohorts[0], t, rule)) cohorts.shift();
    while (cohorts.length > 0 && isOver(cohorts[0], t)) cohorts.shift();
    return true;
  }

  let [logLikelihood, t] = [0, 0];
  for (const end of trellis.ends) {
    const [open, rules] = [arrayOf(states, (): Cohort[] => []), arrayOf(states, ruleOf)];
    for (const start = t; t < end; t++) {
      let logScale = -Infinity;
      for (let k = 0; k < states; k++) logScale = Math.max(logScale, enter(open[k], t, k, start));
      for (let k = 0; k < states; k++) {
        logFactor[t * states + k] -= logScale;
        for (const cohort of open[k]) cohort.logWeight -= logScale;
        if (!leave(open[k], rules[k], t, k, start, end)) return undefined;
      }
      logLikelihood += logScale + (t === end - 1 ? combine(logExit.subarray(t * states, end * states)) : 0);
      if (!Number.isFinite(logLikelihood))
        return { logLikelihood: -Infinity, impossibleAt: t, logFactor, logEntry, logExit, oldest };
    }
  }
  return { logLikelihood, logFactor, logEntry, logExit, oldest };
}

function isNegligible({ first, law, logWeight, logEnding }: Cohort, t: number, rule: Dropping): boolean {
  return rule.drops(law, t - first + 1, logEnding, logWeight);
}

function isOver({ first, law, logWeight, logEnding }: Cohort, t: number): boolean {
  return logWeight === -Infinity || law.isOver(t - first + 1, logEnding);
}
