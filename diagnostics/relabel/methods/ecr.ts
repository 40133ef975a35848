/**
 * Equivalence classes representatives (Papastamoulis and Iliopoulos 2010): make each draw's allocations agree with
 * reference labels as often as they can. The iterative forms (Rodríguez and Walker 2014) also choose the reference.
 */
import { assignEach } from "../assignment.js";
import { hardLabels, referenceOf } from "../classification.js";
import { MeanClassification } from "../mean-classification.js";
import type { Method, Solution, With } from "../method.js";
import { repeatPasses } from "../passes.js";
import { inverse } from "../permutations.js";
import type { Permutation } from "../shape.js";

export function matchLabels(
  switched: With<"allocations">,
  labels: Uint16Array,
  current: readonly Permutation[] = switched.start,
): Permutation[] {
  return assignEach(switched, current, (draw, cost) => {
    const [allocations, { states }] = [switched.allocations(draw), switched];
    cost.fill(0);
    for (let i = 0; i < labels.length; i++) cost[labels[i] * states + allocations[i]]--;
  });
}

export function matchReference(switched: With<"allocations">): Permutation[] {
  return matchLabels(switched, hardLabels(referenceOf(switched), switched.states));
}

/** How often observation i is in state j under these labellings, at entry i × K + j. */
export function countAllocations(switched: With<"allocations">, permutations: readonly Permutation[]): Float64Array {
  const { observations, states } = switched;
  const counts = new Float64Array(observations * states);
  permutations.forEach((permutation, draw) => {
    const [allocations, renamed] = [switched.allocations(draw), inverse(permutation)];
    for (let i = 0; i < observations; i++) counts[i * states + renamed[allocations[i]]]++;
  });
  return counts;
}

function iterate(
  switched: With<"allocations">,
  target: string,
  scores: (current: readonly Permutation[]) => Float64Array,
): Solution {
  const { permutations, ending } = repeatPasses(matchReference(switched), (current) =>
    matchLabels(switched, hardLabels(scores(current), switched.states), current),
  );
  return { permutations, description: `Allocations were matched to each observation's ${target} state, ${ending}.` };
}

export const ecr: Method<"allocations"> = {
  needs: ["allocations"],
  relabel: (switched) => ({
    permutations: matchReference(switched),
    description: "Each draw's allocations were matched to one fixed classification of the observations.",
  }),
};

export const ecrIterative1: Method<"allocations"> = {
  needs: ["allocations"],
  relabel: (switched) => iterate(switched, "most frequent", (current) => countAllocations(switched, current)),
};

export const ecrIterative2: Method<"allocations" | "probabilities"> = {
  needs: ["allocations", "probabilities"],
  relabel(switched) {
    const mean = new MeanClassification(switched.observations, switched.states);
    const counted: Permutation[] = [];
    return iterate(switched, "most probable", (current) => {
      current.forEach((permutation, draw) => {
        if (permutation === counted[draw]) return;
        const probabilities = switched.probabilities(draw);
        if (counted[draw]) mean.add(probabilities, counted[draw], -1);
        mean.add(probabilities, permutation);
        counted[draw] = permutation;
      });
      return mean.total;
    });
  },
};
