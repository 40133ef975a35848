/** Symbols, with a row of probabilities for each state. */
import { dirichlet } from "../../src/distributions/dirichlet.js";
import { checkKeys, InputError, isList, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { type RowsOption, rowPriors, simplexField } from "../parameters/simplex-prior.js";
import type { Family, Observations } from "./family.js";
import { isAbsent, unfitObservation } from "./observations.js";
import { encode, type Frequencies, tabulated } from "./tabulated.js";

type Letter = string | number | boolean;

export interface CategoricalOptions {
  /** The symbols, in the order of the reported probabilities. By default those that occur, sorted. */
  readonly alphabet?: ArrayLike<Letter>;
  /** `dist.dirichlet(1)` for each state by default. */
  readonly probability?: RowsOption;
}

export type CategoricalParameters = { logProbability: number[][] };

/** Symbols have no order, so starting values cluster a few random scores of them. */
const RANDOM_SCORES = 3;

export function categorical(options: CategoricalOptions = {}): Family<CategoricalParameters, Frequencies<number>> {
  checkKeys("family.categorical", options, ["alphabet", "probability"]);
  return {
    name: "categorical",
    bind(y, states) {
      const alphabet = options.alphabet === undefined ? alphabetOf(y) : checkAlphabet(options.alphabet);
      const priors = rowPriors("probability", options.probability ?? dirichlet(1), states, alphabet.length);
      const countsOf = ({ outcomes, count }: Frequencies<number>, k: number): number[] => {
        const counts = alphabet.map(() => 0);
        outcomes.forEach((letter, index) => {
          counts[letter] += count(index, k);
        });
        return counts;
      };
      return {
        fields: [simplexField("probability", priors, 1)],
        notes: [`In probability[k,v], v numbers the symbols ${listSymbols(alphabet)}.`],
        alphabet,
        observe: (y, positions) =>
          tabulated(
            encodeLetters(y, positions, alphabet),
            states,
            ({ logProbability }, letter, k) => logProbability[k][letter],
            (random) => arrayOf(RANDOM_SCORES, () => () => random.normal()),
          ),
        conditionals: {
          probability: {
            method: "conjugate",
            draw: ({ logProbability }, frequencies, context) => ({
              logProbability: priors.map((prior, k) =>
                prior.update(logProbability[k], countsOf(frequencies, k), context),
              ),
            }),
          },
        },
        maximise(parameters, frequencies) {
          const logProbability = priors.map((prior, k) =>
            prior.maximise(countsOf(frequencies, k), parameters.logProbability[k]),
          );
          return { parameters: { ...parameters, logProbability } };
        },
        simulate: ({ logProbability }, k, _, random) => alphabet[random.index(logProbability[k].map(Math.exp))],
      };
    },
  };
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

/** Numbers in order of size, then text by code unit: the order must not depend on the machine's locale. */
function alphabetOf(y: Observations): Letter[] {
  const seen = new Set<Letter | undefined>();
  for (let position = 0; position < y.length; position++) seen.add(letterAt(y, position));
  const letters = [
    ...new Map([...seen].filter((letter) => letter !== undefined).map((letter) => [String(letter), letter])).values(),
  ];
  if (letters.length === 0) throw new InputError("family.categorical found no symbols in y. Give its alphabet.");
  const size = (letter: Letter): number => (Number.isFinite(Number(letter)) ? Number(letter) : Number.MAX_VALUE);
  return letters.sort((a, b) => size(a) - size(b) || (String(a) < String(b) ? -1 : 1));
}

function checkAlphabet(given: ArrayLike<Letter>): Letter[] {
  const alphabet = isList(given) || typeof given === "string" ? Array.from(given) : [];
  if (alphabet.length === 0 || new Set(alphabet.map(String)).size < alphabet.length)
    throw new InputError(`The alphabet of family.categorical must list distinct symbols, but is ${show(given)}.`);
  return alphabet;
}

/** Symbols match by their text, so 1 and "1" are the same. An outcome is a place in the alphabet. */
function encodeLetters(
  y: Observations,
  positions: Int32Array,
  alphabet: readonly Letter[],
): { codes: Int32Array; outcomes: number[] } {
  const places = new Map(alphabet.map((letter, place) => [String(letter), place]));
  return encode(
    positions.length,
    (t) => letterAt(y, positions[t]),
    (t) => {
      const place = places.get(String(y[positions[t]]));
      if (place === undefined)
        throw unfitObservation("categorical", `symbols of its alphabet, ${show(alphabet)}`, y, positions[t]);
      return place;
    },
  );
}
