/**
 * Data-based relabelling (Rodríguez and Walker 2014): put each draw's clusters where their observations lie fewest
 * standard deviations from the state's mean. One pass learns the means and deviations, and a second one labels.
 */
import { arrayOf } from "../../../src/numerics/arrays.js";
import { Assignment, assignEach } from "../assignment.js";
import { standardGap } from "../clouds.js";
import type { Method, With } from "../method.js";
import { Moments } from "../moments.js";
import type { Permutation } from "../shape.js";

/** No state is taken to be narrower than this share of the data's spread, as one made of ties would be. */
const NARROWEST = 1e-3;

/** clusters[state][dimension]. */
function clustersOf({ y, states, allocations }: With<"allocations" | "y">, draw: number): Moments[][] {
  const clusters = arrayOf(states, () => y.map(() => new Moments()));
  const labels = allocations(draw);
  y.forEach((values, d) => {
    for (let i = 0; i < labels.length; i++) clusters[labels[i]][d].add(values[i]);
  });
  return clusters;
}

export const dataBased: Method<"allocations" | "y"> = {
  needs: ["allocations", "y"],
  relabel(switched) {
    const { states, y, best, start } = switched;
    const overall = y.map((values) => {
      const moments = new Moments();
      for (const value of values) moments.add(value);
      return moments;
    });
    const learnt = arrayOf(states, () => y.map(() => ({ means: new Moments(), sds: new Moments() })));

    function learn(clusters: Moments[][], permutation: Permutation): void {
      for (const [state, own] of learnt.entries())
        for (const [d, { count, mean, sd }] of clusters[permutation[state]].entries()) {
          if (count > 0) own[d].means.add(mean);
          if (count > 1) own[d].sds.add(sd);
        }
    }

    function writeCosts(clusters: Moments[][], cost: Float64Array): void {
      cost.fill(0);
      for (const [j, own] of learnt.entries())
        for (const [d, { means, sds }] of own.entries()) {
          const centre = means.count > 0 ? means.mean : overall[d].mean;
          const scale = sds.count > 0 ? Math.max(sds.mean, NARROWEST * overall[d].sd) : overall[d].sd;
          for (let l = 0; l < states; l++) {
            const { count, mean, sd } = clusters[l][d];
            cost[j * states + l] += count * (standardGap(mean, centre, scale) ** 2 + standardGap(sd, 0, scale) ** 2);
          }
        }
    }

    const assignment = new Assignment(switched);
    learn(clustersOf(switched, best), start[best]);
    start.forEach((guess, draw) => {
      const clusters = clustersOf(switched, draw);
      writeCosts(clusters, assignment.cost);
      learn(clusters, assignment.solve(guess));
    });
    return {
      permutations: assignEach(switched, start, (draw, cost) => writeCosts(clustersOf(switched, draw), cost)),
      description: "Each draw's clusters were matched to the mean and spread of the observations in each state.",
    };
  },
};
