/** Importance weights, and resampling by them. */
import { arrayOf } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import { dot } from "../../src/numerics/matrix.js";
import type { Random } from "../../src/random.js";

export interface Weights {
  /** They sum to 1, unless all are 0. */
  readonly weights: number[];
  /** The logarithm of their mean before that. */
  readonly logMean: number;
  /** How many equally weighted draws they are worth: 1 / Σ weight². */
  readonly effectiveSize: number;
}

export function weigh(logWeights: ArrayLike<number>): Weights {
  const logTotal = logSumExp(logWeights);
  const isEmpty = logTotal === -Infinity;
  const weights = Array.from(logWeights, (logWeight) => (isEmpty ? 0 : Math.exp(logWeight - logTotal)));
  return {
    weights,
    logMean: logTotal - Math.log(weights.length),
    effectiveSize: isEmpty ? 0 : 1 / dot(weights, weights),
  };
}

/** Indices in ascending order, each as often as its weight deserves, rounded up or down (Kitagawa 1996). */
export function resampleSystematically(weights: readonly number[], random: Random, count = weights.length): number[] {
  const offset = random.uniform();
  const last = weights.findLastIndex((weight) => weight > 0);
  let [index, cumulative] = [0, weights[0]];
  return arrayOf(count, (draw) => {
    while (index < last && cumulative < (draw + offset) / count) cumulative += weights[++index];
    return index;
  });
}
