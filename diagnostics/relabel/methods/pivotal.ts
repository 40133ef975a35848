/**
 * Pivotal units (Egidi, Pappadà, Pauli and Torelli 2018): name each state after an observation that stands for it.
 * The paper drops the draws in which two pivots share a state. Here those are marked and labelled by ECR, so that
 * chains keep their length and whatever does not depend on the labels is still estimated from every draw.
 */
import { InputError, show } from "../../../src/errors.js";
import { range } from "../../../src/numerics/arrays.js";
import { roughly } from "../ambiguity.js";
import { hardLabels } from "../classification.js";
import { coClustering, completeLinkage } from "../co-clustering.js";
import type { Method } from "../method.js";
import { spread } from "../permutations.js";
import { CRITERIA, choosePivots } from "../pivots.js";
import { countAllocations, matchLabels } from "./ecr.js";

/** The side of the only observations × observations matrix of any method. */
const MOST_UNITS = 1000;
const FEW_KEPT = 0.5;

export const pivotal: Method<"allocations"> = {
  needs: ["allocations"],
  check({ exchangeable }, criterion) {
    if (criterion !== undefined && !CRITERIA.includes(criterion))
      throw new InputError(`There is no pivot criterion ${show(criterion)}. Choose from: ${CRITERIA.join(", ")}.`);
    if (exchangeable.length > 1)
      throw new InputError(
        "Pivots may give any state any label, but these states have unequal priors. " +
          'Use "stephens", which exchanges only the states that the prior treats alike.',
      );
  },
  relabel(switched, criterion = "difference") {
    const { draws, states, observations, allocations } = switched;
    if (observations < states)
      throw new InputError(`There are no pivots: ${states} states need as many observations, not ${observations}.`);
    const units = spread(observations, MOST_UNITS);
    const together = coClustering(switched, units);
    const pivots = choosePivots(together, completeLinkage(together, states), criterion).map((unit) => units[unit]);

    const byPivots = range(draws).map((draw) => pivots.map((pivot) => allocations(draw)[pivot]));
    const kept = byPivots.map((labels) => new Set(labels).size === states);
    const keptDraws = range(draws).filter((draw) => kept[draw]);
    const full = range(draws).filter((draw) => kept[draw] || new Set(allocations(draw)).size === states).length;
    if (keptDraws.length === 0)
      throw new InputError(
        `There are no pivots: in every draw, two of the ${states} that were chosen share a state` +
          `${full === 0 ? ", since some state is always empty" : ""}. Use "stephens", or fit fewer states.`,
      );

    const counts = countAllocations(
      { ...switched, allocations: (index) => allocations(keptDraws[index]) },
      keptDraws.map((draw) => byPivots[draw]),
    );
    const byMajority = matchLabels(switched, hardLabels(counts, states));
    const share = keptDraws.length / draws;
    const sentences = [
      units.length < observations ? `Pivots were sought among ${units.length} of ${observations} observations.` : "",
      `The pivots (criterion: ${criterion}) keep ${roughly(share)} of the draws`,
      full < draws ? `(${roughly(keptDraws.length / full)} of those with no empty state)` : "",
    ];
    const rest = share < 1 ? " The others were matched to those by their allocations." : "";
    const warning = share < FEW_KEPT ? " So few may misrepresent the posterior: the states are not well apart." : "";
    return {
      permutations: byPivots.map((labels, draw) => (kept[draw] ? labels : byMajority[draw])),
      kept,
      description: `${sentences.filter(Boolean).join(" ")}.${rest}${warning}`,
    };
  },
};
