/**
 * The single-site path update of Djurić and Chun (1999), as a baseline. Their equation 13 scores two transitions; a
 * change at one step can split, merge or stretch whole runs, so here every segment that it touches is scored.
 */
import type { Kernel } from "ergodic";
import type { HiddenModel } from "ergodic/models";
import type { ParameterValues } from "../models/parameters/field.js";
import { fillLogDensities } from "../src/trellis/emissions.js";
import { DurationTable } from "../src/trellis/segments/law.js";
import type { Path, SegmentTransitions } from "../src/trellis/transitions.js";
import { forEachSequence } from "../src/trellis/trellis.js";

/** Each step costs O(K): the run to its left is carried along, and the one to its right is measured once. */
export function singleSite<State extends { path: Path }>(): Kernel<State> {
  return {
    description: "single site",
    step(state, { model, random }) {
      const { structure } = model as unknown as HiddenModel;
      const { transitions, emissions, ends } = structure.trellis(state as unknown as ParameterValues);
      const { logInitial, logJump, laws } = transitions as SegmentTransitions;
      const [{ path }, states] = [state, laws.length];
      const tables = laws.map((law) => new DurationTable(law));
      const logDensities = new Float64Array(path.length * states);
      fillLogDensities(emissions, 0, path.length, logDensities);
      const weights = new Float64Array(states);
      const logLaw = (k: number, d: number, isLast: boolean): number =>
        isLast ? tables[k].cover(d).logSurvival[d] : tables[k].cover(d).logPmf[d];

      forEachSequence(ends, (start, end) => {
        for (let t = start, left = 0, rightEnd = start; t < end; t++) {
          const [a, b] = [t > start ? path[t - 1] : -1, t + 1 < end ? path[t + 1] : -1];
          if (rightEnd <= t + 1) for (rightEnd = t + 1; rightEnd < end && path[rightEnd] === b; ) rightEnd++;
          const right = rightEnd - t - 1;
          let largest = -Infinity;
          for (let k = 0; k < states; k++) {
            const length = 1 + (k === a ? left : 0) + (k === b ? right : 0);
            let score = logDensities[t * states + k] + logLaw(k, length, b < 0 || (k === b && rightEnd === end));
            if (k !== a) score += a < 0 ? logInitial[k] : logLaw(a, left, false) + logJump[a][k];
            if (k !== b && b >= 0) score += logJump[k][b] + logLaw(b, right, rightEnd === end);
            weights[k] = score;
            largest = Math.max(largest, score);
          }
          for (let k = 0; k < states; k++) weights[k] = Math.exp(weights[k] - largest);
          path[t] = random.index(weights);
          left = path[t] === a ? left + 1 : 1;
        }
      });
      return state;
    },
  };
}
