/**
 * log p(y_t | every other y) for each step of a semi-Markov chain, by a forward and a backward pass on (state, age).
 *
 * Without y_t, a state that y_t all but rules out may hold most of the probability. The smoother knows such a state's
 * share only to an absolute error, so this pass stays in logarithms, never subtracts, and leaves the density out.
 */
import { arrayOf } from "../../numerics/arrays.js";
import { logSumExp } from "../../numerics/log-space.js";
import { type Emissions, fillLogDensities } from "../emissions.js";
import type { SemiMarkovTransitions } from "../transitions.js";
import { forEachSequence, lengthOf, type Trellis } from "../trellis.js";
import { SegmentChain } from "./chain.js";
import { attemptsFor, type Dropping } from "./dropping.js";

/** A share below this changes no sum that it joins. */
const LOG_NEGLIGIBLE = -37;

/**
 * The data must be possible, and each sequence must begin with a segment. `kept` are further factors of the steps,
 * which belong to the law of the path and are never left out.
 */
export function leaveOneOut(trellis: Trellis<SemiMarkovTransitions>, kept?: Emissions): Float64Array {
  const chain = new SegmentChain(trellis.transitions);
  const [pass, attempts] = [new LeaveOneOut(trellis, chain, kept), attemptsFor(trellis, chain, true)];
  forEachSequence(trellis.ends, (start, end) => {
    const logLikelihood = attempts((ruleOf) => pass.forward(start, end, arrayOf(chain.states, ruleOf)));
    pass.backward(start, end, logLikelihood);
  });
  return pass.terms;
}

/** Each table has the entry of step t and state k at t × K + k. */
class LeaveOneOut {
  readonly terms: Float64Array;
  /** The greatest log density of each step, and each state's less that. */
  private readonly best: Float64Array;
  private readonly logFactor: Float64Array;
  /** The part of `logFactor` that stays when an observation is left out. */
  private readonly logKept?: Float64Array;
  /** log P(a segment of k begins at t, y before t). */
  private readonly logEntry: Float64Array;
  /** The last step at which the cohort that began at t was kept. */
  private readonly last: Int32Array;

  constructor(
    trellis: Trellis,
    private readonly chain: SegmentChain,
    kept?: Emissions,
  ) {
    const [length, { states }] = [lengthOf(trellis), chain];
    this.terms = new Float64Array(length);
    this.logEntry = new Float64Array(length * states);
    this.last = new Int32Array(length * states);
    ({ best: this.best, logFactor: this.logFactor } = relativeToBest(trellis.emissions, length));
    this.logKept = kept && relativeToBest(kept, length).logFactor;
    for (const [cell, log] of this.logKept?.entries() ?? []) this.logFactor[cell] += log;
  }

  /**
   * The filter, which returns the log-likelihood less the sum of `best`. Leaving an observation out can revive a cohort,
   * so each also has a weight with its paths' worst factor forgiven, and goes only when even that is negligible. It returns
   * undefined if the rules find that too much has gone.
   */
  forward(start: number, end: number, rules: readonly Dropping[]): number | undefined {
    const { chain, logFactor, logEntry, last } = this;
    const { states } = chain;
    const perCohort = (): Float64Array[] => arrayOf(states, () => new Float64Array(end - start));
    const [weights, forgivenWeights, oldest] = [perCohort(), perCohort(), new Int32Array(states)];
    const [exits, forgivenExits] = arrayOf(2, () => new Float64Array(states));
    const entering = (from: Float64Array, k: number, step: number): number => {
      if (step === 0) return chain.transitions.logInitial[k];
      let total = -Infinity;
      for (let i = 0; i < states; i++) total = add(total, from[i] + chain.logJump(start + step, i, k));
      return total;
    };

    for (let step = 0, t = start; t < end; step++, t++) {
      for (let k = 0; k < states; k++) {
        weights[k][step] = logEntry[t * states + k] = entering(exits, k, step);
        forgivenWeights[k][step] = entering(forgivenExits, k, step);
        last[t * states + k] = end - 1;
      }
      for (let k = 0; k < states; k++) {
        const [weight, forgiven, factor] = [weights[k], forgivenWeights[k], logFactor[t * states + k]];
        const logEnding = chain.logEndings(t, k, step - oldest[k] + 1, t === end - 1);
        for (let first = oldest[k]; first <= step; first++) {
          forgiven[first] = Math.max(forgiven[first] + factor, weight[first]);
          weight[first] += factor;
        }
        exits[k] = logEndings(weight, logEnding, oldest[k], step);
        forgivenExits[k] = logEndings(forgiven, logEnding, oldest[k], step);
        if (!rules[k].holds(factor, exits[k])) return undefined;
        // In this order, as in `logSegmentFilter`.
        for (let first = oldest[k], age = step - first + 1; age > 0; first++, age--) {
          const law = chain.lawAt(start + first, k);
          if (!rules[k].drops(law, age, logEnding[age], weight[first], forgiven[first])) break;
          last[(start + oldest[k]++) * states + k] = t;
        }
        for (let first = oldest[k], age = step - first + 1; age > 0; first++, age--) {
          if (forgiven[first] > -Infinity && !chain.lawAt(start + first, k).isOver(age, logEnding[age])) break;
          last[(start + oldest[k]++) * states + k] = t;
        }
      }
    }
    return logSumExp(exits);
  }

