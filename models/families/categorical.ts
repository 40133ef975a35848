/** Symbols, with a row of probabilities for each state. */
import { dirichlet } from "../../src/distributions/dirichlet.js";
import { checkInteger, checkKeys, InputError, isList, show } from "../../src/errors.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { entriesOf, valueFrom } from "../parameters/field.js";
import { dirichletStep } from "../parameters/scan.js";
import { type RowsOption, rowPriors, type SimplexPrior, simplexField } from "../parameters/simplex-prior.js";
import type { Family, Observations, Previous } from "./family.js";
import { isAbsent, sortedSymbols, unfitObservation } from "./observations.js";
import { encode, type Frequencies, tabulated } from "./tabulated.js";

type Letter = string | number | boolean;

export interface CategoricalOptions {
  /** The symbols, in the order of the reported probabilities. By default those that occur, sorted. */
  readonly alphabet?: ArrayLike<Letter>;
  /** The number of earlier symbols that a symbol depends on. 0 by default. */
  readonly order?: number;
  /** `dist.dirichlet(1)` for each state by default. With an order, a state's prior serves all its contexts. */
  readonly probability?: RowsOption;
}

/** A row for each state or, with an order, for each state and context. */
export type CategoricalParameters = { logProbability: number[][] | number[][][] };

const MOST_PROBABILITIES = 100_000;

/** Symbols have no order, so starting values cluster a few random scores of them. */
const RANDOM_SCORES = 3;

export function categorical(options: CategoricalOptions = {}): Family<CategoricalParameters, Frequencies<number>> {
  checkKeys("family.categorical", options, ["alphabet", "order", "probability"]);
  const order = checkInteger("order in family.categorical", options.order ?? 0, 0, 16);
  return {
    name: order > 0 ? `order-${order} categorical` : "categorical",
    bind(y, states) {
      const alphabet = options.alphabet === undefined ? alphabetOf(y) : checkAlphabet(options.alphabet);
      const [size, contexts] = [alphabet.length, alphabet.length ** order];
      if (order > 0 && states * contexts * size > MOST_PROBABILITIES)
        throw new InputError(
          `family.categorical of order ${order} needs ${states} states × ${contexts} contexts × ${size} symbols, and ` +
            `the limit is ${MOST_PROBABILITIES} probabilities. Use a lower order.`,
        );
      const priors = rowPriors("probability", options.probability ?? dirichlet(1), states, size).flatMap((prior) =>
        arrayOf(contexts, () => prior),
      );
      const field = simplexField("probability", priors, 1, order > 0 ? [states, contexts] : [states]);
      const rowOf = ({ logProbability }: CategoricalParameters, k: number, context: number): number[] =>
        (order > 0 ? logProbability[k][context] : logProbability[k]) as number[];
      /** How often each row gave each symbol. */
      const countsIn = ({ outcomes, count }: Frequencies<number>): number[][] => {
        const counts = priors.map(() => alphabet.map(() => 0));
        for (const [index, outcome] of outcomes.entries())
          for (let k = 0; k < states; k++)
            counts[k * contexts + Math.floor(outcome / size)][outcome % size] += count(index, k);
        return counts;
      };
      const updated = (
        parameters: CategoricalParameters,
        frequencies: Frequencies<number>,
        change: RowUpdate,
      ): CategoricalParameters => {
        const counts = countsIn(frequencies);
        const rows = entriesOf(field, parameters) as number[][];
        return {
          logProbability: valueFrom(field, (_, row) => change(priors[row], rows[row], counts[row])) as number[][],
        };
      };
      const places = new Map(alphabet.map((letter, place) => [String(letter), place]));
      return {
        fields: [field],
        notes: describeIndices(alphabet, order),
        alphabet,
        lags: order || undefined,
        observe: (y, positions, previous = (position) => position - 1) =>
          tabulated(
            encodeLetters(y, positions, places, order, previous),
            states,
            (parameters, outcome, k) => rowOf(parameters, k, Math.floor(outcome / size))[outcome % size],
            (random) => arrayOf(RANDOM_SCORES, () => () => random.normal()),
          ),
        conditionals: {
          probability: {
            method: "conjugate",
            draw: (parameters, frequencies, context) =>
              updated(parameters, frequencies, (prior, row, counts) => prior.update(row, counts, context)),
          },
        },
        scan: () => ({ steps: { probability: dirichletStep(field, countsIn) } }),
        gradient: (parameters, frequencies) => updated(parameters, frequencies, (_, __, counts) => counts),
        maximise: (parameters, frequencies) => ({
          parameters: {
            ...parameters,
            ...updated(parameters, frequencies, (prior, row, counts) => prior.maximise(counts, row)),
          },
        }),
        simulate(parameters, k, _, random, earlier) {
          const before = range(order).map((lag) => places.get(String(earlier?.(lag + 1))) ?? Number.NaN);
          const context = before.reduce((total, place, lag) => total + place * size ** lag, 0);
          // The model says nothing of the symbols that start a sequence.
          return alphabet[
            Number.isNaN(context) ? random.integer(size) : random.index(rowOf(parameters, k, context).map(Math.exp))
          ];
        },
      };
    },
  };
}

