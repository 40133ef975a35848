/** Pivotal reordering (Marin, Mengersen and Robert 2005): bring each draw's parameters nearest to the best draw's. */
import { assignEach } from "../assignment.js";
import { standardGap } from "../clouds.js";
import type { Method } from "../method.js";

export const pivotalReordering: Method<"parameters"> = {
  needs: ["parameters"],
  relabel(switched) {
    const { states, best, start } = switched;
    const { values, isCircular } = switched.parameters;
    const pivot = start[best].map((old) => values[old].map((draws) => draws[best]));
    // The least squared distance is the paper's greatest inner product. One unit for all parameters changes neither.
    const ranges = pivot[0].map((_, p) => Math.max(...pivot.map((own) => Math.abs(own[p] - pivot[0][p]) || 0)));
    const unit = Math.max(...ranges) || 1;
    const permutations = assignEach(switched, start, (draw, cost) => {
      for (const set of switched.exchangeable)
        for (const j of set)
          for (const l of set)
            cost[j * states + l] = pivot[j].reduce(
              (total, centre, p) => total + standardGap(values[l][p][draw], centre, unit, isCircular?.[p]) ** 2,
              0,
            );
    });
    return { permutations, description: "Each draw's parameters were matched, unscaled, to those of one draw." };
  },
};
