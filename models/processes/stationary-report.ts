/**
 * Under a very sparse prior a chain can fall into classes that only probabilities below the least double join. Those
 * still decide the stationary start, so a draw that reported them as 0 would be restored with another likelihood.
 */
import { logAddExp } from "../../src/numerics/log-space.js";
import type { Matrix } from "../../src/numerics/matrix.js";
import type { Field } from "../parameters/field.js";
import { type SimplexPrior, sparsestOf } from "../parameters/simplex-prior.js";
import { logStationary } from "./stationary.js";

/** A probability below this is about to lose digits. */
const LOG_UNDERFLOW = -700;
/** Far above what underflows, and far below what a path could use. */
const LOG_RESTART = Math.log(1e-250);
/** At this concentration about one unused probability in a thousand underflows. */
const SPARSE_BELOW = 0.01;

/**
 * What the field of a stationary chain's matrix adds. Where an entry would underflow, the chain that is reported also
 * restarts from its stationary law with a tiny probability. That leaves the law as it is, and outweighs what is lost.
 */
export function stationaryReport(rows: readonly SimplexPrior[]): Pick<Field, "reported" | "isRounded"> {
  if (hasZeros(rows)) return {};
  const hasBelow = (logMatrix: Matrix, level: number): boolean =>
    logMatrix.some((row, i) => row.some((entry, j) => i !== j && entry < level));
  return {
    reported(value) {
      const logMatrix = value as Matrix;
      if (!hasBelow(logMatrix, LOG_UNDERFLOW)) return value;
      const logStart = logStationary(logMatrix);
      // None is left at 0, which would make the chain reducible.
      const raised = (entry: number, j: number): number =>
        Math.max(LOG_UNDERFLOW, logAddExp(entry, LOG_RESTART + logStart[j]));
      return logMatrix.map((row, i) => row.map((entry, j) => (i === j ? entry : raised(entry, j))));
    },
    isRounded: (value) => hasBelow(value as Matrix, LOG_RESTART + 1),
  };
}

export function stationaryNotes(rows: readonly SimplexPrior[]): string[] {
  if (!hasZeros(rows) || sparsestOf(rows) >= SPARSE_BELOW) return [];
  return [
    "Transition probabilities this sparse can round to 0 when they are stored, and with structural zeros a stored draw " +
      "may then have another stationary start than the sampled one. LOO, WAIC, scores and the probabilities of the " +
      `first states may be off. Use concentrations of ${SPARSE_BELOW} or more, or give initial probabilities.`,
  ];
}

/** A restart would cross a structural zero. One on the diagonal has no bearing on the stationary law. */
function hasZeros(rows: readonly SimplexPrior[]): boolean {
  return rows.some(({ allowed }, i) => allowed.some((isAllowed, j) => i !== j && !isAllowed));
}
