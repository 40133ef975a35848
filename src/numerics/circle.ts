/** Angles, in radians. */
import type { Differentiable } from "./lbfgs.js";

/** One turn of the circle. */
export const TURN = 2 * Math.PI;

/** The same direction, within half a turn of `centre`. */
export function wrapAngle(angle: number, centre = 0): number {
  return angle - TURN * Math.round((angle - centre) / TURN);
}

/** The direction of the sum of unit vectors, from −π to π. What is not finite is passed over, and nothing gives 0. */
export function circularMean(angles: Iterable<number>): number {
  let [x, y] = [0, 0];
  for (const angle of angles) {
    if (!Number.isFinite(angle)) continue;
    x += Math.cos(angle);
    y += Math.sin(angle);
  }
  return Math.atan2(y, x);
}

/** Which entries of a vector are angles. Undefined if none is. */
export type Circular = readonly boolean[] | undefined;

/** The values, with each angle within half a turn of its entry of `centres`, or of 0. With no angle, `values` itself. */
export function wrapAngles(
  values: readonly number[],
  isCircular: Circular,
  centres?: ArrayLike<number>,
): readonly number[] {
  return isCircular ? values.map((x, index) => (isCircular[index] ? wrapAngle(x, centres?.[index]) : x)) : values;
}

/** Whether each angle is within half a turn of its entry of `centres`, or of 0. */
export function isWithinTurn(values: readonly number[], isCircular: Circular, centres?: ArrayLike<number>): boolean {
  return !isCircular?.some((is, index) => is && Math.abs(values[index] - (centres?.[index] ?? 0)) > Math.PI);
}

/** The density with its angles read from −π to π, so that it repeats with every turn even if its formula does not. */
export function periodic(density: Differentiable, isCircular: Circular): Differentiable {
  if (!isCircular) return density;
  const wrapped = new Float64Array(isCircular.length);
  return (position, gradient) => {
    for (let i = 0; i < wrapped.length; i++) wrapped[i] = isCircular[i] ? wrapAngle(position[i]) : position[i];
    return density(wrapped, gradient);
  };
}

/** The most turns through which a step takes any angle. */
export function turnsAlong(step: readonly number[], isCircular: Circular): number {
  return isCircular?.reduce((most, is, index) => (is ? Math.max(most, Math.abs(step[index]) / TURN) : most), 0) ?? 0;
}
