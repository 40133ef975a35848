/** The centre and covariance of a block, learnt window by window in warm-up. */
import { arrayOf } from "../../src/numerics/arrays.js";
import { type Circular, wrapAngles } from "../../src/numerics/circle.js";
import {
  cholesky,
  diagonalMatrix,
  type Matrix,
  matrixOf,
  multiply,
  solveLower,
  transpose,
} from "../../src/numerics/matrix.js";
import { type Warmup, windowEnd } from "./windows.js";

export interface Shape {
  centre: number[];
  /** The lower triangular L for which L Lᵀ estimates the covariance. */
  factor: Matrix;
  window: Window;
}

/** Welford's running moments of the whitened positions. */
interface Window {
  end: number | undefined;
  count: number;
  mean: number[];
  /** The lower triangle of the sums of products about the mean. */
  products: Matrix;
}

export interface Learning {
  /** Whether to learn correlations as well as variances. True by default. */
  readonly correlated?: boolean;
  /** The weight of the previous estimate, in draws, for a chain too slow to be trusted over one window. */
  readonly memory?: number;
  /** These are taken within half a turn of their mean in the window so far. */
  readonly isCircular?: Circular;
}

const FEWEST_DRAWS = 10;
/** With fewer draws per dimension than this, sample correlations are mostly noise. */
const DRAWS_PER_DIMENSION = 3;
/** Just enough to stay positive definite. More would keep alive the false correlations of the way in. */
const SHRINKAGE = 1e-12;

export function startShape(centre: readonly number[], scales: readonly number[] = centre.map(() => 1)): Shape {
  return { centre: [...centre], factor: diagonalMatrix(scales), window: emptyWindow(centre.length) };
}

/** L⁻¹ (position − centre). */
export function whiten({ centre, factor }: Shape, position: readonly number[]): number[] {
  return solveLower(
    factor,
    position.map((x, index) => x - centre[index]),
  );
}

/** from + length × L step. */
export function displace({ factor }: Shape, from: readonly number[], step: readonly number[], length = 1): number[] {
  return multiply(factor, step).map((change, index) => from[index] + length * change);
}

/** Takes in a position, and says whether that closed a window and so changed the shape. */
export function learnShape(shape: Shape, position: readonly number[], warmup: Warmup, how: Learning = {}): boolean {
  const { window } = shape;
  window.end ??= windowEnd(warmup);
  if (window.end === Infinity) return false;
  const near = how.isCircular && displace(shape, shape.centre, window.mean);
  const whitened = whiten(shape, wrapAngles(position, how.isCircular, near));
  const deviation = whitened.map((z, index) => z - window.mean[index]);
  window.count++;
  for (let row = 0; row < whitened.length; row++) {
    window.mean[row] += deviation[row] / window.count;
    for (let column = 0; column <= row; column++)
      window.products[row][column] += deviation[column] * (whitened[row] - window.mean[row]);
  }
  if (warmup.iteration + 1 < window.end || window.count < FEWEST_DRAWS) return false;
  return closeWindow(shape, how);
}

/**
 * Each window works in coordinates whitened by the last one, and estimates only a correction to it. So neither a narrow
 * ridge nor the units of the parameters make the matrix that is factored ill-conditioned.
 */
function closeWindow(shape: Shape, { correlated = true, memory = 0 }: Learning): boolean {
  const { count, mean, products } = shape.window;
  const size = mean.length;
  shape.window = emptyWindow(size);
  const trust = correlated && count > DRAWS_PER_DIMENSION * size ? 1 - SHRINKAGE : 0;
  const covariance = matrixOf(size, size, (row, column) => {
    if (row === column) return (products[row][row] + memory) / (count - 1 + memory) || 1;
    return (trust * products[Math.max(row, column)][Math.min(row, column)]) / (count - 1 + memory);
  });
  return size > 0 && correctShape(shape, mean, covariance);
}

/** Takes on a mean and a covariance that are given in whitened coordinates. False if that is not positive definite. */
export function correctShape(shape: Shape, mean: readonly number[], covariance: Matrix): boolean {
  const correction = cholesky(covariance);
  if (!correction) return false;
  shape.centre = displace(shape, shape.centre, mean);
  const columns = transpose(correction);
  shape.factor = shape.factor.map((row) => multiply(columns, row));
  return true;
}

function emptyWindow(size: number): Window {
  const zeros = (length: number): number[] => arrayOf(length, () => 0);
  return { end: undefined, count: 0, mean: zeros(size), products: arrayOf(size, (row) => zeros(row + 1)) };
}
