/**
 * When a filter may drop a cohort: the segments of one state that began at one step.
 *
 * All the cohorts of a state share every later emission factor. If they share a law too, one that is negligible beside
 * younger ones now can be shown to stay so, whatever data follow. If they do not, an old one with a longer tail may
 * come back. The filter then carries a bound on all that it has dropped, and starts again more warily if that matters.
 */
import { logAddExp } from "../../numerics/log-space.js";
import { lengthOf, longestOf, type Trellis } from "../trellis.js";
import type { SegmentChain, SegmentLaw } from "./chain.js";
import { type DurationTable, logSlackOf } from "./law.js";

/** The most that dropping cohorts can take from the likelihood, as a share of it, and so from the law of the paths. */
export const TRUNCATION_BOUND = 1e-9;

/** In each attempt, the log of how far below what is allowed a cohort must be to go. The last keeps every one. */
const MARGINS = [12, 48, 200, 800, 3200, Infinity];

/** For each state, the log share of a step's exits below which its oldest cohort may go. At most T × K ever do. */
export function logThresholds(trellis: Pick<Trellis, "ends">, tables: readonly DurationTable[]): number[] {
  const [logShare, limit] = [Math.log(TRUNCATION_BOUND / (lengthOf(trellis) * tables.length)), longestOf(trellis)];
  return tables.map((table) => logShare - logSlackOf(table, limit));
}

/** The rule for one state in one sequence. Weights are those of a cohort's entry and emissions, without its law. */
export interface Dropping {
  /** Takes in a step's emission factor and exit. False if what has been dropped could matter after all. */
  holds(logFactor: number, logExit: number): boolean;
  /** Whether the oldest cohort goes. `logForgiven` is the most that it could weigh with an observation left out. */
  drops(law: SegmentLaw, age: number, logEnding: number, logWeight: number, logForgiven?: number): boolean;
}

/** Runs a filter, which asks for each state's rule anew in each sequence, until it does not give up. */
export type Attempts = <Result>(filter: (ruleOf: (state: number) => Dropping) => Result | undefined) => Result;

/** With `leavesOut`, the bound also holds for the data without any one observation. No factor may then exceed 1. */
export function attemptsFor(trellis: Pick<Trellis, "ends">, chain: SegmentChain, leavesOut = false): Attempts {
  const thresholds = logThresholds(trellis, chain.tables);
  const [logAllowed, limit] = [Math.log(TRUNCATION_BOUND / lengthOf(trellis)), longestOf(trellis)];
  return (filter) => {
    for (const margin of MARGINS) {
      const result = filter((k) =>
        chain.transitions.kind === "segments"
          ? new UnderOneLaw(thresholds[k])
          : new UnderManyLaws(logAllowed, margin, limit, leavesOut),
      );
      if (result !== undefined) return result;
    }
    throw new Error("A filter that dropped no cohort gave up.");
  };
}

class UnderOneLaw implements Dropping {
  private logLeast = -Infinity;

  constructor(private readonly logThreshold: number) {}

  holds(_: number, logExit: number): boolean {
    this.logLeast = logExit + this.logThreshold;
    return true;
  }

  drops(_: SegmentLaw, _age: number, logEnding: number, logWeight: number, logForgiven = logWeight): boolean {
    return logForgiven + logEnding < this.logLeast;
  }
}

/** While the dropped cohorts could add at most a share δ to each exit, they could add at most (1 + δ)^T − 1 in all. */
class UnderManyLaws implements Dropping {
  private logLeast = -Infinity;
  /** Bounds on the summed weight × survival of the dropped cohorts at the next step, before its emission. */
  private logDropped = -Infinity;
  private logForgiven = -Infinity;
  /** A bound on the chance that any of them lasts a further step. */
  private logStay = -Infinity;

  constructor(
    private readonly logAllowed: number,
    private readonly margin: number,
    private readonly limit: number,
    private readonly leavesOut: boolean,
  ) {}

  holds(logFactor: number, logExit: number): boolean {
    const logMost = this.logForgiven + logFactor;
    this.logLeast = logExit + this.logAllowed - this.margin;
    this.logForgiven = (this.leavesOut ? Math.max(logMost, this.logDropped) : logMost) + this.logStay;
    this.logDropped += logFactor + this.logStay;
    if (this.logForgiven === -Infinity) this.logStay = -Infinity;
    // The exit is NaN where no cohort that was kept can emit the observation.
    return !(logMost > -Infinity) || logMost <= logExit + this.logAllowed;
  }

  drops(law: SegmentLaw, age: number, _: number, logWeight: number, logForgiven = logWeight): boolean {
    const logNext = law.logPmf(age + 1);
    if (!(logForgiven + logNext < this.logLeast)) return false;
    // By the meaning of the slack, no later ratio of survivals exceeds this. That also bounds the survival, cheaply.
    const logRatio = logNext - law.logPmf(age);
    const logStay = logRatio + (law.law.logSlack?.(this.limit + 1) ?? Infinity);
    let logLasting = 0;
    if (logStay < 0) logLasting = Math.min(0, logNext - Math.log(-Math.expm1(logStay)));
    else if (!(logRatio > 0)) logLasting = law.logSurvival(age + 1);
    if (!(logForgiven + logLasting < this.logLeast)) return false;
    if (logForgiven + logLasting === -Infinity) return true;
    this.logDropped = logAddExp(this.logDropped, logWeight + logLasting);
    this.logForgiven = this.leavesOut ? logAddExp(this.logForgiven, logForgiven + logLasting) : this.logDropped;
    this.logStay = logStay < 0 ? Math.max(this.logStay, logStay) : 0;
    return true;
  }
}
