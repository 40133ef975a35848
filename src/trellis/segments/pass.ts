/** What follows from the filter on (state, age): whole segments drawn backwards, and the smoother. */
import { logSumExp } from "../../numerics/log-space.js";
import type { Random } from "../../random.js";
import type { Path, SemiMarkovTransitions } from "../transitions.js";
import { type ForwardPass, forEachSequence, type Trellis } from "../trellis.js";
import { SegmentChain } from "./chain.js";
import type { SegmentFilter } from "./filter.js";
import type { Lengths } from "./law.js";
import { addCount } from "./lengths.js";

export type FilterMethod = (trellis: Trellis<SemiMarkovTransitions>, chain: SegmentChain) => SegmentFilter;

/** Picks one of the first `count` log weights, whose exponentials sum to exp(logTotal). */
type Choose = (logWeights: Float64Array, count: number, logTotal: number) => number;

/** A share below this changes no sum that it joins. */
const LOG_NEGLIGIBLE = -40;
const NEGLIGIBLE = Math.exp(LOG_NEGLIGIBLE);

export class SegmentPass implements ForwardPass {
  readonly logLikelihood: number;
  private readonly chain: SegmentChain;
  private readonly states: number;
  private filter: SegmentFilter;
  /** The log weights that were last asked for. */
  private ways: Float64Array;

  constructor(
    private readonly trellis: Trellis<SemiMarkovTransitions>,
    private readonly method: FilterMethod,
  ) {
    this.chain = new SegmentChain(trellis.transitions);
    this.states = this.chain.states;
    this.ways = new Float64Array(this.states);
    this.filter = method(trellis, this.chain);
    this.logLikelihood = this.filter.logLikelihood;
  }

  get impossibleAt(): number | undefined {
    return this.filter.impossibleAt;
  }

  filtered(out: Float64Array): void {
    this.refilterIfStale();
    const { states } = this;
    forEachSequence(this.trellis.ends, (start, end) => {
      for (let t = start; t < end; t++) {
        const row = out.subarray(t * states, (t + 1) * states);
        for (let k = 0; k < states; k++) {
          const count = this.weighLengths(t, k, start, true);
          row[k] = logSumExp(this.ways.subarray(0, count));
        }
        const logTotal = logSumExp(row);
        for (let k = 0; k < states; k++) row[k] = Math.exp(row[k] - logTotal);
      }
    });
  }

  smoothed(out: Float64Array, jumps?: Float64Array, lengths?: readonly Lengths[]): void {
    this.smooth(out, jumps, lengths);
  }

  /** P(a segment of state k begins at step t | y), at t × K + k. `smoothed` gets what the method of that name writes. */
  beginnings(smoothed: Float64Array): Float64Array {
    return this.smooth(smoothed).slice();
  }

  /** For each state, the greatest age that the filter kept at any step. */
  oldestAges(): number[] {
    this.refilterIfStale();
    const ages = new Array<number>(this.states).fill(0);
    this.filter.oldest.forEach((age, cell) => {
      ages[cell % this.states] = Math.max(ages[cell % this.states], age);
    });
    return ages;
  }

  samplePath(random: Random, out: Path): void {
    this.traceBack((logWeights, count, logTotal) => {
      let [remaining, chosen] = [random.uniform(), 0];
      for (let index = 0; index < count && remaining > 0; index++) {
        if (logWeights[index] - logTotal < LOG_NEGLIGIBLE) continue;
        remaining -= Math.exp(logWeights[index] - logTotal);
        chosen = index;
      }
      return chosen;
    }, out);
  }

  /** Walks each sequence from its end, choosing in turn a segment's state and its length. */
  traceBack(choose: Choose, out: Path): void {
    this.refilterIfStale();
    const { states } = this;
    const { logEntry, logExit } = this.filter;
    forEachSequence(this.trellis.ends, (start, end) => {
      const last = logExit.subarray((end - 1) * states, end * states);
      let k = choose(last, states, logSumExp(last));
      for (let t = end - 1; t >= start; ) {
        const count = this.weighLengths(t, k, start, t === end - 1);
        for (const before = t - 1 - choose(this.ways, count, logExit[t * states + k]); t > before; t--) out[t] = k;
        if (t >= start) k = choose(this.weighJumps(t, k), states, logEntry[(t + 1) * states + k]);
      }
    });
  }