type RowUpdate = (prior: SimplexPrior, row: number[], counts: number[]) => number[];

function describeIndices(alphabet: readonly Letter[], order: number): string[] {
  if (order === 0) return [`In probability[k,v], v numbers the symbols ${listSymbols(alphabet)}.`];
  return [
    `In probability[k,c,v], v numbers the symbols ${listSymbols(alphabet)}, and c the ${order} before it in dictionary order.`,
    `The first ${order} of each sequence, and as many after a missing symbol, lack a context and count as missing.`,
  ];
}

function listSymbols(alphabet: readonly Letter[]): string {
  return alphabet.map(show).join(", ");
}

function letterAt(y: Observations, position: number): Letter | undefined {
  const value = y[position];
  if (isAbsent(value) || value === "") return undefined;
  if (typeof value === "object") throw unfitObservation("categorical", "symbols or numbers", y, position);
  return value;
}

function alphabetOf(y: Observations): Letter[] {
  const seen = new Set<Letter | undefined>();
  for (let position = 0; position < y.length; position++) seen.add(letterAt(y, position));
  const letters = [
    ...new Map([...seen].filter((letter) => letter !== undefined).map((letter) => [String(letter), letter])).values(),
  ];
  if (letters.length === 0) throw new InputError("family.categorical found no symbols in y. Give its alphabet.");
  return sortedSymbols(letters);
}

function checkAlphabet(given: ArrayLike<Letter>): Letter[] {
  const alphabet = isList(given) || typeof given === "string" ? Array.from(given) : [];
  if (alphabet.length === 0 || new Set(alphabet.map(String)).size < alphabet.length)
    throw new InputError(`The alphabet of family.categorical must list distinct symbols, but is ${show(given)}.`);
  return alphabet;
}

/** Symbols match by their text, so 1 and "1" are the same. An outcome has the places of a symbol and its context as digits. */
export function encodeLetters(
  y: Observations,
  positions: Int32Array,
  places: ReadonlyMap<string, number>,
  order: number,
  previous: Previous,
): { codes: Int32Array; outcomes: number[] } {
  const placeAt = (position: number): number => {
    const letter = position < 0 ? undefined : letterAt(y, position);
    const place = letter === undefined ? Number.NaN : places.get(String(letter));
    if (place !== undefined) return place;
    throw unfitObservation("categorical", `symbols of its alphabet, ${show([...places.keys()])}`, y, position);
  };
  const outcomeAt = (step: number): number => {
    let outcome = placeAt(positions[step]);
    for (
      let lag = 0, at = positions[step], unit = places.size;
      lag < order && outcome >= 0;
      lag++, unit *= places.size
    ) {
      at = previous(at);
      outcome += unit * placeAt(at);
    }
    return outcome;
  };
  const keyAt = (step: number): number | undefined => {
    const outcome = outcomeAt(step);
    return Number.isNaN(outcome) ? undefined : outcome;
  };
  return encode(positions.length, keyAt, outcomeAt);
}
