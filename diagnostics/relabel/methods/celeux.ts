/**
 * Celeux's (1998) sequential clustering: give each draw the labelling nearest to the running means of the parameters,
 * in units of their running standard deviations. The paper starts from draws known to be free of switching; here the
 * first draws are aligned by their parameters instead.
 */
import { Assignment } from "../assignment.js";
import { standardGap } from "../clouds.js";
import type { Method } from "../method.js";
import { Moments } from "../moments.js";

const PILOT_DRAWS = 100;

export const celeux: Method<"parameters"> = {
  needs: ["parameters"],
  relabel(switched) {
    const { values, isCircular } = switched.parameters;
    const moments = values.map((own) => own.map((_, p) => new Moments(isCircular?.[p])));
    const assignment = new Assignment(switched);
    const distance = (state: number, old: number, draw: number): number =>
      moments[state].reduce(
        (total, { mean, sd }, p) => total + standardGap(values[old][p][draw], mean, sd, isCircular?.[p]) ** 2,
        0,
      );

    const permutations = switched.start.map((guess, draw) => {
      if (draw >= PILOT_DRAWS)
        for (const set of switched.exchangeable)
          for (const j of set) for (const l of set) assignment.cost[j * switched.states + l] = distance(j, l, draw);
      const permutation = draw < PILOT_DRAWS ? guess : assignment.solve(guess);
      for (const [state, own] of moments.entries())
        for (const [p, running] of own.entries()) running.add(values[permutation[state]][p][draw]);
      return permutation;
    });
    return { permutations, description: "Each draw's parameters were matched to their running means and variances." };
  },
};
