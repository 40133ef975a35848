/** Yao and Li (2014): minimise the deviance of each draw's classification probabilities to reference labels. */
import { Assignment, assignEach } from "../assignment.js";
import { hardLabels, referenceOf } from "../classification.js";
import { writeCrossCosts } from "../mean-classification.js";
import type { Method } from "../method.js";
import { repeatPasses } from "../passes.js";
import type { Permutation } from "../shape.js";

type WriteCosts = (probabilities: Float64Array, cost: Float64Array) => void;

/** A probability that has underflowed costs much, but not infinitely much. */
function boundedLog(probability: number): number {
  return Math.log(Math.max(probability, Number.MIN_VALUE));
}

/**
 * cost[j × K + l] = -Σ_i Z[i, j] log P[i, l]. Z holds the reference's hard labels, unless those leave two states
 * without members: nothing would tell them apart, so Z is then the reference itself.
 */
export function devianceCosts(reference: Float64Array, states: number): WriteCosts {
  const labels = hardLabels(reference, states);
  if (new Set(labels).size < states - 1)
    return (probabilities, cost) => writeCrossCosts(reference, probabilities.map(boundedLog), states, cost);
  return (probabilities, cost) => {
    cost.fill(0);
    for (let i = 0; i < labels.length; i++)
      for (let l = 0; l < states; l++) cost[labels[i] * states + l] -= boundedLog(probabilities[i * states + l]);
  };
}

/** Algorithm 2.1. No draw depends on another, so it can also run while they are made: see `onlineRelabeller`. */
export const devianceOnline: Method<"probabilities"> = {
  needs: ["probabilities"],
  relabel(switched) {
    const writeCosts = devianceCosts(referenceOf(switched), switched.states);
    return {
      permutations: assignEach(switched, switched.start, (draw, cost) =>
        writeCosts(switched.probabilities(draw), cost),
      ),
      description: "Each draw was matched by itself to one fixed classification of the observations.",
    };
  },
};

/** Algorithm 2.2, from the best draw's labels. Each observation's next label has the greatest mean log probability. */
export const deviance: Method<"probabilities"> = {
  needs: ["probabilities"],
  relabel(switched) {
    const { states, draws } = switched;
    const assignment = new Assignment(switched);
    let reference = referenceOf(switched);
    const pass = (current: readonly Permutation[]): Permutation[] => {
      const writeCosts = devianceCosts(reference, states);
      const logTotals = new Float64Array(reference.length);
      const next = current.map((before, draw) => {
        const probabilities = switched.probabilities(draw);
        writeCosts(probabilities, assignment.cost);
        const permutation = assignment.solve(before);
        for (let row = 0; row < logTotals.length; row += states)
          for (let j = 0; j < states; j++) logTotals[row + j] += boundedLog(probabilities[row + permutation[j]]);
        return permutation;
      });
      reference = logTotals.map((total) => Math.exp(total / draws));
      return next;
    };
    const { permutations, ending } = repeatPasses(pass(switched.start), pass);
    return {
      permutations,
      description: `Reference labels and the draws were matched to each other in turn, ${ending}.`,
    };
  },
};
