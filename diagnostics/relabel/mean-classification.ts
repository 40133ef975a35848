/** Stephens' matrix Q, the mean of the relabelled classification probabilities, and a draw's divergence from it. */
import type { Permutation } from "./shape.js";

/** Q is floored here, so that a probability that has underflowed costs much but not infinitely much. */
const FLOOR = 1e-12;

export class MeanClassification {
  /** log Q[i × K + j], as of the last `refresh`. */
  private readonly logMean: Float64Array;
  /** Q times the number of draws, always up to date. */
  readonly total: Float64Array;
  private count = 0;

  constructor(
    observations: number,
    private readonly states: number,
  ) {
    this.total = new Float64Array(observations * states);
    this.logMean = new Float64Array(observations * states);
  }

  /** Counts a draw under a labelling. A weight of -1 takes it out again. */
  add(probabilities: Float64Array, permutation: Permutation, weight = 1): void {
    const { total, states } = this;
    for (let state = 0; state < states; state++) {
      const shift = permutation[state] - state;
      for (let cell = state; cell < total.length; cell += states) total[cell] += weight * probabilities[cell + shift];
    }
    this.count += weight;
  }

  /** Forgets the draws, but keeps Q until the next `refresh`. */
  clear(): void {
    this.total.fill(0);
    this.count = 0;
  }

  /**
   * Brings Q up to date. Returns a bound on how far that can have moved the difference between the costs of any two
   * labellings of any draw: each observation spreads a probability of 1 over the changes in its row of log Q.
   */
  refresh(): number {
    const { total, logMean, states, count } = this;
    let drift = 0;
    for (let row = 0; row < total.length; row += states) {
      let [least, most] = [Infinity, -Infinity];
      for (let cell = row; cell < row + states; cell++) {
        const updated = Math.log(Math.max(total[cell] / count, FLOOR));
        least = Math.min(least, updated - logMean[cell]);
        most = Math.max(most, updated - logMean[cell]);
        logMean[cell] = updated;
      }
      drift += most - least;
    }
    return drift;
  }

  /** cost[j × K + l] = -Σ_i P[i, l] log Q[i, j]: the divergence, less a term that no labelling changes. */
  writeCosts(probabilities: Float64Array, cost: Float64Array): void {
    writeCrossCosts(this.logMean, probabilities, this.states, cost);
  }

  /** Each state's part of the draw's divergence, Σ_i P log(P / Q) - P + Q, which is never negative. */
  divergences(probabilities: Float64Array, permutation: Permutation): number[] {
    const { total, logMean, states, count } = this;
    return permutation.map((old, state) => {
      let divergence = 0;
      for (let row = 0; row < total.length; row += states) {
        const own = probabilities[row + old];
        divergence += total[row + state] / count - own;
        if (own > FLOOR) divergence += own * (Math.log(own) - logMean[row + state]);
      }
      return divergence;
    });
  }

  /** The summed costs of the draws that were added. Of two labellings of the same draws, the lower is the better. */
  get risk(): number {
    return -this.total.reduce((risk, value, cell) => risk + value * this.logMean[cell], 0);
  }
}

/** cost[j × K + l] = -Σ_i reference[i, j] × draw[i, l]. Two rows and two columns at a time halve the loads. */
export function writeCrossCosts(reference: Float64Array, draw: Float64Array, states: number, cost: Float64Array): void {
  for (let j = 0; j < states; j += 2) {
    const nextJ = Math.min(j + 1, states - 1);
    for (let l = 0; l < states; l += 2) {
      const nextL = Math.min(l + 1, states - 1);
      let topLeft = 0;
      let topRight = 0;
      let bottomLeft = 0;
      let bottomRight = 0;
      for (let row = 0; row < reference.length; row += states) {
        const top = reference[row + j];
        const bottom = reference[row + nextJ];
        const left = draw[row + l];
        const right = draw[row + nextL];
        topLeft -= top * left;
        topRight -= top * right;
        bottomLeft -= bottom * left;
        bottomRight -= bottom * right;
      }
      cost[j * states + l] = topLeft;
      cost[j * states + nextL] = topRight;
      cost[nextJ * states + l] = bottomLeft;
      cost[nextJ * states + nextL] = bottomRight;
    }
  }
}
