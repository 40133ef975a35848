/**
 * Stephens (2000): choose the labellings that bring each draw's classification probabilities closest, in
 * Kullback-Leibler divergence, to their mean Q. The probabilities are computed again whenever they are needed, so
 * the work lies in needing them seldom.
 */
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { Assignment } from "./assignment.js";
import { Clouds } from "./clouds.js";
import { MeanClassification } from "./mean-classification.js";
import type { Classification, Permutation, Solution, Switched } from "./method.js";
import { spread } from "./permutations.js";

/** Margins, in nats. Below the first a draw may well change as Q settles; above the second it is beyond doubt. */
const CLOSE = 2;
const DECISIVE = 5;
const MAX_PASSES = 100;
const PILOT_DRAWS = 100;
const RESTARTS = 3;
const SPOT_CHECKS = 24;
const MAX_STRAY_SHARE = 0.05;

export function stephens(switched: Switched, probabilities: Classification): Solution {
  const { draws, states, parameters } = switched;
  const clouds = parameters && new Clouds(switched, parameters);
  const aligned = arrayOf(draws, (draw) => clouds?.nearest(draw) ?? range(states));
  const shortcut = clouds && spotCheck(switched, probabilities, clouds, aligned);
  if (shortcut) return shortcut;

  const descent = bestPilot(switched, probabilities, aligned);
  const isSettled = descent.settle(range(draws));
  const ending = isSettled ? "until no label changed" : `but labels were still changing after ${MAX_PASSES} passes`;
  return {
    permutations: descent.permutations,
    description: `Each draw was matched to the mean classification of the observations, ${ending}.`,
  };
}

/**
 * Where the states' parameters lie in separate clouds, the divergence can only repeat what the parameters say. It is
 * computed for the draws that are likeliest to differ, and any surprise among them calls for the full method.
 */
function spotCheck(
  switched: Switched,
  probabilities: Classification,
  clouds: Clouds,
  aligned: readonly Permutation[],
): Solution | undefined {
  const strays = new Set(clouds.strays(aligned));
  if (strays.size > MAX_STRAY_SHARE * switched.draws) return undefined;
  const inside = range(switched.draws).filter((draw) => !strays.has(draw));
  const checked = [...clouds.extremes(aligned, inside), ...strays];
  const descent = new Descent(switched, probabilities, aligned);
  descent.startFrom(spread(inside.length, SPOT_CHECKS).map((index) => inside[index]));
  for (const draw of checked) {
    const margin = descent.match(draw, probabilities.of(draw));
    if (margin < DECISIVE || (descent.permutations[draw] !== aligned[draw] && !strays.has(draw))) return undefined;
  }
  return {
    permutations: descent.permutations,
    ambiguity: arrayOf(switched.states, () => 0),
    description:
      "The states lie well apart, so the draws were matched by their parameters, " +
      `and the divergence was computed only for the ${checked.length} most extreme.`,
  };
}

/** The descent has local minima, so a few draws try several starts: the given labels, and single draws as Q. */
function bestPilot(switched: Switched, probabilities: Classification, aligned: readonly Permutation[]): Descent {
  const pilot = spread(switched.draws, PILOT_DRAWS);
  const seeds = [switched.best ?? 0, ...spread(switched.draws, RESTARTS - 1)].map((draw) => [draw]);
  return [pilot, ...seeds]
    .map((start) => {
      const descent = new Descent(switched, probabilities, aligned);
      descent.startFrom(start);
      descent.settle(pilot);
      return descent;
    })
    .reduce((best, other) => (other.mean.risk < best.mean.risk * (1 - 1e-9) ? other : best));
}

/** Alternates between the best labellings for Q and the best Q for the labellings. The risk never rises. */
class Descent {
  readonly permutations: Permutation[];
  readonly mean: MeanClassification;
  private readonly assignment: Assignment;

  constructor(
    switched: Switched,
    private readonly probabilities: Classification,
    start: readonly Permutation[],
  ) {
    this.permutations = [...start];
    this.mean = new MeanClassification(probabilities.observations, switched.states);
    this.assignment = new Assignment(switched);
  }

  startFrom(draws: readonly number[]): void {
    for (const draw of draws) this.mean.add(this.probabilities.of(draw), this.permutations[draw]);
    this.mean.refresh();
  }

  /** Gives the draw its best labelling for the present Q, and returns its margin over the next best. */
  match(draw: number, probabilities: Float64Array): number {
    this.mean.writeCosts(probabilities, this.assignment.cost);
    this.permutations[draw] = this.assignment.solve(this.permutations[draw]);
    return Math.min(...this.assignment.margins(this.permutations[draw]));
  }

  /** Runs on these draws, from the present Q, and says whether it came to rest. */
  settle(draws: readonly number[]): boolean {
    const { mean, permutations } = this;
    const margins = new Float64Array(permutations.length);
    // A draw cannot change until Q has drifted, in all, by more than the margin that it last had.
    const safeUntil = new Float64Array(permutations.length);
    mean.clear();
    for (const draw of draws) {
      const probabilities = this.probabilities.of(draw);
      safeUntil[draw] = margins[draw] = this.match(draw, probabilities);
      mean.add(probabilities, permutations[draw]);
    }
    let drift = mean.refresh();

    const pass = (chosen: readonly number[]): boolean => {
      let hasChanged = false;
      for (const draw of chosen) {
        if (safeUntil[draw] >= drift) continue;
        const [before, probabilities] = [permutations[draw], this.probabilities.of(draw)];
        margins[draw] = this.match(draw, probabilities);
        safeUntil[draw] = drift + margins[draw];
        if (permutations[draw] === before) continue;
        mean.add(probabilities, before, -1);
        mean.add(probabilities, permutations[draw]);
        hasChanged = true;
      }
      if (hasChanged) drift += mean.refresh();
      return hasChanged;
    };
    // Nearly all changes are among the close calls, so those come to rest before the others are looked at again.
    for (let passes = 0; passes < MAX_PASSES; passes++)
      if (!pass(draws.filter((draw) => margins[draw] < CLOSE)) && !pass(draws)) return true;
    return false;
  }
}
