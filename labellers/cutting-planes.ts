/**
 * The dual of the SVM's programme on the constraints found so far: maximise Σ α b - |Σ α a|² / 2, where the α of each
 * slack are at least 0 and add up to at most its capacity. The weights are Σ α a.
 */
import { argMax, sum } from "../src/numerics/arrays.js";

/** The constraint w · a ≥ b - slack. The sparse vector a has ascending indices, and b is `loss`. */
export interface Plane {
  readonly indices: Int32Array;
  readonly values: Float64Array;
  readonly loss: number;
}

const MAX_SWEEPS = 200;
const MOVES_PER_PLANE = 200;
/** A plane that has had no weight for this many additions is dropped. */
const PATIENCE = 50;

function violation({ indices, values, loss }: Plane, weights: Float64Array): number {
  let margin = 0;
  for (let at = 0; at < indices.length; at++) margin += values[at] * weights[indices[at]];
  return loss - margin;
}

function product(a: Plane, b: Plane): number {
  let total = 0;
  for (let i = 0, j = 0; i < a.indices.length && j < b.indices.length; ) {
    if (a.indices[i] < b.indices[j]) i++;
    else if (a.indices[i] > b.indices[j]) j++;
    else total += a.values[i++] * b.values[j++];
  }
  return total;
}

/** The constraints that share a slack. The first is slack ≥ 0, and its α takes up the unused capacity. */
export class PlaneSet {
  private readonly planes: Plane[] = [{ indices: new Int32Array(0), values: new Float64Array(0), loss: 0 }];
  private readonly gram = [[0]];
  private readonly idle = [0];
  private readonly alpha: number[];

  constructor(private readonly capacity: number) {
    this.alpha = [capacity];
  }

  /** The slack's part in the objective, if `worst` is its most violated constraint. */
  penalty(worst: Plane, weights: Float64Array): number {
    return this.capacity * Math.max(0, violation(worst, weights));
  }

  weightedLoss(): number {
    return sum(this.planes.map(({ loss }, at) => this.alpha[at] * loss));
  }

  /** Keeps the plane if it is violated more than any that is known. */
  add(plane: Plane, weights: Float64Array): void {
    const { planes, gram, idle, alpha } = this;
    const worst = violation(plane, weights);
    if (planes.some((known) => violation(known, weights) >= worst)) return;
    for (let at = planes.length - 1; at > 0; at--) {
      idle[at] = alpha[at] > 0 ? 0 : idle[at] + 1;
      if (idle[at] > PATIENCE) for (const list of [...gram, gram, planes, idle, alpha]) list.splice(at, 1);
    }
    planes.push(plane);
    const row = planes.map((known) => product(known, plane));
    for (const [at, earlier] of gram.entries()) earlier.push(row[at]);
    gram.push(row);
    idle.push(0);
    alpha.push(0);
  }

  /** Moves α between pairs of planes until this slack's duality gap is below `goal`. Returns the gap that it found. */
  improve(weights: Float64Array, goal: number): number {
    const { planes, gram, alpha } = this;
    const slope = planes.map((plane) => violation(plane, weights));
    const before = [...alpha];
    let firstGap = 0;
    for (let move = 0; move < MOVES_PER_PLANE * planes.length; move++) {
      const to = argMax(slope);
      let [gap, from, step, bestGain] = [0, -1, 0, 0];
      for (let at = 0; at < alpha.length; at++) {
        const rise = slope[to] - slope[at];
        if (alpha[at] === 0 || rise === 0) continue;
        gap += alpha[at] * rise;
        const curvature = Math.max(0, gram[to][to] + gram[at][at] - 2 * gram[to][at]);
        const length = Math.min(alpha[at], rise / curvature);
        const gain = length * (rise - (length * curvature) / 2);
        if (gain > bestGain) [from, step, bestGain] = [at, length, gain];
      }
      if (move === 0) firstGap = gap;
      if (gap <= goal || from < 0) break;
      alpha[from] -= step;
      alpha[to] += step;
      for (let at = 0; at < slope.length; at++) slope[at] -= step * (gram[to][at] - gram[from][at]);
    }
    for (const [at, { indices, values }] of planes.entries()) {
      const change = alpha[at] - before[at];
      if (change !== 0) for (let k = 0; k < indices.length; k++) weights[indices[k]] += change * values[k];
    }
    return firstGap;
  }
}

/** Improves each slack's α in turn, and `weights` with them, until the duality gap is about `goal`. */
export function solveDual(sets: readonly PlaneSet[], weights: Float64Array, goal: number): void {
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++)
    if (sum(sets.map((set) => set.improve(weights, goal / (2 * sets.length)))) <= goal) return;
}
