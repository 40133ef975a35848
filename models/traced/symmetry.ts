/** Finds whether the states of a traced mixture or HMM are exchangeable and, if so, how to renumber them. */
import { isInputError } from "../../src/errors.js";
import type { HiddenStates, Labels, Model } from "../../src/model.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { createRandom, type Random } from "../../src/random.js";
import { swapping } from "../parameters/labels.js";
import type { Values } from "../prior/entries.js";
import { matchRows, type Swap } from "./swaps.js";

type Traced = Required<Pick<Model<Values>, "logPrior" | "logLikelihood" | "report" | "coordinates" | "hidden">>;

export interface Symmetry {
  /** Its `permute` renumbers the parameters too. */
  readonly hidden: HiddenStates<Values>;
  /** Its `permuteVariables` leaves in place any variable that does not simply become another, as p becomes 1 − p. */
  readonly symmetry: Labels;
  /** The same, if there is no such variable, so that stored draws can be relabelled. */
  readonly labels?: Labels;
}

const POINTS = 3;
const EXCERPT = 200;

/**
 * Undefined unless one of the guesses keeps the posterior and trades the states at several points from `drawStart`.
 * The first `parameterCount` reported variables are the parameters.
 */
export function findSymmetry(
  model: Traced,
  guesses: readonly (readonly Swap[])[],
  drawStart: (random: Random) => Values,
  parameterCount: number,
): Symmetry | undefined {
  const { hidden } = model;
  const block = model.coordinates();
  const apply = (swap: Swap, values: Values): Values => block.write(swap(block.read(values)), values).state;
  const random = createRandom(0, 2);
  const points = arrayOf(POINTS, () => drawStart(random));
  const swaps = guesses.find((guess) =>
    guess.every((swap, index) => points.every((at) => areMirrored(model, at, apply(swap, at), index + 1))),
  );
  if (!swaps) return undefined;

  const rows = points.map(model.report);
  const matches = swaps.map((swap) =>
    matchRows(
      rows,
      points.map((at) => model.report(apply(swap, at))),
      roundingOf,
    ),
  );
  const sources = matches.map((match) => match.map((source, variable) => (source < 0 ? variable : source)));
  const permuteVariables = (permutation: ArrayLike<number>): number[] =>
    swapsFor(permutation).reduce((order, k) => sources[k - 1].map((source) => order[source]), range(rows[0].length));

  // The first state's own parameters are those that move with it, and stay where they are when two others trade places.
  const amongOthers = range(hidden.count)
    .slice(2)
    .map((k) => permuteVariables(swapping(hidden.count, 1, k)));
  const first = range(parameterCount).filter(
    (v) => (hidden.count > 2 ? sources[0][v] !== v : sources[0][v] > v) && amongOthers.every((order) => order[v] === v),
  );
  if (first.length === 0) return undefined;
  const parameters = [first, ...sources.map((order) => first.map((v) => order[v]))];
  const symmetry = { exchangeable: [range(hidden.count)], parameters, permuteVariables };

  // A few points cannot show that an indicator or a count is the same in every labelling.
  const isDiscrete = (v: number): boolean => v >= parameterCount && rows.some((row) => !(row[v] % 1));
  const isWhole = matches.every((match) => match.every((source, v) => source >= 0 && !isDiscrete(v)));
  const permute: HiddenStates<Values>["permute"] = (state, permutation) => {
    const position = swapsFor(permutation).reduce((at, k) => swaps[k - 1](at), block.read(state));
    return block.write(position, hidden.permute(state, permutation)).state;
  };
  const renumbering = (own: HiddenStates<Values>): HiddenStates<Values> => ({
    ...own,
    permute,
    excerpt: (length) => renumbering(own.excerpt(length)),
  });
  return { hidden: renumbering(hidden), symmetry, labels: isWhole ? symmetry : undefined };
}

/** How far rounding may move a variable. It is mostly a share of its spread, so that a large offset hides no change. */
function roundingOf(values: number[]): number {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return 1e-9 * (most - least) + 1e-14 * Math.max(-least, most);
}

/** Whether `image` is as probable as `values`, and gives the first state the observations that they give `other`. */
function areMirrored(model: Traced, values: Values, image: Values, other: number): boolean {
  const hidden = model.hidden.excerpt(EXCERPT);
  const { count, length } = hidden;
  const measure = (at: Values, order: readonly number[]): number[] => {
    const table = new Float64Array(length * count);
    hidden.probabilities(at, table);
    const ordered = Array.from(table, (_, cell) => table[cell - (cell % count) + order[cell % count]]);
    return [model.logPrior(at), model.logLikelihood(at), ...ordered];
  };
  try {
    const [expected, found] = [measure(values, swapping(count, 0, other)), measure(image, range(count))];
    return expected.every((x, index) => Math.abs(x - found[index]) <= 1e-7 + 1e-10 * Math.abs(x));
  } catch (error) {
    if (isInputError(error)) return false;
    throw error;
  }
}

/** The states to swap with the first, in turn, so that old state permutation[k] becomes state k. */
function swapsFor(permutation: ArrayLike<number>): number[] {
  const [held, swaps] = [range(permutation.length), [] as number[]];
  for (let slot = 1; slot < held.length; slot++)
    for (const k of held[slot] === permutation[slot] ? [] : [held.indexOf(permutation[slot]), slot]) {
      [held[0], held[k]] = [held[k], held[0]];
      if (k > 0) swaps.push(k);
    }
  return swaps;
}
