/** A semi-Markov trellis written out step by step, for algorithms that know only nodes and edges. */

import { InputError } from "../../errors.js";
import { arrayOf } from "../../numerics/arrays.js";
import { segmentPass } from "../forward.js";
import type { StepTransitions } from "../transitions.js";
import { hasSegments, type Trellis } from "../trellis.js";
import { compileGraphs } from "./graph.js";
import { type DurationGraph, DurationTable } from "./law.js";

/**
 * The same law of the states. Segments become a node for each state and age that the filter keeps, so each path of
 * states is still one path of nodes. The data must be possible.
 */
export function stepwise(trellis: Trellis): Trellis<StepTransitions> {
  if (trellis.transitions.kind === "varying segments")
    throw new InputError("The moments of a path are not available where durations or jumps depend on covariates.");
  if (!hasSegments(trellis)) return trellis as Trellis<StepTransitions>;
  const ages = segmentPass(trellis).oldestAges();
  const graphs = trellis.transitions.laws.map((law, k) => ageGraph(new DurationTable(law), Math.max(1, ages[k])));
  return { ...trellis, transitions: compileGraphs(trellis.transitions, graphs) };
}

/** The chance of staying is conditional on the age. Djurić and Chun (1999, equation 5) leave out the division. */
function ageGraph(table: DurationTable, ages: number): DurationGraph {
  const { logPmf, logSurvival } = table.cover(ages);
  return {
    logEntry: arrayOf(ages, (node) => (node === 0 ? 0 : -Infinity)),
    logExit: arrayOf(ages, (node) => logPmf[node + 1] - logSurvival[node + 1]),
    moves: arrayOf(ages - 1, (from) => ({
      from,
      to: from + 1,
      logWeight: logSurvival[from + 2] - logSurvival[from + 1],
    })),
  };
}
