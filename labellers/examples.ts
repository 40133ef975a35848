/** Labelled sequences as users give them, and how messages point into them. */
import { listed } from "../src/data/reading.js";
import { InputError, show } from "../src/errors.js";

export interface Example<Token> {
  readonly tokens: readonly Token[];
  /** One for each token. */
  readonly labels: readonly string[];
  /** The file and the line of each token, for messages. */
  readonly origin?: { readonly source: string; readonly lines: readonly number[] };
}

/** `index` is the example's place in its list, if it is in one. */
export function placeOf({ origin }: Example<unknown>, t: number, index?: number): string {
  if (origin) return `${origin.source}, line ${origin.lines[t]}`;
  return index === undefined ? `Token ${t + 1}` : `Example ${index + 1}, token ${t + 1}`;
}

export function checkTokens<Token>(tokens: readonly Token[]): readonly Token[] {
  if (Array.isArray(tokens)) return tokens;
  throw new InputError(`A sequence must be an array of tokens, but is ${show(tokens)}.`);
}

export function checkExample<Token>(example: Example<Token>, index?: number): Example<Token> {
  const name = index === undefined ? "The example" : `Example ${index + 1}`;
  if (!Array.isArray(example?.tokens) || !Array.isArray(example.labels))
    throw new InputError(`${name} must be { tokens, labels }, with an array for each, but is ${show(example)}.`);
  const { tokens, labels } = example;
  if (tokens.length !== labels.length)
    throw new InputError(`${name} has ${tokens.length} tokens but ${labels.length} labels.`);
  const bad = labels.findIndex((label) => typeof label !== "string" || label === "");
  if (bad >= 0)
    throw new InputError(`${placeOf(example, bad, index)}: a label must be text, but is ${show(labels[bad])}.`);
  return example;
}

export function checkExamples<Token>(examples: readonly Example<Token>[]): readonly Example<Token>[] {
  if (!Array.isArray(examples))
    throw new InputError(`examples takes an array of { tokens, labels }, but got ${show(examples)}.`);
  for (const [index, example] of examples.entries()) checkExample(example, index);
  if (examples.every(({ tokens }) => tokens.length === 0)) throw new InputError("There are no labelled tokens.");
  return examples;
}

function checkLabelList(labels: readonly string[]): readonly string[] {
  const isValid = Array.isArray(labels) && labels.every((label) => typeof label === "string" && label !== "");
  if (isValid && labels.length > 0 && new Set(labels).size === labels.length) return labels;
  throw new InputError(`A list of labels or symbols must hold distinct names, but is ${show(labels)}.`);
}

/** The labels that the user lists, or else those that occur, in a fixed order. */
export function labelList(given: readonly string[] | undefined, occurring: Iterable<string>): readonly string[] {
  return given === undefined ? [...new Set(occurring)].sort() : checkLabelList(given);
}

/** Finds a label's number, or names the place of one that is unknown. */
export function labelNumbers(
  labels: readonly string[],
  noun = "label",
): (label: string, place: () => string) => number {
  const numbers = new Map(labels.map((label, number) => [label, number]));
  return (label, place) => {
    const number = numbers.get(label);
    if (number !== undefined) return number;
    throw new InputError(`${place()}: the ${noun} ${show(label)} is unknown. The ${noun}s are ${listed(labels)}.`);
  };
}
