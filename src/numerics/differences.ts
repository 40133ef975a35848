/** The quadratic through a function's values around a point. */
import { type Matrix, matrixOf } from "./matrix.js";

export interface Derivatives {
  readonly slope: number[];
  /** The negative Hessian. Only its lower triangle is read. */
  readonly curvature: Matrix;
}

/** By central differences, in d² + d + 1 evaluations. */
export function differences(height: (z: readonly number[]) => number, z: readonly number[], step: number): Derivatives {
  const moved = (sign: number, ...axes: number[]): number =>
    height(z.map((x, index) => (axes.includes(index) ? x + sign * step : x)));
  const level = height(z);
  const [up, down] = [z.map((_, i) => moved(1, i)), z.map((_, i) => moved(-1, i))];
  const bend = z.map((_, i) => 2 * level - up[i] - down[i]);
  const curvature = matrixOf(z.length, z.length, (i, j) => {
    if (j >= i) return i === j ? bend[i] / step ** 2 : 0;
    return (2 * level - moved(1, i, j) - moved(-1, i, j) - bend[i] - bend[j]) / (2 * step ** 2);
  });
  return { slope: z.map((_, i) => (up[i] - down[i]) / (2 * step)), curvature };
}
