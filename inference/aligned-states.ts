/** The states of a traced mixture or HMM, whose stored draws need not have been relabelled, in one labelling. */
import { Assignment } from "../diagnostics/relabel/assignment.js";
import { spread } from "../diagnostics/relabel/permutations.js";
import { relabel } from "../diagnostics/relabel/relabel.js";
import type { Candidate } from "../evidence/capabilities.js";
import { type Draws, labelColumn, rowsOf } from "../src/draws.js";
import { InputError } from "../src/errors.js";
import type { HiddenStates, Model } from "../src/model.js";
import { arrayOf, range } from "../src/numerics/arrays.js";

type Restorable = Candidate & Required<Pick<Model, "hidden" | "restore">>;

const EXCERPT = 1000;
const DRAWS_PER_CHAIN = 50;
/** A draw's labels have switched if another labelling brings it this many times nearer to the first draw. */
const CLEARLY_NEARER = 4;
const MOST_SWITCHED = 0.1;

/** Renumbers the state of a draw, by its place among all the draws. It refuses labels that switch and cannot be undone. */
export function aligner(model: Restorable, draws: Draws): (state: unknown, draw: number) => unknown {
  const { hidden, symmetry } = model;
  if (!symmetry && !model.labels) checkNoSwitching(model, draws);
  if (!symmetry || labelColumn(0) in draws) return (state) => state;
  const labelled = relabel({ ...model, labels: symmetry }, draws).draws;
  const permutations = rowsOf(labelled, range(hidden.count).map(labelColumn)).flat();
  return (state, draw) =>
    hidden.permute(
      state,
      permutations[draw].map((label) => label - 1),
    );
}

/** Compares the classification that each chain gives, on average, with that of the first. */
function checkNoSwitching({ hidden: whole, restore, variables }: Restorable, draws: Draws): void {
  const hidden = whole.excerpt(EXCERPT);
  const [first, ...others] = rowsOf(draws, variables).flatMap((rows) =>
    rows.length > 0
      ? [
          meanTable(
            hidden,
            spread(rows.length, DRAWS_PER_CHAIN).map((draw) => restore(rows[draw])),
          ),
        ]
      : [],
  );
  const { count } = hidden;
  const assignment = new Assignment({ states: count, exchangeable: [range(count)] });
  const switched = others.findIndex((table) => {
    assignment.cost.fill(0);
    for (let cell = 0; cell < table.length; cell++)
      for (let old = 0, row = cell - (cell % count); old < count; old++)
        assignment.cost[(cell % count) * count + old] += (first[cell] - table[row + old]) ** 2;
    const asSampled = assignment.total(range(count));
    const isFar = asSampled > MOST_SWITCHED ** 2 * hidden.length;
    return isFar && asSampled > CLEARLY_NEARER * assignment.total(assignment.solve());
  });
  if (switched >= 0)
    throw new InputError(
      `The labels of the states have switched between chains 1 and ${switched + 2}, so their average would mean ` +
        "nothing. They cannot be relabelled, since no exchange of the parameters that keeps the prior was found to " +
        "exchange the states. Give the states one prior and parameters of the same form, or order them with dist.ordered.",
    );
}

function meanTable(hidden: HiddenStates<unknown>, states: readonly unknown[]): Float64Array {
  const [single, mean] = arrayOf(2, () => new Float64Array(hidden.length * hidden.count));
  for (const state of states) {
    hidden.probabilities(state, single);
    for (let cell = 0; cell < mean.length; cell++) mean[cell] += single[cell] / states.length;
  }
  return mean;
}
