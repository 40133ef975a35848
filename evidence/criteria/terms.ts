/** The pointwise log-likelihood of every draw, from a matrix or from a model and its fit, an observation at a time. */
import { spread } from "../../diagnostics/relabel/permutations.js";
import { type Fit, isFit } from "../../src/draws.js";
import { InputError, isList, show } from "../../src/errors.js";
import { type Model, requireCapability } from "../../src/model.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { type Candidate, missingCapability, type Pointwise } from "../capabilities.js";
import { storedStates } from "../support/posterior.js";

/** matrix[s][i] = log p(y_i | the other observations, draw s). Shape: draws × observations. */
export type LogLikelihoods = readonly ArrayLike<number>[];

export interface Terms {
  /** The number, from 0, of each observation. */
  readonly positions: ArrayLike<number>;
  /** The length of each chain, where the draws are known to come in chains. */
  readonly chainLength?: number;
  readonly notes: readonly string[];
  /** For each observation in turn, its term under every draw. */
  columns(): Iterable<Float64Array>;
}

/** 200 MB. Beyond it the draws are thinned, and then the observations are taken in several passes. */
const MOST_CELLS = 25_000_000;
const FEWEST_THINNED = 1000;

export function termsOfMatrix(owner: string, matrix: LogLikelihoods): Terms {
  if (!Array.isArray(matrix) || matrix.length < 2 || matrix.some((row) => !isList(row)))
    throw new InputError(
      `${owner} takes a model and its fit, or an array with a row of log-likelihoods for each of two or more draws, ` +
        `but got ${show(matrix)}.`,
    );
  const positions = range(matrix[0].length);
  return { positions, notes: [], columns: () => columnsOf(matrix.length, positions, (draw) => matrix[draw]) };
}

/** The model itself or, if its count varies, one of its members: they all have the same data. */
export function representative(model: Model): Candidate {
  return model.varying?.at(model.varying.least) ?? model;
}

export function termsOfFit(owner: string, model: Model, fit: Fit | undefined): Terms {
  if (!fit || !isFit(fit)) throw new InputError(`${owner} needs a fit, as sample gives, but got ${show(fit)}.`);
  const pointwiseOf = (member: Candidate): Pointwise<unknown> => {
    if (member.pointwise) return member.pointwise;
    const advice = "Give model(...) a function pointwise that returns the log density of each observation.";
    throw missingCapability(member, owner, "pointwise", advice);
  };
  const pointwise = pointwiseOf(representative(model));
  requireCapability(model, "restore", owner);
  const positions = pointwise.positions();
  const chains = storedStates(model, fit.draws);
  const most = Math.ceil(Math.max(FEWEST_THINNED, MOST_CELLS / positions.length) / chains.length);
  const kept = spread(chains[0].length, most);
  const states = chains.flatMap((chain) => kept.map((draw) => chain[draw]));
  const { varying } = model;
  const row = (draw: number): ArrayLike<number> => {
    const count = varying && (states[draw] as Record<string, number>)[varying.variable];
    return (varying ? pointwiseOf(varying.at(count as number)) : pointwise).terms(states[draw]);
  };
  const thinning =
    kept.length < chains[0].length ? [`To bound the memory, ${states.length} of the draws were used.`] : [];
  return {
    positions,
    chainLength: kept.length,
    notes: [pointwise.description, ...thinning],
    columns: () => columnsOf(states.length, positions, row),
  };
}

function* columnsOf(
  draws: number,
  positions: ArrayLike<number>,
  rowOf: (draw: number) => ArrayLike<number>,
): Generator<Float64Array> {
  const { length } = positions;
  if (length < 2) throw new InputError(`Leaving one observation out needs at least two, but there are ${length}.`);
  const width = Math.ceil(MOST_CELLS / draws);
  for (let first = 0; first < length; first += width) {
    const columns = arrayOf(Math.min(width, length - first), () => new Float64Array(draws));
    for (let draw = 0; draw < draws; draw++) {
      const row = rowOf(draw);
      if (row.length !== length)
        throw new InputError(`Draw ${draw + 1} has ${row.length} log-likelihoods, but ${length} were expected.`);
      for (let index = 0; index < columns.length; index++) {
        const term = row[first + index];
        if (!Number.isFinite(term))
          throw new InputError(
            `The log-likelihood of observation ${positions[first + index] + 1} in draw ${draw + 1} is ${show(term)}, ` +
              "but must be a finite number.",
          );
        columns[index][draw] = term;
      }
    }
    yield* columns;
  }
}