  /** Each exit hands its probability back to the entries that led to it, and each entry to the exits before it. */
  private smooth(out: Float64Array, jumps?: Float64Array, lengths?: readonly Lengths[]): Float64Array {
    this.refilterIfStale();
    if (this.filter.smooth) return this.filter.smooth(out, jumps, lengths);
    const { states } = this;
    const { logEntry, logExit } = this.filter;
    const begins = new Float64Array(logEntry.length);
    jumps?.fill(0);
    forEachSequence(this.trellis.ends, (start, end) => {
      const last = logExit.slice((end - 1) * states, end * states);
      const logTotal = logSumExp(last);
      const exits = last.map((logWeight) => Math.exp(logWeight - logTotal));
      const inside = new Float64Array(states);
      for (let t = end - 1; t >= start; t--) {
        let total = 0;
        for (let k = 0; k < states; k++) {
          if (exits[k] > NEGLIGIBLE) inside[k] += this.handBack(exits[k], t, k, start, end, begins, lengths);
          exits[k] = 0;
          total += inside[k];
        }
        for (let k = 0; k < states; k++) {
          const cell = t * states + k;
          out[cell] = inside[k] / total;
          inside[k] = Math.max(0, inside[k] - begins[cell]);
          if (t === start || begins[cell] === 0) continue;
          const ways = this.weighJumps(t - 1, k);
          for (let i = 0; i < states; i++) {
            const part = i === k ? 0 : begins[cell] * Math.exp(ways[i] - logEntry[cell]);
            exits[i] += part;
            if (jumps) jumps[(this.chain.codeAt(t) * states + i) * states + k] += part;
          }
        }
      }
    });
    return begins;
  }

  /** Shares the probability that a segment of k ends at t among its lengths. Returns how much was not negligible. */
  private handBack(
    probability: number,
    t: number,
    k: number,
    start: number,
    end: number,
    begins: Float64Array,
    lengths?: readonly Lengths[],
  ): number {
    const count = this.weighLengths(t, k, start, t === end - 1);
    const { ways, states } = this;
    const logScale = Math.log(probability) - this.filter.logExit[t * states + k];
    // The length of a segment that was under way when the data began is unknown.
    const longestKnown = this.trellis.transitions.startsAnywhere ? t - start : count;
    let total = 0;
    for (let d = 1; d <= count; d++) {
      if (ways[d - 1] + logScale < LOG_NEGLIGIBLE) continue;
      const part = Math.exp(ways[d - 1] + logScale);
      begins[(t - d + 1) * states + k] += part;
      total += part;
      if (!lengths || d > longestKnown) continue;
      const own = lengths[this.chain.codeAt(t - d + 1) * states + k];
      addCount(t === end - 1 ? own.censored : own.finished, d, part);
    }
    return total;
  }

  /** Sets ways[d - 1] to the log weight that k has lasted d steps at t, and ends there unless censored. Returns the most d. */
  private weighLengths(t: number, k: number, start: number, isCensored: boolean): number {
    const { logFactor, logEntry, oldest } = this.filter;
    const { states } = this;
    const count = oldest[t * states + k];
    if (this.ways.length < count) this.ways = new Float64Array(2 * count);
    const { ways } = this;
    const logEnding = this.chain.logEndings(t, k, count, isCensored);
    const unseenStart = this.trellis.transitions.startsAnywhere ? t - start + 1 : 0;
    for (let d = 1, cell = t * states + k, emitted = 0; d <= count; d++, cell -= states) {
      emitted += logFactor[cell];
      ways[d - 1] =
        logEntry[cell] + emitted + (d === unseenStart ? this.chain.lawAt(start, k).logSurvival(d) : logEnding[d]);
    }
    return count;
  }

  /** The log weight that each state ends at t and jumps to k. */
  private weighJumps(t: number, k: number): Float64Array {
    const { ways, states } = this;
    for (let i = 0; i < states; i++) ways[i] = this.filter.logExit[t * states + i] + this.chain.logJump(t + 1, i, k);
    return ways;
  }

  private refilterIfStale(): void {
    if (this.filter.isStale?.()) this.filter = this.method(this.trellis, this.chain);
  }
}
