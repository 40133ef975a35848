/** Angles, in radians. */

/** One turn of the circle. */
export const TURN = 2 * Math.PI;

/** The same direction, within half a turn of `centre`. */
export function wrapAngle(angle: number, centre = 0): number {
  return angle - TURN * Math.round((angle - centre) / TURN);
}
