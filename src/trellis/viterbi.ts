/** The most probable path (Viterbi 1967): the forward pass with a maximum in place of each sum. */
import { argMax } from "../numerics/arrays.js";
import { LogForwardPass } from "./log-pass.js";
import { logSegmentFilter } from "./segments/filter.js";
import { SegmentPass } from "./segments/pass.js";
import type { Path, StepTransitions } from "./transitions.js";
import { isSemiMarkov, lengthOf, type Trellis } from "./trellis.js";

function maximum(values: ArrayLike<number>): number {
  return values.length === 0 ? -Infinity : values[argMax(values)];
}

/** The best path of nodes, and log p(path, y). The path is all zeros if that is -Infinity. */
export function bestPath(trellis: Trellis): { path: Path; logProbability: number } {
  const path = new Uint16Array(lengthOf(trellis));
  if (isSemiMarkov(trellis)) {
    // Never on the graph: several walks may give one length, and the best walk need not lie in the best segments.
    const pass = new SegmentPass(trellis, (_, chain) => logSegmentFilter(trellis, chain, maximum));
    if (pass.logLikelihood > -Infinity) pass.traceBack((ways, count) => argMax(ways.subarray(0, count)), path);
    return { path, logProbability: pass.logLikelihood };
  }
  const pass = new LogForwardPass(trellis as Trellis<StepTransitions>, maximum);
  if (pass.logLikelihood > -Infinity) pass.traceBack(argMax, path);
  return { path, logProbability: pass.logLikelihood };
}
