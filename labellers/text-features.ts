/** The features of labellers that are given none. Saved labellers refer to them by name, so they must never change. */
import { InputError, show } from "../src/errors.js";
import type { Example } from "./examples.js";
import {
  checkFeatureOption,
  FEATURE_KINDS,
  type FeatureFunctions,
  type FeatureKind,
  type FeatureOption,
} from "./features.js";

/** A word, or the columns of a row with the word first. */
export type TextToken = string | readonly string[];

/** An accent counts the same whether or not it is composed with its letter. */
function columnsOf(token: unknown): readonly string[] {
  if (typeof token === "string") return [token.normalize()];
  if (Array.isArray(token) && token.length > 0 && token.every((cell) => typeof cell === "string"))
    return token.map((cell) => cell.normalize());
  throw new InputError(
    `The token ${show(token)} is neither text nor an array of text, so it needs features of its own.`,
  );
}

/** "McKay's" has the shape "AaAa'a". */
function shapeOf(word: string): string {
  return word
    .replace(/[\p{Ll}\p{Lo}\p{M}]+/gu, "a")
    .replace(/\p{Lu}+/gu, "A")
    .replace(/\p{Nd}+/gu, "0");
}

function describe(token: TextToken, place: string | number): string[] {
  const [word, ...others] = columnsOf(token);
  const columns = others.map((cell, index) => `column${index + 2}[${place}]=${cell}`);
  return [`word[${place}]=${word.toLowerCase()}`, `shape[${place}]=${shapeOf(word)}`, ...columns];
}

/** The word's affixes, and the word, shape and other columns of the token and its two neighbours. */
export function textFeatures(tokens: readonly TextToken[], t: number): string[] {
  const features: string[] = [];
  for (const offset of [-1, 0, 1]) {
    if (t + offset < 0 || t + offset >= tokens.length) {
      features.push(offset < 0 ? "first" : "last");
      continue;
    }
    features.push(...describe(tokens[t + offset], offset));
  }
  const letters = Array.from(columnsOf(tokens[t])[0].toLowerCase());
  for (let length = 1; length <= Math.min(3, letters.length - 1); length++)
    features.push(`prefix=${letters.slice(0, length).join("")}`, `suffix=${letters.slice(-length).join("")}`);
  return features;
}

/** A segment's length, and the word, shape and other columns on each side of its two ends. */
function segmentFeatures(tokens: readonly TextToken[], start: number, end: number): string[] {
  const places = { before: start - 1, first: start, last: end - 1, after: end };
  const ends = Object.entries(places).flatMap(([place, t]) =>
    t < 0 || t >= tokens.length ? [] : describe(tokens[t], place),
  );
  return [`length=${Math.min(end - start, 10)}`, ...ends];
}

const BUILT_IN = {
  text: { token: textFeatures },
  segments: { token: textFeatures, segment: segmentFeatures },
  symbol: { token: (tokens, t) => [columnsOf(tokens[t])[0]] },
} satisfies Record<string, FeatureFunctions<TextToken>>;

export type BuiltInFeatures = keyof typeof BUILT_IN;
export const BUILT_IN_FEATURES = Object.keys(BUILT_IN) as BuiltInFeatures[];

/** What a saved labeller records of its features, since it cannot hold functions. */
export type FeatureSource =
  | { readonly builtIn: BuiltInFeatures; readonly columns: number }
  | { readonly own: readonly FeatureKind[]; readonly columns?: number };

export interface FeatureSet<Token> extends FeatureFunctions<Token> {
  readonly source: FeatureSource;
}

export function builtInFeatures<Token>(builtIn: BuiltInFeatures, columns: number): FeatureSet<Token> {
  return {
    ...(BUILT_IN[builtIn] as FeatureFunctions<Token>),
    source: { builtIn, columns },
    token(tokens, t) {
      const found = columnsOf(tokens[t]).length;
      if (found !== columns)
        throw new InputError(`The token ${show(tokens[t])} has ${found} columns, but the labeller reads ${columns}.`);
      return BUILT_IN[builtIn].token(tokens as readonly TextToken[], t);
    },
  };
}

export function ownFeatures<Token>(
  option: FeatureOption<Token>,
  kinds: readonly FeatureKind[],
  columns?: number,
): FeatureSet<Token> {
  const functions = checkFeatureOption(option, kinds);
  return { ...functions, source: { own: FEATURE_KINDS.filter((kind) => functions[kind]), columns } };
}

/** The user's functions, which may be of the given kinds, or else built-in ones that suit the examples. */
export function chooseFeatures<Token>(
  { examples, features }: { readonly examples: readonly Example<Token>[]; readonly features?: FeatureOption<Token> },
  kinds: readonly FeatureKind[],
  fallback: BuiltInFeatures = "text",
): FeatureSet<Token> {
  const first = examples.find(({ tokens }) => tokens.length > 0)?.tokens[0];
  if (features === undefined) return builtInFeatures(fallback, columnsOf(first).length);
  const columns = Array.isArray(first) && first.length > 0 ? first.length : undefined;
  const areRows = examples.every(({ tokens }) =>
    tokens.every((token) => Array.isArray(token) && token.length === columns),
  );
  return ownFeatures(features, kinds, areRows ? columns : undefined);
}
