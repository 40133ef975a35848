/** The jumps and duration laws of a semi-Markov chain, by the step at which a segment begins. */
import type { SemiMarkovTransitions } from "../transitions.js";
import { type DurationLaw, DurationTable } from "./law.js";

/** Every step may have laws of its own, so no more than this many are kept unless the ages need them. */
const MOST_LAWS = 2048;
/** The steps for each code at which a table begins to pay. */
const LEAST_SHARING = 8;

/** A law that looks its values up, but computes the pmf afresh if too few segments share it for a table to pay. */
export class SegmentLaw {
  private table: DurationTable | undefined;

  constructor(
    readonly law: DurationLaw,
    shared?: DurationTable,
  ) {
    this.table = shared;
  }

  logPmf(d: number): number {
    return this.table ? this.table.cover(d).logPmf[d] : this.law.logPmf(d);
  }

  logSurvival(d: number): number {
    this.table ??= new DurationTable(this.law);
    return this.table.cover(d).logSurvival[d];
  }

  /** Whether no segment lasts longer than d, whose log weight of ending is given. With no table it may say so one step late. */
  isOver(d: number, logEnding: number): boolean {
    return (this.table !== undefined || logEnding === -Infinity) && this.logSurvival(d + 1) === -Infinity;
  }
}

export class SegmentChain {
  readonly states: number;
  /** Each state's table, or none if the laws vary. */
  readonly tables: readonly DurationTable[];
  /** At code × K + state. */
  private readonly laws: (SegmentLaw | undefined)[];
  private readonly kept: number[] = [];
  private readonly byAge = [-Infinity];

  constructor(readonly transitions: SemiMarkovTransitions) {
    this.states = transitions.logInitial.length;
    this.tables = transitions.kind === "segments" ? transitions.laws.map((law) => new DurationTable(law)) : [];
    this.laws =
      transitions.kind === "segments"
        ? this.tables.map((table) => new SegmentLaw(table.law, table))
        : new Array(transitions.codeCount * this.states);
  }

  codeAt(t: number): number {
    return this.transitions.kind === "segments" ? 0 : this.transitions.codes[t];
  }

  /** The log probability that state i is followed by a segment of k that begins at t. */
  logJump(t: number, i: number, k: number): number {
    const { transitions, states } = this;
    if (transitions.kind === "segments") return transitions.logJump[i][k];
    return transitions.logJumps[(transitions.codes[t] * states + i) * states + k];
  }

  /** The law of a segment of k that begins at t. */
  lawAt(t: number, k: number): SegmentLaw {
    const { transitions, laws, kept, states } = this;
    const key = this.codeAt(t) * states + k;
    const known = laws[key];
    if (known || transitions.kind === "segments") return known as SegmentLaw;
    if (kept.length > MOST_LAWS + 4 * states * this.byAge.length)
      for (const old of kept.splice(0)) laws[old] = undefined;
    kept.push(key);
    const law = transitions.law(transitions.codes[t], k);
    const isShared = laws.length <= MOST_LAWS && transitions.codes.length >= LEAST_SHARING * transitions.codeCount;
    laws[key] = new SegmentLaw(law, isShared ? new DurationTable(law) : undefined);
    return laws[key];
  }

  /**
   * For each d from 1 to `ages`, the log probability that a segment of k which has lasted d steps at t has that length,
   * or if it is censored at least that length. Good until the next call.
   */
  logEndings(t: number, k: number, ages: number, isCensored: boolean): readonly number[] {
    if (this.transitions.kind === "segments") {
      const table = this.tables[k].cover(ages);
      return isCensored ? table.logSurvival : table.logPmf;
    }
    for (let d = 1; d <= ages; d++) {
      const law = this.lawAt(t - d + 1, k);
      this.byAge[d] = isCensored ? law.logSurvival(d) : law.logPmf(d);
    }
    return this.byAge;
  }
}
