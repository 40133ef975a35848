/** Updates a transition matrix when the chain starts in its stationary distribution, so that the first states inform it too. */
import { sliceStep } from "../../samplers/slice/slice-step.js";
import { range, sum } from "../../src/numerics/arrays.js";
import { logAddExp, normaliseLogs } from "../../src/numerics/log-space.js";
import {
  cholesky,
  type Matrix,
  matrixOf,
  multiply,
  outerSquare,
  solveLower,
  solveLowerTransposed,
  transpose,
} from "../../src/numerics/matrix.js";
import type { Random } from "../../src/random.js";
import type { UpdateContext } from "../parameters/conditional.js";
import { logMultinomial, type SimplexPrior } from "../parameters/simplex-prior.js";
import { logStationary } from "./stationary.js";

/** With more sequences than this, proposals that ignore their starts may hardly ever be accepted. */
const FEW_SEQUENCES = 10;

/**
 * Proposes each row from the Dirichlet that would be its conditional under a fixed start, and accepts by the ratio of
 * the new stationary probability of the starts to the old (van Havre et al. 2016, whose section 5.1 has it inverted).
 */
export function drawStationaryRows(
  priors: readonly SimplexPrior[],
  current: Matrix,
  moves: Float64Array[],
  starts: Float64Array,
  { random, record }: UpdateContext,
): Matrix {
  // Each row is judged against the matrix that the last one left, whose stationary law is then known already.
  const known = new Map<Matrix, number>();
  const logStarts = (matrix: Matrix): number => {
    if (!known.has(matrix)) known.set(matrix, logMultinomial(starts, logStationary(matrix)));
    return known.get(matrix) as number;
  };
  let logMatrix = current;
  priors.forEach((prior, i) => {
    if (prior.fixed) return;
    const proposal = logMatrix.with(i, prior.drawGiven(moves[i], random));
    // Only a starting value can lie outside the prior's support.
    const isOutside = prior.allowed.some((allowed, j) => allowed && logMatrix[i][j] === -Infinity);
    const accepted = isOutside || Math.log(random.uniform()) < logStarts(proposal) - logStarts(logMatrix);
    record("transition rows, stationary start", accepted);
    if (accepted) logMatrix = proposal;
    if (sum(starts) <= FEW_SEQUENCES || !prior.concentration) return;
    const shapes = prior.concentration.map((alpha, j) => (alpha > 0 ? alpha + moves[i][j] : 0));
    logMatrix = logMatrix.with(
      i,
      sliceOneEntry(logMatrix[i], shapes, (row) => logStarts(logMatrix.with(i, row)), random),
    );
  });
  return logMatrix;
}

/** A slice step that scales one entry of a row against the rest. In log ratios a Dirichlet's density is ∏ p^shape. */
function sliceOneEntry(
  logRow: number[],
  shapes: number[],
  logFactor: (logRow: number[]) => number,
  random: Random,
): number[] {
  const free = range(shapes.length).filter((j) => shapes[j] > 0);
  if (free.length < 2) return logRow;
  const j = free[random.integer(free.length)];
  const rowAt = (x: number): number[] => normaliseLogs(logRow.with(j, x));
  return rowAt(sliceStep(logRow[j], (x) => logMultinomial(shapes, rowAt(x)) + logFactor(rowAt(x)), 1, random));
}

/**
 * An M step that raises the expected log-likelihood of the moves and the starts together. Paroli and Spezia (2002)
 * leave the starts out, so their iteration can lower the likelihood and stops short of its maximum.
 */
export function maximiseStationaryRows(
  priors: readonly SimplexPrior[],
  current: Matrix,
  moves: Float64Array[],
  starts: Float64Array,
): Matrix {
  const objective = (logMatrix: Matrix): number =>
    logMultinomial(starts, logStationary(logMatrix)) +
    sum(
      logMatrix.map((row, i) =>
        logMultinomial(
          moves[i].map((count, j) => (priors[i].allowed[j] ? count : 0)),
          row,
        ),
      ),
    );
  const fit = (counts: ArrayLike<number>[]): Matrix => priors.map((prior, i) => prior.maximise(counts[i], current[i]));
  const ignoringStarts = fit(moves);
  const best = objective(ignoringStarts) < objective(current) ? current : ignoringStarts;

  const extra = countsFromStarts(best, starts);
  let candidate = extra ? fit(extra.map((row, i) => row.map((count, j) => count + moves[i][j]))) : best;
  for (let halvings = 0; halvings < 20; halvings++) {
    if (objective(candidate) >= objective(best)) return candidate;
    candidate = candidate.map((row, i) => row.map((entry, j) => logAddExp(entry, best[i][j]) - Math.LN2));
  }
  return best;
}

/**
 * The gradient of Σ starts × log δ in log A[i][j] is δ[i] A[i][j] h[j], where (I - A + 1δ) h = starts / δ. A constant
 * added to h moves no fixed point, so h is shifted until these act as extra counts.
 */
export function countsFromStarts(logMatrix: Matrix, starts: Float64Array): Matrix | undefined {
  const delta = logStationary(logMatrix).map(Math.exp);
  const system = transpose(
    matrixOf(delta.length, delta.length, (i, j) => Number(i === j) - Math.exp(logMatrix[i][j]) + delta[j]),
  );
  const lower = cholesky(outerSquare(system));
  if (!lower) return undefined;
  const target = multiply(
    system,
    delta.map((probability, k) => (starts[k] > 0 ? starts[k] / probability : 0)),
  );
  const h = solveLowerTransposed(lower, solveLower(lower, target));
  const least = Math.min(...h);
  return logMatrix.map((row, i) => row.map((entry, j) => delta[i] * Math.exp(entry) * (h[j] - least)));
}
