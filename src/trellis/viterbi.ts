/** The most probable path (Viterbi 1967): the forward pass with a maximum in place of each sum. */
import { argMax } from "../numerics/arrays.js";
import { LogForwardPass } from "./log-pass.js";
import type { Path } from "./transitions.js";
import { lengthOf, type Trellis } from "./trellis.js";

function maximum(values: ArrayLike<number>): number {
  return values.length === 0 ? -Infinity : values[argMax(values)];
}

/** The best path of nodes, and log p(path, y). The path is all zeros if that is -Infinity. */
export function bestPath(trellis: Trellis): { path: Path; logProbability: number } {
  const pass = new LogForwardPass(trellis, maximum);
  const path = new Uint16Array(lengthOf(trellis));
  if (pass.logLikelihood > -Infinity) pass.traceBack(argMax, path);
  return { path, logProbability: pass.logLikelihood };
}
