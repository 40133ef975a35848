/** How well scores separate two classes. */
import { InputError, isList } from "../../src/errors.js";
import { range } from "../../src/numerics/arrays.js";

export interface Discrimination {
  /** 2 AUC − 1, with ties counted as half. */
  readonly gini: number;
  /** The largest gap between the two classes' distribution functions of the score. */
  readonly ks: number;
}

/** A higher score should mean that the label is true. */
export function discrimination(scores: ArrayLike<number>, labels: ArrayLike<boolean>): Discrimination {
  if (!isList(scores) || !isList(labels) || scores.length !== labels.length || Array.from(scores).some(Number.isNaN))
    throw new InputError("discrimination takes an array of scores, none of them NaN, and one of as many labels.");
  const positives = Array.from(labels).filter(Boolean).length;
  const negatives = labels.length - positives;
  if (positives === 0 || negatives === 0) throw new InputError("Gini and K-S need cases of both classes.");
  const order = range(scores.length).sort((a, b) => scores[a] - scores[b] || 0);
  let [area, ks, truePart, falsePart] = [0, 0, 0, 0];
  for (let at = 0; at < order.length; ) {
    let [trues, falses] = [0, 0];
    for (const tied = scores[order[at]]; scores[order[at]] === tied; at++)
      if (labels[order[at]]) trues += 1 / positives;
      else falses += 1 / negatives;
    area += trues * (falsePart + falses / 2);
    [truePart, falsePart] = [truePart + trues, falsePart + falses];
    ks = Math.max(ks, Math.abs(truePart - falsePart));
  }
  return { gini: 2 * area - 1, ks };
}
