/** The states of a traced mixture or HMM, whose stored draws need not have been relabelled, in one labelling. */
import { Assignment } from "../diagnostics/relabel/assignment.js";
import { spread } from "../diagnostics/relabel/permutations.js";
import { relabel } from "../diagnostics/relabel/relabel.js";
import type { Candidate } from "../evidence/capabilities.js";
import { type Draws, labelColumn, rowsOf } from "../src/draws.js";
import { InputError } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { arrayOf, range } from "../src/numerics/arrays.js";

type Restorable = Candidate & Required<Pick<Model, "hidden" | "restore">>;

const EXCERPT = 1000;
const DRAWS_PER_CHAIN = 50;
/** Labels have switched if another labelling brings two classifications this many times nearer, in squared distance. */
const CLEARLY_NEARER = 4;
/** A squared distance for each observation that is too small to matter. */
const NEGLIGIBLE = 0.01;
const MOST_SWITCHED = 0.1;

const REMEDY =
  "They cannot be relabelled, since no exchange of the parameters that keeps the prior was found to exchange the " +
  "states. Give the states one prior and parameters of the same form, or tell them apart with dist.ordered.";

interface Aligner {
  /** Renumbers the state of a draw, given its place among all the draws. */
  align(state: unknown, draw: number): unknown;
  readonly warnings: string[];
}

/** Refuses labels that differ between the chains and cannot be brought together. */
export function aligner(model: Restorable, draws: Draws): Aligner {
  const { hidden, symmetry } = model;
  const warnings = symmetry || model.labels ? [] : switchingWarnings(model, draws);
  if (!symmetry || labelColumn(0) in draws) return { align: (state) => state, warnings };
  const labelled = relabel({ ...model, labels: symmetry }, draws).draws;
  const labels = rowsOf(labelled, range(hidden.count).map(labelColumn)).flat();
  return {
    align: (state, draw) =>
      hidden.permute(
        state,
        labels[draw].map((label) => label - 1),
      ),
    warnings,
  };
}

/** The sum of the tables of `size` entries that `write` gives for the states. */
export function sumTables(
  size: number,
  states: readonly unknown[],
  write: (state: unknown, out: Float64Array) => void,
): Float64Array {
  const [single, totals] = arrayOf(2, () => new Float64Array(size));
  for (const state of states) {
    write(state, single);
    for (let cell = 0; cell < size; cell++) totals[cell] += single[cell];
  }
  return totals;
}

function switchingWarnings(model: Restorable, draws: Draws): string[] {
  const hidden = model.hidden.excerpt(EXCERPT);
  const { count, length } = hidden;
  const classify = (rows: readonly number[][]): Float64Array =>
    sumTables(
      length * count,
      rows.map((row) => model.restore(row)),
      hidden.probabilities.bind(hidden),
    ).map((total) => total / rows.length);
  const assignment = new Assignment({ states: count, exchangeable: [range(count)] });
  const areSwitched = (first: Float64Array, second: Float64Array): boolean => {
    assignment.cost.fill(0);
    for (let cell = 0; cell < first.length; cell++)
      for (let old = 0, row = cell - (cell % count); old < count; old++)
        assignment.cost[(cell % count) * count + old] += (first[cell] - second[row + old]) ** 2;
    const asSampled = assignment.total(range(count));
    return asSampled > NEGLIGIBLE * length && asSampled > CLEARLY_NEARER * assignment.total(assignment.solve());
  };

  const chains = rowsOf(draws, model.variables).map((rows) =>
    spread(rows.length, DRAWS_PER_CHAIN).map((at) => rows[at]),
  );
  const means = chains.filter((rows) => rows.length > 0).map(classify);
  const other = means.findIndex((mean) => areSwitched(means[0], mean));
  if (other >= 0)
    throw new InputError(
      `The labels of the states have switched between chains 1 and ${other + 1}, so their average would mean nothing. ${REMEDY}`,
    );
  const singles = chains.flat().map((row) => classify([row]));
  const switched = singles.filter((single, draw) =>
    areSwitched(singles[(draw + (singles.length >> 1)) % singles.length], single),
  );
  return switched.length > MOST_SWITCHED * singles.length
    ? [`The labels of the states switch within the chains, which blurs their probabilities. ${REMEDY}`]
    : [];
}
