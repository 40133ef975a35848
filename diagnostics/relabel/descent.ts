/** Stephens' iteration: the best labellings for Q, then the best Q for the labellings. The risk never rises. */
import { Assignment } from "./assignment.js";
import { MeanClassification } from "./mean-classification.js";
import type { With } from "./method.js";
import { MAX_PASSES } from "./passes.js";
import { spread } from "./permutations.js";
import type { Permutation } from "./shape.js";

/** With a margin below this, in nats, a draw may well change as Q settles. */
const CLOSE = 2;
const RESTARTS = 2;

export class Descent {
  readonly permutations: Permutation[];
  readonly mean: MeanClassification;
  private readonly assignment: Assignment;

  constructor(private readonly switched: With<"probabilities">) {
    this.permutations = [...switched.start];
    this.mean = new MeanClassification(switched.observations, switched.states);
    this.assignment = new Assignment(switched);
  }

  startFrom(draws: readonly number[]): void {
    for (const draw of draws) this.mean.add(this.switched.probabilities(draw), this.permutations[draw]);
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
      const probabilities = this.switched.probabilities(draw);
      safeUntil[draw] = margins[draw] = this.match(draw, probabilities);
      mean.add(probabilities, permutations[draw]);
    }
    let drift = mean.refresh();

    const pass = (chosen: readonly number[]): boolean => {
      let hasChanged = false;
      for (const draw of chosen) {
        if (safeUntil[draw] >= drift) continue;
        const [before, probabilities] = [permutations[draw], this.switched.probabilities(draw)];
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

/** The descent has local minima, so these few draws try several starts: the first guess, and single draws as Q. */
export function bestDescent(switched: With<"probabilities">, pilot: readonly number[]): Descent {
  const singles = [switched.best, ...spread(pilot.length, RESTARTS).map((index) => pilot[index])];
  return [pilot, ...singles.map((draw) => [draw])]
    .map((first) => {
      const descent = new Descent(switched);
      descent.startFrom(first);
      descent.settle(pilot);
      return descent;
    })
    .reduce((best, other) => (other.mean.risk < best.mean.risk * (1 - 1e-9) ? other : best));
}
