/**
 * The metric of a Hamiltonian kernel, learnt window by window in warm-up.
 *
 * For a normal posterior the covariance of the gradients is the inverse of that of the positions. The estimate here is
 * the geometric mean of the two, which is exact for a normal posterior after a handful of draws, even on the way in.
 */
import { type Circular, wrapAngle } from "../../src/numerics/circle.js";
import { cholesky, inverseFromCholesky, type Matrix, matrixOf } from "../../src/numerics/matrix.js";
import { type Warmup, windowEnd } from "./windows.js";

export interface Metric {
  /** The lower triangular L for which L Lᵀ is the inverse metric: its diagonal alone, or all its rows end to end. */
  factor: Float64Array;
  /** How many windows have closed. */
  estimates: number;
  readonly isDense: boolean;
  window: { readonly end: number; count: number; readonly positions: Moments; readonly gradients: Moments } | undefined;
}

/** Welford's running moments. `products` is laid out as `factor` is. */
interface Moments {
  readonly mean: Float64Array;
  readonly products: Float64Array;
}

const FEWEST_DRAWS = 10;
/** With fewer draws per dimension than this, only the diagonal is learnt. */
const DRAWS_PER_DIMENSION = 2;
/** Added to both diagonals, so that a direction in which nothing was seen keeps its diagonal estimate. */
const RIDGE = 1e-8;
/** The variance of a uniform angle. Its inverse is added to that of an angle's gradient, which may well be 0. */
const WIDEST_ANGLE = Math.PI ** 2 / 3;

/** Where row `row` of a triangle starts. */
const rowStart = (row: number): number => (row * (row + 1)) / 2;

export function startMetric(size: number, isDense: boolean): Metric {
  return { factor: new Float64Array(size).fill(1), estimates: 0, isDense, window: undefined };
}

/** Takes in a point, and says whether that closed a window and so changed the metric. */
export function learnMetric(
  metric: Metric,
  position: Float64Array,
  gradient: Float64Array,
  warmup: Warmup,
  isCircular?: Circular,
): boolean {
  const size = position.length;
  const open = (iteration: number): NonNullable<Metric["window"]> => {
    const moments = (): Moments => ({
      mean: new Float64Array(size),
      products: new Float64Array(metric.isDense ? rowStart(size) : size),
    });
    return { end: windowEnd({ ...warmup, iteration }), count: 0, positions: moments(), gradients: moments() };
  };
  metric.window ??= open(warmup.iteration);
  const { window } = metric;
  if (window.end === Infinity) return false;
  window.count++;
  const { mean } = window.positions;
  const unwrapped = isCircular && position.map((x, row) => (isCircular[row] ? wrapAngle(x, mean[row]) : x));
  accumulate(window.positions, unwrapped ?? position, window.count);
  accumulate(window.gradients, gradient, window.count);
  if (warmup.iteration + 1 < window.end || window.count < FEWEST_DRAWS) return false;

  metric.window = open(warmup.iteration + 1);
  const diagonal = (row: number): number => (metric.isDense ? rowStart(row) + row : row);
  for (let row = 0; row < size; row++)
    if (isCircular?.[row]) window.gradients.products[diagonal(row)] += window.count / WIDEST_ANGLE;
  const scales = position.map((_, row) => {
    const at = diagonal(row);
    const [spread, slopes] = [window.positions.products[at], window.gradients.products[at]];
    // Where the density is log-linear the gradient is constant, and the positions alone must tell.
    return slopes > 0 ? (spread / slopes) ** 0.25 : Math.sqrt(spread / window.count);
  });
  if (!scales.every((scale) => scale > 0 && scale < Infinity)) return false;
  const isDense = metric.isDense && window.count > DRAWS_PER_DIMENSION * size;
  metric.factor = (isDense && denseFactor(window.positions, window.gradients, scales)) || scales;
  metric.estimates++;
  return true;
}

/** For each angle, the time in which a momentum of 1 takes it half a turn; Infinity for the other coordinates. */
export function halfTurns({ factor }: Metric, isCircular: readonly boolean[]): number[] {
  const isDense = factor.length > isCircular.length;
  return isCircular.map((is, row) => (is ? Math.PI / factor[isDense ? rowStart(row) + row : row] : Infinity));
}

function accumulate({ mean, products }: Moments, values: Float64Array, count: number): void {
  const isDense = products.length > mean.length;
  for (let row = 0, at = 0; row < mean.length; row++) {
    const deviation = values[row] - mean[row];
    mean[row] += deviation / count;
    for (let column = isDense ? 0 : row; column <= row; column++)
      products[at++] += deviation * (values[column] - mean[column]);
  }
}

/** Works in units of the diagonal estimate, so that the units of the parameters do no harm. */
function denseFactor(positions: Moments, gradients: Moments, scales: Float64Array): Float64Array | undefined {
  const size = scales.length;
  const unit = positions.products[0] / scales[0] ** 2;
  const square = ({ products }: Moments, power: number): Matrix =>
    matrixOf(size, size, (row, column) => {
      const product = products[rowStart(Math.max(row, column)) + Math.min(row, column)];
      return ((product * (scales[row] * scales[column]) ** power) / unit) * (row === column ? 1 + RIDGE : 1);
    });
  const mean = geometricMean(square(positions, -1), square(gradients, 1));
  const lower = mean && cholesky(mean);
  return lower && Float64Array.from(lower.flatMap((row, at) => row.slice(0, at + 1).map((x) => x * scales[at])));
}

/** The geometric mean of A and B⁻¹, on which their arithmetic and harmonic means close in (Denman and Beavers 1976). */
function geometricMean(first: Matrix, second: Matrix): Matrix | undefined {
  const average = (a: Matrix, b: Matrix): Matrix => a.map((row, i) => row.map((value, j) => (value + b[i][j]) / 2));
  let [a, b] = [first, second];
  for (let round = 0; round < 60; round++) {
    const [lowerA, lowerB] = [cholesky(a), cholesky(b)];
    if (!lowerA || !lowerB) return undefined;
    // After the first round no eigenvalue of A B is below 1, so its determinant measures the gap.
    const gap = lowerA.reduce((total, row, at) => total + Math.log(row[at] * lowerB[at][at]), 0);
    if (round > 0 && gap < 0.01) return a;
    [a, b] = [average(a, inverseFromCholesky(lowerB)), average(b, inverseFromCholesky(lowerA))];
  }
  return undefined;
}
