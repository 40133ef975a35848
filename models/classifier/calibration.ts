/** Turns log-likelihood ratios into a probability, and probabilities into grades. */
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { maximise } from "../../src/numerics/lbfgs.js";
import { logLogistic } from "../../src/numerics/log-space.js";
import { dot } from "../../src/numerics/matrix.js";

export interface Grade {
  /** It holds the probabilities above the last grade's and up to this one. */
  readonly upTo: number;
  /** Of the validation cases: how many it holds, their mean probability, and the share whose label is true. */
  readonly cases: number;
  readonly predicted: number;
  readonly observed: number;
}

/**
 * The intercept and weights of a logistic regression on the ratios. A standard normal prior on each weight keeps them
 * finite where the classes separate. The thesis tunes a linear score by a genetic algorithm, and calibrates it afterwards.
 */
export function fitWeights(ratios: readonly (readonly number[])[], labels: readonly boolean[]): number[] {
  const rows = ratios.map((row) => [1, ...row]);
  const { position } = maximise((weights, gradient) => {
    let value = 0;
    weights.forEach((weight, j) => {
      gradient[j] = j === 0 ? 0 : -weight;
      value += (gradient[j] * weight) / 2;
    });
    rows.forEach((row, index) => {
      const sign = labels[index] ? 1 : -1;
      const logChance = logLogistic(sign * dot(row, weights));
      value += logChance;
      for (let j = 0; j < row.length; j++) gradient[j] -= sign * Math.expm1(logChance) * row[j];
    });
    return value;
  }, new Float64Array(rows[0].length));
  return Array.from(position);
}

/** Grades of equal size, from the lowest probability. Ties stay together, so there may be fewer than `count`. */
export function gradesOf(probabilities: readonly number[], labels: readonly boolean[], count: number): Grade[] {
  const sorted = probabilities.toSorted((a, b) => a - b);
  const cuts = [...new Set(arrayOf(count, (grade) => sorted[Math.ceil(((grade + 1) * sorted.length) / count) - 1]))];
  return cuts.map((cut, grade) => {
    const members = probabilities.flatMap((chance, index) =>
      chance <= cut && chance > (cuts[grade - 1] ?? -1) ? [index] : [],
    );
    return {
      upTo: grade === cuts.length - 1 ? 1 : cut,
      cases: members.length,
      predicted: sum(members.map((index) => probabilities[index])) / members.length,
      observed: members.filter((index) => labels[index]).length / members.length,
    };
  });
}
