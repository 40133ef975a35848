/** The multivariate potential scale reduction factor (Brooks and Gelman 1998). */
import { EigenvalueDecomposition } from "ml-matrix";
import { InputError, show } from "../src/errors.js";
import { dot, type Matrix, matrixOf, solveLower } from "../src/numerics/matrix.js";
import {
  type Chains,
  centre,
  equalLengths,
  finiteOrNull,
  mean,
  pool,
  REASONS,
  unpool,
  whyUndefined,
} from "./chains.js";

/** A variable that earlier ones explain but for this share of its variance is taken to be a function of them. */
const DEPENDENT = 1e-10;

/**
 * The square root of (n − 1)/n + λ (m + 1)/m, for m chains of n draws, where λ is the largest ratio of the variance
 * of the chains' means to the variance within chains over all linear combinations of the variables. Constants and
 * linearly dependent variables, such as the last entry of a simplex, add no combination and are passed over.
 * Null where it is undefined or infinite.
 */
export function multivariatePsrf(variables: readonly Chains[]): number | null {
  if (!Array.isArray(variables))
    throw new InputError(`multivariatePsrf takes an array with the chains of each variable, not ${show(variables)}.`);
  const moving = variables.filter((chains) => whyUndefined(chains) !== REASONS.constant);
  if (moving.length === 0 || moving.some(whyUndefined)) return null;
  const equal = moving.map(equalLengths);
  const [m, n] = [equal[0].length, equal[0][0].length];
  if (m < 2 || equal.some((chains) => chains.length !== m || chains[0].length !== n)) return null;

  // The Cholesky factor of the within-chain correlations grows by a row for each independent variable.
  const lower: Matrix = [];
  const kept: Float64Array[] = [];
  const whitenedMeans: Matrix = matrixOf(m, 0, () => 0);
  for (const chains of equal) {
    const { deviations, means } = standardise(chains);
    const correlations = kept.map((other) => dot(other, deviations) / (m * (n - 1)));
    const row = solveLower(lower, correlations);
    const unexplained = 1 - dot(row, row);
    const residuals = means.map((value, chain) => value - dot(row, whitenedMeans[chain]));
    if (unexplained > DEPENDENT) {
      lower.push([...row, Math.sqrt(unexplained)]);
      kept.push(deviations);
      for (const [chain, value] of residuals.entries()) whitenedMeans[chain].push(value / Math.sqrt(unexplained));
    } else if (!(dot(residuals, residuals) < 1e4 * DEPENDENT)) return null; // Fixed within chains, yet not across them.
  }
  // The m × m Gram matrix has the same non-zero eigenvalues as the covariance of the whitened means.
  const gram = matrixOf(m, m, (a, b) => dot(whitenedMeans[a], whitenedMeans[b]) / (m - 1));
  if (!gram.flat().every(Number.isFinite)) return null;
  const largest = Math.max(...new EigenvalueDecomposition(gram, { assumeSymmetric: true }).realEigenvalues);
  return finiteOrNull(Math.sqrt(1 - 1 / n + (1 + 1 / m) * largest));
}

/** Deviations from the chain's mean, and of those means from theirs, in units of the within-chain sd. */
function standardise(chains: readonly Float64Array[]): { deviations: Float64Array; means: number[] } {
  const n = chains[0].length;
  const { values } = centre(pool(chains));
  const means = unpool(values, n).map(mean);
  const deviations = values.map((value, index) => value - means[Math.floor(index / n)]);
  const sd = Math.sqrt(dot(deviations, deviations) / (chains.length * (n - 1)));
  return { deviations: deviations.map((value) => value / sd), means: means.map((value) => value / sd) };
}
