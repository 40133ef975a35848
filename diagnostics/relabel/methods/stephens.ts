/**
 * Stephens (2000): choose the labellings that bring each draw's classification probabilities closest, in
 * Kullback-Leibler divergence, to their mean Q. The probabilities are computed again whenever they are needed, so
 * the work lies in needing them seldom.
 */
import { range } from "../../../src/numerics/arrays.js";
import { bestDescent, Descent } from "../descent.js";
import type { Method, Solution, With } from "../method.js";
import { howItEnded } from "../passes.js";
import { spread } from "../permutations.js";

/** A margin, in nats, that leaves no doubt, though Q comes from few draws. */
const DECISIVE = 5;
const SPOT_DRAWS = 24;
const MAX_STRAY_SHARE = 0.05;
const PILOT_DRAWS = 64;
const FEWEST_PILOT_DRAWS = 16;

export const stephens: Method<"probabilities"> = {
  needs: ["probabilities"],
  relabel: (switched) => spotCheck(switched) ?? inFull(switched),
};

/** One pass in the order of the draws, with Q a running mean that starts from the first of them. */
export const stephensOnline: Method<"probabilities"> = {
  needs: ["probabilities"],
  relabel(switched) {
    const pilot = range(Math.min(switched.draws, PILOT_DRAWS));
    const descent = bestDescent(switched, pilot);
    for (let draw = pilot.length; draw < switched.draws; draw++) {
      const probabilities = switched.probabilities(draw);
      descent.match(draw, probabilities);
      descent.mean.add(probabilities, descent.permutations[draw]);
      descent.mean.refresh();
    }
    return {
      permutations: descent.permutations,
      description: "Each draw was matched once, to the mean classification of the draws before it.",
    };
  },
};

function inFull(switched: With<"probabilities">): Solution {
  // The pilot is gone over many times, so in a short run it has to be short too.
  const size = Math.min(PILOT_DRAWS, Math.max(FEWEST_PILOT_DRAWS, switched.draws >> 4));
  const descent = bestDescent(switched, spread(switched.draws, size));
  const ending = howItEnded(descent.settle(range(switched.draws)));
  return {
    permutations: descent.permutations,
    description: `Each draw was matched to the mean classification of the observations, ${ending}.`,
  };
}

/**
 * Where the states' parameters lie in separate clouds, the divergence can be expected to repeat what the parameters
 * say. It is computed for the draws that are likeliest to differ, and any surprise among them calls for the full method.
 */
function spotCheck(switched: With<"probabilities">): Solution | undefined {
  const { clouds, start, draws } = switched;
  if (!clouds) return undefined;
  const strays = new Set(clouds.strays(start));
  if (strays.size > MAX_STRAY_SHARE * draws) return undefined;
  const inside = range(draws).filter((draw) => !strays.has(draw));
  const checked = [...clouds.extremes(start, inside), ...strays];
  const descent = new Descent(switched);
  descent.startFrom(spread(inside.length, SPOT_DRAWS).map((index) => inside[index]));
  for (const draw of checked) {
    const margin = descent.match(draw, switched.probabilities(draw));
    if (margin < DECISIVE || (descent.permutations[draw] !== start[draw] && !strays.has(draw))) return undefined;
  }
  return {
    permutations: descent.permutations,
    isClear: strays.size === 0,
    description:
      "The states lie well apart, so the draws were matched by their parameters, " +
      `and the divergence was computed only for the ${checked.length} most extreme.`,
  };
}