  /** Walks each cohort back from its last step. At each, what comes before times what comes after lacks only y_t. */
  backward(start: number, end: number, logLikelihood: number): void {
    const { chain, logFactor, logKept, logEntry, last, best, terms } = this;
    const { states } = chain;
    /** log P(y after t | a segment of k ends at t), with t counted from `start`. */
    const logAfter = new Float64Array((end - start) * states);
    const [before, fromEntry] = [new Float64Array(end - start), new Float64Array(states)];
    // The likelihood without y_t is exp(scale) × total. No factor exceeds 1, so it is at least the whole one.
    const [scale, total] = [new Float64Array(end - start).fill(logLikelihood), new Float64Array(end - start)];

    for (let first = end - 1; first >= start; first--) {
      for (let k = 0; k < states; k++) {
        const final = last[first * states + k];
        const law = chain.lawAt(first, k);
        before[0] = logEntry[first * states + k];
        for (let t = first; t < final; t++) before[t - first + 1] = before[t - first] + logFactor[t * states + k];
        let onward = -Infinity;
        for (let t = final; t >= first; t--) {
          const age = t - first + 1;
          const step = t - start;
          onward = t === end - 1 ? law.logSurvival(age) : add(onward, law.logPmf(age) + logAfter[step * states + k]);
          const logShare = before[age - 1] + (logKept ? logKept[t * states + k] : 0) + onward - scale[step];
          if (logShare > 0) {
            total[step] = total[step] * Math.exp(-logShare) + 1;
            scale[step] += logShare;
          } else if (logShare > LOG_NEGLIGIBLE) total[step] += Math.exp(logShare);
          onward += logFactor[t * states + k];
        }
        fromEntry[k] = onward;
      }
      for (let i = 0; i < states && first > start; i++)
        logAfter[(first - 1 - start) * states + i] = fromEntry.reduce(
          (sum, logOnward, k) => add(sum, chain.logJump(first, i, k) + logOnward),
          -Infinity,
        );
    }
    for (let t = start; t < end; t++)
      terms[t] = best[t] + (logLikelihood - scale[t - start]) - Math.log(total[t - start]);
  }
}

function relativeToBest(emissions: Emissions, length: number): { best: Float64Array; logFactor: Float64Array } {
  const { states } = emissions;
  const [best, logFactor] = [new Float64Array(length).fill(-Infinity), new Float64Array(length * states)];
  fillLogDensities(emissions, 0, length, logFactor);
  for (let t = 0; t < length; t++) {
    for (let k = 0; k < states; k++) best[t] = Math.max(best[t], logFactor[t * states + k]);
    for (let k = 0; k < states; k++) logFactor[t * states + k] -= best[t];
  }
  return { best, logFactor };
}

/** `logAddExp`, which skips the work where one term is negligible, as it mostly is here. */
function add(a: number, b: number): number {
  const gap = -Math.abs(a - b);
  return Math.max(a, b) + (gap > LOG_NEGLIGIBLE ? Math.log1p(Math.exp(gap)) : 0);
}

/** The log weight that one of the cohorts from `oldest` on ends at `step`. */
function logEndings(weight: Float64Array, logEnding: readonly number[], oldest: number, step: number): number {
  let [largest, total] = [-Infinity, 0];
  for (let first = oldest; first <= step; first++)
    largest = Math.max(largest, weight[first] + logEnding[step - first + 1]);
  for (let first = oldest; first <= step; first++) {
    const logShare = weight[first] + logEnding[step - first + 1] - largest;
    if (logShare > LOG_NEGLIGIBLE) total += Math.exp(logShare);
  }
  return largest + Math.log(total);
}
