/** How far one must go from a point of a log-likelihood for it to change, which finds a scale whatever the units are. */

/** The change in height at a signed distance along a line. */
export type Change = (distance: number) => number;

export interface Reach {
  readonly distance: number;
  readonly change: number;
}

/** A change counts as of the wanted size within this factor, and one try moves the distance by at most the second. */
const [SLACK, STRIDE] = [3, 1000];
const MOST_TRIES = 80;

/**
 * A distance up to `limit` at which the height has fallen by about `size`, or at which it has risen noticeably.
 * Undefined if it stays level up to the limit, or up to a wall.
 */
export function reachOf(changeAt: Change, size: number, limit: number, first = Math.min(1, limit)): Reach | undefined {
  let [near, far, distance] = [0, Infinity, first];
  for (let tries = 0; tries < MOST_TRIES && near < limit && far > 1.001 * near; tries++) {
    const change = changeAt(distance);
    const fall = Number.isFinite(change) ? -change : Infinity;
    if (Math.abs(fall) >= size / SLACK && fall <= size * SLACK) return { distance, change };
    if (fall < size) near = distance;
    else far = distance;
    const factor = Math.min(STRIDE, Math.max(1 / STRIDE, Math.sqrt(size / Math.abs(fall))));
    distance = near > 0 && far < Infinity ? Math.sqrt(near * far) : Math.min(limit, distance * factor);
  }
  return undefined;
}

/** What a line through a supposed maximum looks like. `distance` is signed. */
export type Profile =
  /** There is a higher point at that distance. */
  | { readonly kind: "rise"; readonly distance: number }
  /** A parabola, which has fallen by a half at that distance. */
  | { readonly kind: "peak"; readonly distance: number }
  /** Level on one side, and just beginning to fall at that distance on the other. */
  | { readonly kind: "edge"; readonly distance: number }
  /** Level, or the tangent of a level ridge that curves away. */
  | { readonly kind: "flat" };

/** In nats: far above the rounding of a log-likelihood, and far below what could matter to anyone. */
const NOTICEABLE = 1e-4;

export function profileOf(changeAt: Change, limit: number): Profile {
  const ahead = reachOf(changeAt, NOTICEABLE, limit);
  if (ahead && ahead.change > 0) return { kind: "rise", distance: ahead.distance };
  const behind = reachOf((distance) => changeAt(-distance), NOTICEABLE, limit, ahead?.distance);
  if (behind && behind.change > 0) return { kind: "rise", distance: -behind.distance };
  if (!ahead || !behind) {
    const distance = ahead?.distance ?? (behind && -behind.distance);
    return distance === undefined ? { kind: "flat" } : { kind: "edge", distance };
  }
  const bendOver = (distance: number): number => -(changeAt(distance) + changeAt(-distance)) / distance ** 2;
  const span = Math.min(ahead.distance, behind.distance);
  const bend = ahead.distance === behind.distance ? -(ahead.change + behind.change) / span ** 2 : bendOver(span);
  // Beside a ridge that curves away the fall is of the fourth order, so closer in the bend is 16 times less.
  return bend > 0 && bendOver(span / 4) > bend / 3 ? { kind: "peak", distance: bend ** -0.5 } : { kind: "flat" };
}
