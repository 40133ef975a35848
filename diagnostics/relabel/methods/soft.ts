/**
 * Soft labelling (Puolamäki and Kaski 2009): a model of the allocations gives every labelling of a draw a probability.
 * Each draw's labelling is drawn from those, so ordinary summaries of the draws estimate the paper's weighted ones.
 */
import { arrayOf, range } from "../../../src/numerics/arrays.js";
import { Assignment } from "../assignment.js";
import { BernoulliMixture } from "../bernoulli-mixture.js";
import { addByCluster, describeFit, FITTED_DRAWS, fitMembership, inside, sumByCluster } from "../membership.js";
import type { Method, Solution, With } from "../method.js";
import { MOST_EXACT, type PermutationLaw, permutationLaws } from "../permutation-law.js";
import { permuteColumns, spread } from "../permutations.js";
import { countAllocations, matchReference } from "./ecr.js";

function firstMembership(switched: With<"allocations">): Float64Array {
  return countAllocations(switched, matchReference(switched)).map((count) => count / switched.draws);
}

function drawLabels(switched: With<"allocations">, lawOf: (draw: number) => PermutationLaw, model: string): Solution {
  const isLarge = switched.exchangeable.some(({ length }) => length > MOST_EXACT);
  const limit = isLarge ? ` Where over ${MOST_EXACT} labels were in doubt, only single swaps were weighed.` : "";
  return {
    permutations: arrayOf(switched.draws, (draw) => lawOf(draw).draw(switched.random)),
    weights: (draw) => lawOf(draw).weights,
    description: `Each draw's labels were drawn from their probabilities under ${model}${limit}`,
  };
}

/** A labelling's weight is the product of its clusters' likelihoods. The paper's equation 6 has their sum, in error. */
export const bernoulli: Method<"allocations"> = {
  needs: ["allocations"],
  relabel(switched) {
    const { states, draws, best, start } = switched;
    const mixture = new BernoulliMixture(switched, states, true);
    const guess = firstMembership(switched);
    const { beta, isSettled } = mixture.fit(switched.random, guess);
    const costsUnder = (membership: Float64Array): ((draw: number, cost: Float64Array) => void) => {
      const write = mixture.rowLikelihoods(membership);
      return (draw, cost) => {
        write(draw, cost);
        for (let cell = 0; cell < cost.length; cell++) cost[cell] = -cost[cell];
      };
    };
    // A random start numbers the groups anyhow, but a state may take only the labels of its own set.
    const numbering = new Assignment({ states, exchangeable: [range(states)] });
    costsUnder(beta)(best, numbering.cost);
    const stateOfGroup = numbering.solve(start[best]);
    const numbered = permuteColumns(
      beta,
      start[best].map((old) => stateOfGroup.indexOf(old)),
    );
    const model = `a Bernoulli mixture of the clusters.${describeFit(draws, isSettled)}`;
    return drawLabels(switched, permutationLaws(switched, costsUnder(numbered)), model);
  },
};

/** Equation 2 and Algorithm 4: each draw has one hidden permutation, and given it the observations are independent. */
export function permutationModelLaws(
  switched: With<"allocations">,
  beta: Float64Array,
): (draw: number) => PermutationLaw {
  const surprise = beta.map((value) => -Math.log(inside(value)));
  return permutationLaws(switched, (draw, cost) => sumByCluster(surprise, switched.allocations(draw), cost));
}

export const permutationModel: Method<"allocations"> = {
  needs: ["allocations"],
  relabel(switched) {
    const fitted = spread(switched.draws, FITTED_DRAWS);
    const { beta, isSettled } = fitMembership(firstMembership(switched), (current) => {
      const [lawOf, counts] = [permutationModelLaws(switched, current), new Float64Array(current.length)];
      for (const draw of fitted) addByCluster(lawOf(draw).weights, switched.allocations(draw), counts);
      return counts.map((count) => count / fitted.length);
    });
    const model = `a model with one hidden permutation for each draw.${describeFit(switched.draws, isSettled)}`;
    return drawLabels(switched, permutationModelLaws(switched, beta), model);
  },
};
