/** Counts the states of the steps that a process weighs by their covariates. */
import { countPath } from "../../src/trellis/counts.js";
import type { Path } from "../../src/trellis/transitions.js";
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
  const weighted = new Float64Array(stepWeights.rows * states);
  for (let t = 0; t < path.length; t++) weighted[stepWeights.codes[t] * states + path[t]]++;
  return { ...counts, weighted };
}

/** `PathCounts.weighted`, when step t is in state k with the probability at t × K + k. */
export function expectSteps(
  { codes, rows }: Pick<StepWeights<never>, "codes" | "rows">,
  probabilities: Float64Array,
  states: number,
): Float64Array {
  const weighted = new Float64Array(rows * states);
  for (let t = 0, cell = 0; t < codes.length; t++)
    for (let k = 0; k < states; k++) weighted[codes[t] * states + k] += probabilities[cell++];
  return weighted;
}
