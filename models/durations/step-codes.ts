/** Jumps and durations each have patterns of covariates of their own, and the trellis has one code for each pair of them. */
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Lengths } from "../../src/trellis/segments/law.js";
import { type DurationLaw, DurationTable } from "../../src/trellis/segments/law.js";
import { addCount, noLengths } from "../../src/trellis/segments/lengths.js";
import type { VaryingSegmentTransitions } from "../../src/trellis/transitions.js";
import { type Patterns, patternsOf } from "../linear/patterns.js";
import type { ParameterValues } from "../parameters/field.js";
import type { Durations } from "./duration.js";
import type { Jumps } from "./jumps.js";

export class StepCodes {
  private readonly pairs: Patterns;
  /** For each code, the pattern of the jumps and that of the durations. */
  private readonly ofJumps: Float64Array;
  private readonly ofDurations: Float64Array;

  /** At least one of the two has patterns. */
  constructor(
    private readonly states: number,
    private readonly jumps: Jumps,
    private readonly durations: Durations,
  ) {
    const { length } = ((jumps.patterns ?? durations.patterns) as Patterns).codes;
    const columns = [jumps, durations].map(({ patterns }) =>
      patterns ? Float64Array.from(patterns.codes) : new Float64Array(length),
    );
    this.pairs = patternsOf(columns, length);
    [this.ofJumps, this.ofDurations] = this.pairs.columns;
  }

  transitions(parameters: ParameterValues, logInitial: readonly number[]): VaryingSegmentTransitions {
    const { states, durations, ofJumps, ofDurations } = this;
    const { codes, count: codeCount } = this.pairs;
    const [table, size] = [this.jumps.logTable(parameters), states * states];
    const logJumps = new Float64Array(codeCount * size);
    for (let code = 0, edge = 0; code < codeCount; code++)
      for (let at = ofJumps[code] * size, stop = at + size; at < stop; at++) logJumps[edge++] = table[at];
    // The pass cannot know that all the codes share these laws.
    const shared = durations.patterns ? undefined : arrayOf(states, (k) => tabulated(durations.law(parameters, k)));
    return {
      kind: "varying segments",
      logInitial,
      codes,
      codeCount,
      logJumps,
      law: (code, k) => shared?.[k] ?? durations.law(parameters, ofDurations[code] * states + k),
    };
  }

  /** The counts of the edges by the patterns of the jumps. */
  poolEdges(edges: Float64Array): Float64Array {
    const size = this.states ** 2;
    const pooled = new Float64Array((this.jumps.patterns?.count ?? 1) * size);
    for (let code = 0, edge = 0; code < this.pairs.count; code++)
      for (let at = this.ofJumps[code] * size, stop = at + size; at < stop; at++) pooled[at] += edges[edge++];
    return pooled;
  }

  /** The counts of the lengths by the patterns of the durations. */
  poolLengths(lengths: readonly Lengths[]): readonly Lengths[] {
    const { states, ofDurations } = this;
    const count = this.durations.patterns?.count ?? 1;
    if (count === ofDurations.length && ofDurations.every((pattern, code) => pattern === code)) return lengths;
    const pooled = arrayOf(count * states, noLengths);
    for (const [cell, own] of lengths.entries()) {
      const into = pooled[ofDurations[Math.floor(cell / states)] * states + (cell % states)];
      for (const kind of ["finished", "censored"] as const)
        for (let d = 1; d < own[kind].length; d++) addCount(into[kind], d, own[kind][d]);
    }
    return pooled;
  }
}

function tabulated(law: DurationLaw): DurationLaw {
  const table = new DurationTable(law);
  return {
    logPmf: (d) => table.cover(d).logPmf[d],
    logSurvival: (d) => table.cover(d).logSurvival[d],
    logSlack: law.logSlack?.bind(law),
  };
}
