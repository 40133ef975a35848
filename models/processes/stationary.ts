/** The stationary distribution of a Markov chain. */
import { InputError } from "../../src/errors.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { logAddExp, logSumExp, normaliseLogs } from "../../src/numerics/log-space.js";
import type { ReadonlyMatrix } from "../../src/numerics/matrix.js";

/** Stands in for log 0, so that a chain that EM has split in two still has one answer. */
const LOG_NEGLIGIBLE = -1e15;

/**
 * The elimination of Grassmann, Taksar and Heyman (1985), in logarithms. It never subtracts, so it stays accurate
 * when the chain is nearly reducible.
 */
export function logStationary(logMatrix: ReadonlyMatrix): number[] {
  const a = logMatrix.map((row) => row.map((entry) => Math.max(entry, LOG_NEGLIGIBLE)));
  for (let n = a.length - 1; n > 0; n--) {
    const logLeaving = logSumExp(a[n].slice(0, n));
    const onward = a[n].map((entry) => entry - logLeaving);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) a[i][j] = logAddExp(a[i][j], a[i][n] + onward[j]);
      a[i][n] -= logLeaving;
    }
  }
  const logWeights = [0];
  for (let n = 1; n < a.length; n++) logWeights.push(logSumExp(arrayOf(n, (i) => logWeights[i] + a[i][n])));
  return normaliseLogs(logWeights);
}

export function checkIrreducible(allowed: readonly (readonly boolean[])[]): void {
  for (const start of range(allowed.length)) {
    const reached = new Set([start]);
    for (const i of reached) allowed[i].forEach((isAllowed, j) => void (isAllowed && reached.add(j)));
    const unreached = allowed.findIndex((_, j) => !reached.has(j));
    if (unreached >= 0)
      throw new InputError(
        `initial: "stationary" needs a chain in which every state leads to every other, but state ${start + 1} never ` +
          `leads to state ${unreached + 1}. Give initial probabilities, or a prior for them.`,
      );
  }
}
