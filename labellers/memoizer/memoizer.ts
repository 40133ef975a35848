/** The sequence memoizer (Wood et al. 2009): a Markov model of unbounded order, in which each context leans on a shorter one. */
import { checkInteger, checkKeys, InputError, isList, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { createRandom, freshSeed } from "../../src/random.js";
import { type DrawOptions, readDrawOptions } from "../choices.js";
import { labelList, labelNumbers } from "../examples.js";
import { ContextTree, type History } from "./context-tree.js";
import { Predictive } from "./predictive.js";
import { Seating } from "./seating.js";

/** `draws` is the number of Gibbs sweeps that predictions average over, 10 by default. */
export interface GibbsOptions extends DrawOptions {
  /** The longest context. By default there is no limit. */
  readonly order?: number;
  /** Fixed discounts by the length of the context, from 0; the last serves all longer ones. By default five are sampled. */
  readonly discounts?: readonly number[];
  /** 30 sweeps by default. */
  readonly warmup?: number;
}

export const GIBBS_KEYS = ["order", "discounts", "warmup", "draws", "seed"];

/** An array of symbols, or a string of one-letter symbols. */
export type Symbols = string | readonly string[];

export interface MemoizerOptions extends GibbsOptions {
  readonly sequences: readonly Symbols[];
  /** By default, the symbols of the sequences. */
  readonly alphabet?: Symbols;
}

export interface Memoizer {
  readonly alphabet: readonly string[];
  /** The discounts of each draw. */
  readonly discounts: readonly (readonly number[])[];
  /** The posterior predictive probability of each symbol of `alphabet` after this history. */
  predict(history: Symbols): number[];
  /** The sum of the log of `predict` along a new sequence, from which the memoizer does not learn. */
  logProbability(sequence: Symbols): number;
  /** A new sequence, drawn symbol by symbol from `predict`. */
  simulate(length: number, options?: { readonly seed?: number }): string[];
}

const FIRST_DISCOUNTS = [0.5, 0.6, 0.7, 0.8, 0.9];

export function fitMemoizer(
  sequences: readonly (readonly number[])[],
  symbols: number,
  options: GibbsOptions,
): Predictive {
  const order = options.order === undefined ? null : checkInteger("order", options.order, 0);
  const warmup = checkInteger("warmup", options.warmup ?? 30, 0);
  const { draws, random } = readDrawOptions(options, 10);
  const { discounts = FIRST_DISCOUNTS } = options;
  if (!isList(discounts) || discounts.length === 0 || !discounts.every((d) => typeof d === "number" && d > 0 && d < 1))
    throw new InputError(`discounts must be an array of numbers between 0 and 1, but is ${show(discounts)}.`);

  const tree = new ContextTree(sequences, symbols, order ?? Infinity);
  const seating = new Seating(tree, [...discounts], random);
  const step = (): void => {
    seating.sweep();
    if (options.discounts === undefined) seating.updateDiscounts();
  };
  for (let sweep = 0; sweep < warmup; sweep++) step();
  const kept = arrayOf(draws, () => {
    step();
    return seating.draw();
  });
  return new Predictive({ sequences, order, draws: kept, seed: random.integer(2 ** 32) }, symbols, tree);
}

function symbolsOf(name: string, sequence: Symbols): string[] {
  if (typeof sequence !== "string" && !Array.isArray(sequence))
    throw new InputError(`${name} must be a string or an array of symbols, but is ${show(sequence)}.`);
  const symbols = Array.from(sequence);
  const bad = symbols.findIndex((symbol) => typeof symbol !== "string" || symbol === "");
  if (bad >= 0)
    throw new InputError(`${name}, position ${bad + 1}: a symbol must be text, but is ${show(symbols[bad])}.`);
  return symbols;
}

export function memoizer(options: MemoizerOptions): Memoizer {
  checkKeys("memoizer", options, ["sequences", "alphabet", ...GIBBS_KEYS]);
  if (!Array.isArray(options.sequences))
    throw new InputError(
      `sequences takes an array of sequences, even if there is one, but got ${show(options.sequences)}.`,
    );
  const sequences = options.sequences.map((sequence, index) => symbolsOf(`Sequence ${index + 1}`, sequence));
  const given = options.alphabet === undefined ? undefined : symbolsOf("alphabet", options.alphabet);
  const alphabet = labelList(given, sequences.flat());
  if (alphabet.length === 0) throw new InputError("The memoizer needs some symbols, or an alphabet.");
  const numberOf = labelNumbers(alphabet, "symbol");
  const numbers = (name: string, sequence: Symbols): number[] =>
    symbolsOf(name, sequence).map((symbol, t) => numberOf(symbol, () => `${name}, position ${t + 1}`));
  const predictive = fitMemoizer(
    sequences.map((sequence, index) => numbers(`Sequence ${index + 1}`, sequence)),
    alphabet.length,
    options,
  );
  const probabilities = (history: History): number[] => Array.from(predictive.logProbabilities(history), Math.exp);

  return {
    alphabet,
    discounts: predictive.data.draws.map(({ discounts }) => discounts),
    predict: (history) =>
      probabilities(
        numbers("The history", history).reduce<History>((before, symbol) => ({ symbol, before }), undefined),
      ),
    logProbability(sequence) {
      let [total, history] = [0, undefined as History];
      for (const symbol of numbers("The sequence", sequence)) {
        total += predictive.logProbabilities(history)[symbol];
        history = { symbol, before: history };
      }
      return total;
    },
    simulate(length, settings = {}) {
      checkKeys("simulate", settings, ["seed"]);
      const random = createRandom(settings.seed ?? freshSeed());
      let history: History;
      return arrayOf(checkInteger("length", length, 0), () => {
        history = { symbol: random.index(probabilities(history)), before: history };
        return alphabet[history.symbol];
      });
    },
  };
}
