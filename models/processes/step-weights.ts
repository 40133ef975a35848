/** Counts the states of the steps that a process weighs by their covariates. */

import { countPath } from "../../src/trellis/counts.js";
import type { Path } from "../../src/trellis/transitions.js";
import { countCodes, weighCodes } from "../families/tabulated.js";
import type { PathCounts, Process, StepWeights } from "./process.js";

/** All that the process needs to know of a path of nodes. */
export function countSteps<Parameters>(
  process: Pick<Process<Parameters>, "transitions" | "stepWeights" | "states">,
  parameters: Parameters,
  path: Path,
  ends: Int32Array,
): PathCounts {
  const { stepWeights, states } = process;
  const counts = countPath(process.transitions(parameters), path, ends);
  if (!stepWeights) return counts;
  return {
    ...counts,
    weighted: countCodes(stepWeights.codes, path, states, new Float64Array(stepWeights.rows * states)),
  };
}

/** `PathCounts.weighted`, when step t is in state k with the probability at t × K + k. */
export function expectSteps(
  { codes, rows }: Pick<StepWeights<never>, "codes" | "rows">,
  probabilities: Float64Array,
  states: number,
): Float64Array {
  return weighCodes(codes, probabilities, states, new Float64Array(rows * states));
}

/** The counts of a guessed path with one more of each outcome, spread over the patterns, so that a fit rules none out. */
export function smoothedCounts(counts: Float64Array, patterns: number): Float64Array {
  return counts.map((count) => count + 1 / patterns);
}
