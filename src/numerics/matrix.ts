/** The few operations on small covariance matrices that samplers repeat in their inner loops. */
import { arrayOf } from "./arrays.js";

/** An array of rows. */
export type Matrix = number[][];
export type ReadonlyMatrix = readonly (readonly number[])[];

export function matrixOf(rows: number, columns: number, entry: (row: number, column: number) => number): Matrix {
  return arrayOf(rows, (row) => arrayOf(columns, (column) => entry(row, column)));
}

export function diagonalMatrix(diagonal: readonly number[]): Matrix {
  return matrixOf(diagonal.length, diagonal.length, (row, column) => (row === column ? diagonal[row] : 0));
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let index = 0; index < a.length; index++) total += a[index] * b[index];
  return total;
}

export function multiply(matrix: ReadonlyMatrix, vector: ArrayLike<number>): number[] {
  return matrix.map((row) => dot(row, vector));
}

/** A Aᵀ. */
export function outerSquare(matrix: ReadonlyMatrix): Matrix {
  return matrixOf(matrix.length, matrix.length, (row, column) => dot(matrix[row], matrix[column]));
}

export function transpose(matrix: ReadonlyMatrix): Matrix {
  return matrixOf(matrix[0].length, matrix.length, (row, column) => matrix[column][row]);
}

/** The lower triangular L with L Lᵀ = matrix, or undefined if the matrix is not positive definite. */
export function cholesky(matrix: ReadonlyMatrix): Matrix | undefined {
  const lower = matrixOf(matrix.length, matrix.length, () => 0);
  for (let row = 0; row < matrix.length; row++) {
    for (let column = 0; column <= row; column++) {
      let rest = matrix[row][column];
      for (let k = 0; k < column; k++) rest -= lower[row][k] * lower[column][k];
      if (column === row && !(rest > 0 && rest < Infinity)) return undefined;
      lower[row][column] = column === row ? Math.sqrt(rest) : rest / lower[column][column];
    }
  }
  return lower;
}

/** Turns the Cholesky factor of A into that of A + v vᵀ by plane rotations, which lose nothing however large v is. */
export function addToCholesky(lower: Matrix, vector: readonly number[]): void {
  const rest = [...vector];
  for (let column = 0; column < rest.length; column++) {
    const length = Math.sqrt(lower[column][column] ** 2 + rest[column] ** 2);
    if (rest[column] === 0 || length === 0) continue;
    const cos = lower[column][column] / length;
    const sin = rest[column] / length;
    for (let row = column; row < rest.length; row++) {
      const entry = lower[row][column];
      lower[row][column] = cos * entry + sin * rest[row];
      rest[row] = cos * rest[row] - sin * entry;
    }
  }
}

/** Solves L x = b for a lower triangular L. */
export function solveLower(lower: ReadonlyMatrix, b: ArrayLike<number>): number[] {
  const x = Array.from(b);
  for (let row = 0; row < x.length; row++) {
    for (let k = 0; k < row; k++) x[row] -= lower[row][k] * x[k];
    x[row] /= lower[row][row];
  }
  return x;
}

/** Solves Lᵀ x = b for a lower triangular L. */
export function solveLowerTransposed(lower: ReadonlyMatrix, b: ArrayLike<number>): number[] {
  const x = Array.from(b);
  for (let row = x.length - 1; row >= 0; row--) {
    for (let k = row + 1; k < x.length; k++) x[row] -= lower[k][row] * x[k];
    x[row] /= lower[row][row];
  }
  return x;
}

/** (L Lᵀ)⁻¹. */
export function inverseFromCholesky(lower: ReadonlyMatrix): Matrix {
  return outerSquare(diagonalMatrix(lower.map(() => 1)).map((unit) => solveLower(lower, unit)));
}

/** log det(L Lᵀ). */
export function logDeterminantFromCholesky(lower: ReadonlyMatrix): number {
  return 2 * lower.reduce((total, row, index) => total + Math.log(row[index]), 0);
}
