/** Products, Cholesky factors and triangular solves. A matrix is an array of rows. */
import { InputError } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import { sum } from "./arrays.js";
import { apply, type EntryOf, type ShapedLike } from "./broadcast.js";
import { type Routine, select } from "./graph.js";
import {
  callRoutine,
  checkShape,
  describeShape,
  flatten,
  isStepwise,
  listOf,
  type Tensor,
  wrapOrNest,
} from "./traced.js";

type Vector = ArrayLike<Tensor>;
type Matrix = ArrayLike<Vector>;

export function dot<A extends Vector, B extends Vector>(a: A, b: B): EntryOf<A | B>;
export function dot(a: Vector, b: Vector): Tensor {
  for (const vector of [a, b]) checkShape("dot", "each argument (for a matrix use matmul)", vector, 1);
  return sum(apply("mul", [a, b], "dot"));
}

export function transpose<A extends Matrix>(matrix: A): EntryOf<A>[][];
export function transpose(matrix: Matrix): Tensor {
  const [rows, columns] = checkShape("transpose", "the argument", matrix, 2);
  if (isStepwise(matrix)) return arrayOf(columns, (column) => arrayOf(rows, (row) => matrix[row][column]));
  const offsets = arrayOf(rows * columns, (at) => (at % rows) * columns + Math.floor(at / rows));
  return wrapOrNest(select(flatten(matrix), offsets), [columns, rows]);
}

/** A matrix times a vector or a matrix. */
export function matmul<A extends Matrix, B extends Vector>(a: A, b: B): ShapedLike<B, EntryOf<A | B>>;
export function matmul(a: Matrix, b: Vector): Tensor {
  const left = checkShape("matmul", "the first argument", a, 2);
  const right = checkShape("matmul", "the second argument", b, 1, 2);
  if (left[1] !== right[0])
    throw new InputError(
      `In matmul, the first argument ${describeShape(left)} but the second ${describeShape(right)}.`,
    );
  if (isStepwise([a, b]))
    return listOf(left[0], (row) => (right.length === 1 ? dot(a[row], b) : matmul(transpose(b as Matrix), a[row])));
  const columns = right.length === 1 ? b : transpose(b as Matrix);
  return callRoutine("matmul", rowProducts(left[1]), [a, columns], [left[0], ...right.slice(1)]);
}

/** A Bᵀ, for two matrices whose rows have `width` entries. */
function rowProducts(width: number): Routine {
  return {
    forward: (inputs, output) => multiplyRows(inputs[0], inputs[1], width, output),
    backward(inputs, _, adjoint, adjoints): void {
      const columns = inputs[1].length / width;
      if (adjoints[0]) addRows(adjoints[0], inputs[1], width, adjoint, columns, 1);
      if (adjoints[1]) addRows(adjoints[1], inputs[0], width, adjoint, 1, columns);
    },
  };
}

function multiplyRows(a: Float64Array, b: Float64Array, width: number, output: Float64Array): void {
  for (let i = 0, at = 0; i < a.length; i += width) {
    for (let j = 0; j < b.length; j += width) {
      let total = 0;
      for (let k = 0; k < width; k++) total += a[i + k] * b[j + k];
      output[at++] = total;
    }
  }
}

/** Adds to row i of `into` each row j of `rows`, times weights[i × iStride + j × jStride]. */
function addRows(
  into: Float64Array,
  rows: Float64Array,
  width: number,
  weights: Float64Array,
  iStride: number,
  jStride: number,
): void {
  for (let i = 0, first = 0; i < into.length; i += width, first += iStride) {
    for (let j = 0, at = first; j < rows.length; j += width, at += jStride) {
      const weight = weights[at];
      if (weight !== 0) for (let k = 0; k < width; k++) into[i + k] += weight * rows[j + k];
    }
  }
}

export function checkSquare(owner: string, matrix: Tensor): number {
  const shape = checkShape(owner, "the matrix", matrix, 2);
  if (shape[0] === shape[1]) return shape[0];
  throw new InputError(`In ${owner}, the matrix must be square, but ${describeShape(shape)}.`);
}

/** The lower triangular L for which L Lᵀ is the matrix, whose lower triangle alone is read. NaN if there is none. */
export function cholesky<A extends Matrix>(matrix: A): EntryOf<A>[][];
export function cholesky(matrix: Matrix): Tensor {
  const size = checkSquare("cholesky", matrix);
  const routine: Routine = {
    forward(inputs, lower): void {
      for (let i = 0; i < size; i++) {
        for (let j = 0; j <= i; j++) {
          let rest = inputs[0][i * size + j];
          for (let k = 0; k < j; k++) rest -= lower[i * size + k] * lower[j * size + k];
          lower[i * size + j] = j < i ? rest / lower[j * size + j] : rest > 0 ? Math.sqrt(rest) : Number.NaN;
        }
      }
    },
    // The same steps in reverse.
    backward(_, lower, adjoint, adjoints): void {
      const into = adjoints[0] as Float64Array;
      for (let i = size - 1; i >= 0; i--) {
        for (let j = i; j >= 0; j--) {
          const rest = adjoint[i * size + j] / ((j < i ? 1 : 2) * lower[j * size + j]);
          if (j < i) adjoint[j * size + j] -= rest * lower[i * size + j];
          into[i * size + j] += rest;
          for (let k = 0; k < j; k++) {
            adjoint[i * size + k] -= rest * lower[j * size + k];
            adjoint[j * size + k] -= rest * lower[i * size + k];
          }
        }
      }
    },
  };
  return callRoutine("cholesky", routine, [matrix], [size, size]);
}

/** L⁻¹ x, for a lower triangular L and a vector x or each row x of a matrix. */
export function whitenRows(owner: string, factor: Tensor, rows: Tensor): Tensor {
  const size = checkSquare(owner, factor);
  const routine: Routine = {
    forward(inputs, z): void {
      const lower = inputs[0];
      for (let row = 0; row < z.length; row += size) {
        for (let i = 0; i < size; i++) {
          let rest = inputs[1][row + i];
          for (let k = 0; k < i; k++) rest -= lower[i * size + k] * z[row + k];
          z[row + i] = rest / lower[i * size + i];
        }
      }
    },
    backward(inputs, z, adjoint, adjoints): void {
      const lower = inputs[0];
      for (let row = 0; row < z.length; row += size) {
        for (let i = size - 1; i >= 0; i--) {
          const rest = adjoint[row + i] / lower[i * size + i];
          if (rest === 0) continue;
          if (adjoints[1]) adjoints[1][row + i] += rest;
          if (adjoints[0]) for (let k = 0; k <= i; k++) adjoints[0][i * size + k] -= rest * z[row + k];
          for (let k = 0; k < i; k++) adjoint[row + k] -= rest * lower[i * size + k];
        }
      }
    },
  };
  return callRoutine(owner, routine, [factor, rows], checkShape(owner, "the value", rows, 1, 2));
}
