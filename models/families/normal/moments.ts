/** The sufficient statistics of normal observations, computed so that a large offset does not cancel them away. */
import { smallDoubles } from "../../../src/numerics/scratch.js";
import { simdSumMoments } from "../../../src/trellis/simd/tally.js";
import type { Path } from "../../../src/trellis/transitions.js";

export interface Moments {
  readonly count: number;
  readonly mean: number;
  /** The sum of squared deviations from `mean`. */
  readonly scatter: number;
}

/** Sums of 1, d and d² for each state, where d is the deviation from that state's centre. */
type Accumulate = (centres: readonly number[], sums: Float64Array) => void;

/** The sum of squared deviations from `centre`. */
export function scatterAbout({ count, mean, scatter }: Moments, centre: number): number {
  return count === 0 ? 0 : scatter + count * (mean - centre) ** 2;
}

/** One pass about the current means is enough, unless one of them lies far from its observations. */
function momentsAbout(centres: readonly number[], accumulate: Accumulate, passesLeft = 3): Moments[] {
  const sums = smallDoubles(3 * centres.length);
  accumulate(centres, sums);
  let hasCancelled = false;
  const moments = centres.map((centre, k) => {
    const count = sums[3 * k];
    const total = sums[3 * k + 1];
    const squares = sums[3 * k + 2];
    if (count === 0) return { count, mean: centre, scatter: 0 };
    const scatter = squares - (total / count) * total;
    hasCancelled ||= !(scatter >= 1e-6 * squares);
    return { count, mean: centre + total / count, scatter: Math.max(scatter || 0, 0) };
  });
  return hasCancelled && passesLeft > 1
    ? momentsAbout(
        moments.map(({ mean }) => mean),
        accumulate,
        passesLeft - 1,
      )
    : moments;
}

export function momentsOfPath(y: Float64Array, path: Path, centres: readonly number[]): Moments[] {
  return momentsAbout(centres, (centre, sums) => accumulatePath(y, path, centre, sums));
}

function accumulatePath(y: Float64Array, path: Path, centres: readonly number[], sums: Float64Array): void {
  if (simdSumMoments(y, path, centres, sums)) return;
  for (let t = 0; t < y.length; t++) {
    const k = path[t];
    const deviation = y[t] - centres[k];
    if (Number.isNaN(deviation)) continue;
    sums[3 * k]++;
    sums[3 * k + 1] += deviation;
    sums[3 * k + 2] += deviation * deviation;
  }
}

export function weightedMoments(y: Float64Array, weights: Float64Array, centres: readonly number[]): Moments[] {
  return momentsAbout(centres, (centre, sums) => {
    for (let k = 0; k < centre.length; k++) sums.set(weightedSums(y, weights, centre.length, k, centre[k]), 3 * k);
  });
}

function weightedSums(y: Float64Array, weights: Float64Array, states: number, k: number, centre: number): number[] {
  let count = 0;
  let total = 0;
  let squares = 0;
  for (let t = 0; t < y.length; t++) {
    const deviation = y[t] - centre;
    if (Number.isNaN(deviation)) continue;
    const weight = weights[t * states + k];
    count += weight;
    total += weight * deviation;
    squares += weight * deviation * deviation;
  }
  return [count, total, squares];
}
