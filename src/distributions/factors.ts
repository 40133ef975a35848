/** What the distributions that work with a Cholesky factor have in common. */
import { log } from "../autodiff/elementwise.js";
import type { Real, Tensor } from "../autodiff/traced.js";
import { DomainError, InputError, isList, show } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import { cholesky, type Matrix, type ReadonlyMatrix } from "../numerics/matrix.js";

/** A matrix whose entries may be traced. */
export type Rows = ArrayLike<ArrayLike<Real>>;

/** The logarithms of the diagonal of a Cholesky factor. */
export const logDiagonal = (factor: Rows): Tensor[] => arrayOf(factor.length, (index) => log(factor[index][index]));

/** Whether it is lower triangular, with a positive diagonal. */
export const isFactor = (matrix: ReadonlyMatrix): boolean =>
  matrix.every((row, i) => row[i] > 0 && row.every((value, j) => (j > i ? value === 0 : Number.isFinite(value))));

/** Checks that `matrix` is a covariance matrix, and returns its Cholesky factor. */
export function checkCovariance(name: string, matrix: ReadonlyMatrix): Matrix {
  if (
    !Array.isArray(matrix) ||
    matrix.length === 0 ||
    !matrix.every((row) => isList(row) && row.length === matrix.length)
  )
    throw new InputError(`${name} must be a square array of rows, but is ${show(matrix)}.`);
  const lower = cholesky(matrix);
  const isSymmetric = matrix.every((row: readonly number[], i) =>
    row.every((value, j) => Math.abs(value - matrix[j][i]) <= 1e-8 * Math.sqrt(matrix[i][i]) * Math.sqrt(matrix[j][j])),
  );
  if (lower && isSymmetric) return lower;
  throw new DomainError(`${name} must be symmetric and positive definite, but is ${show(matrix)}.`);
}
