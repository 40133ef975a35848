/** One update of one number by slice sampling. */
import type { Random } from "../../src/random.js";

/** Enough for a width that is too small by 30 orders of magnitude. */
export const MOST_DOUBLINGS = 100;
/** Giving up keeps detailed balance, since a move and its reverse pass through the same rejected points. */
const MOST_SHRINKS = 500;

/**
 * A draw that leaves `logDensity` invariant, by doubling and shrinkage (Neal 2003, figures 4 to 6). The cost grows
 * with the logarithm of the error in `width`, which must not depend on `x`. NaN counts as outside the support.
 */
export function sliceStep(x: number, logDensity: (x: number) => number, width: number, random: Random): number {
  return x + width * sliceOffset((offset) => logDensity(x + width * offset), logDensity(x), MOST_DOUBLINGS, random);
}

/**
 * The same update from 0 with a width of 1. Working in offsets lets an interval grow even when it starts narrower
 * than the spacing of doubles at the current point.
 */
export function sliceOffset(
  logDensity: (offset: number) => number,
  current: number,
  mostDoublings: number,
  random: Random,
): number {
  const depth = Math.log(random.uniform());
  const known = new Map<number, boolean>();
  const isInside = (offset: number): boolean => {
    // As a difference, because adding the depth to a huge log density would change nothing.
    const inside = known.get(offset) ?? logDensity(offset) - current > depth;
    known.set(offset, inside);
    return inside;
  };

  let left = -random.uniform();
  let right = left + 1;
  // The half that each doubling added.
  const halves: Interval[] = [];
  while (halves.length < mostDoublings && (isInside(left) || isInside(right))) {
    const span = right - left;
    const half: Interval = random.uniform() < 0.5 ? [left - span, left] : [right, right + span];
    halves.push(half);
    left = Math.min(left, half[0]);
    right = Math.max(right, half[1]);
  }

  for (let shrinks = 0; shrinks < MOST_SHRINKS; shrinks++) {
    const offset = left + random.uniform() * (right - left);
    if (isInside(offset) && isReversible(offset, halves, isInside)) return offset;
    if (offset < 0) left = offset;
    else right = offset;
  }
  return 0;
}

type Interval = readonly [number, number];

/** Neal's acceptance test: doubling from `offset` must not stop before it has taken in the current point. */
function isReversible(offset: number, halves: readonly Interval[], isInside: (offset: number) => boolean): boolean {
  const parting = halves.findIndex(([left, right]) => offset >= left && offset < right);
  if (parting < 0) return true;
  let [left, right] = halves[parting];
  for (let level = parting; level >= 0; level--) {
    if (!isInside(left) && !isInside(right)) return false;
    const middle = (left + right) / 2;
    if (offset < middle) right = middle;
    else left = middle;
  }
  return true;
}
