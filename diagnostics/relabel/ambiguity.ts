/** How ambiguous the labels are, by one measure for every method. */
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { Assignment } from "./assignment.js";
import { classifier } from "./classification.js";
import { MeanClassification } from "./mean-classification.js";
import type { Switched } from "./method.js";
import { spread } from "./permutations.js";
import type { Permutation } from "./shape.js";

/** The least margin, in nats, that counts as clear. */
const CLEAR = 2;
/** A state with fewer expected members than this is empty, and its label a matter of indifference. */
const EMPTY = 0.5;
const NEARLY_ALWAYS = 0.9;
const SAMPLED_DRAWS = 250;
const MOST_LISTED = 10;

export interface Ambiguity {
  /** The share of draws in which some label is in doubt. */
  readonly share: number;
  /** The same for each state's label. */
  readonly byState: readonly number[];
  /** The states that are nearly always empty. */
  readonly empty: readonly number[];
}

export const NO_AMBIGUITY: Ambiguity = { share: 0, byState: [], empty: [] };

/** Writes a draw's costs, and gives each state's expected members and the margin that would put it beyond doubt. */
type Judge = (draw: number, cost: Float64Array) => { sizes?: number[]; needed?: number[] };

/**
 * A label is in doubt if a labelling that changes it fits better, or hardly worse. Fit is the divergence from the mean
 * classification; with parameters alone, the distance from their clouds.
 */
export function ambiguityOf(switched: Switched, permutations: readonly Permutation[]): Ambiguity {
  const sample = spread(switched.draws, SAMPLED_DRAWS);
  const judge = judgeOf(switched, permutations, sample);
  const assignment = new Assignment(switched);
  const verdicts = sample.map((draw) => {
    const { sizes, needed } = judge(draw, assignment.cost);
    const best = assignment.solve(permutations[draw]);
    return assignment.margins(best).map((margin, state) => {
      if (sizes && sizes[state] < EMPTY) return "empty";
      return margin < Math.max(CLEAR, needed?.[state] ?? 0) || best[state] !== permutations[draw][state]
        ? "doubt"
        : "clear";
    });
  });
  const shareWhere = (holds: (verdict: string[]) => boolean): number => verdicts.filter(holds).length / sample.length;
  return {
    share: shareWhere((verdict) => verdict.includes("doubt")),
    byState: arrayOf(switched.states, (state) => shareWhere((verdict) => verdict[state] === "doubt")),
    empty: range(switched.states).filter(
      (state) => shareWhere((verdict) => verdict[state] === "empty") > NEARLY_ALWAYS,
    ),
  };
}

function judgeOf(switched: Switched, permutations: readonly Permutation[], sample: readonly number[]): Judge {
  const { states } = switched;
  const classify = classifier(switched);
  if (!classify) {
    const clouds = switched.clouds?.under(permutations);
    return (draw, cost) => {
      clouds?.writeCosts(draw, cost);
      return {};
    };
  }
  const mean = new MeanClassification(switched.observations, states);
  for (const draw of sample) mean.add(classify(draw), permutations[draw]);
  mean.refresh();
  return (draw, cost) => {
    const table = classify(draw);
    mean.writeCosts(table, cost);
    const sizes = permutations[draw].map((old) => {
      let size = 0;
      for (let cell = old; cell < table.length; cell += states) size += table[cell];
      return size;
    });
    // Margins grow with the data, so a state that resembles none of the usual ones can still have a wide one. A swap
    // of two states must add more than they diverge already. Allocations diverge by their noise alone, and are spared.
    const needed = switched.probabilities && mean.divergences(table, permutations[draw]).map((own) => 2 * own);
    return { sizes, needed };
  };
}

export function roughly(share: number): string {
  if (share > 0 && share < 0.005) return "under 1%";
  return share < 1 && share >= 0.995 ? "over 99%" : `${Math.round(100 * share)}%`;
}

export function describeAmbiguity({ share, byState, empty }: Ambiguity): string {
  const states = byState.flatMap((own, state) => (own > 0 ? `${roughly(own)} for state ${state + 1}` : []));
  const detail = states.length > MOST_LISTED ? `, among ${states.length} states` : `: ${states.join(", ")}`;
  const doubt =
    share > 0
      ? `Labels are in doubt in ${roughly(share)} of the draws${detail}.`
      : "No label was found to be in doubt.";
  if (empty.length === 0) return doubt;
  return `${doubt} Nearly always empty, and so without a meaningful label: state ${empty.map((state) => state + 1).join(", ")}.`;
}
