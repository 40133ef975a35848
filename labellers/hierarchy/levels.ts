/**
 * Labels with a state at each of several levels, such as "B-NP/DT". Above the lowest level, a state begins anew where
 * its name changes, where it has the prefix B-, or where a state above it begins.
 */
import { InputError, show } from "../../src/errors.js";
import { range } from "../../src/numerics/arrays.js";
import { wantsAllPairs } from "../choices.js";
import { type Example, labelList, labelNumbers, placeOf } from "../examples.js";
import { PairCollector, type Pairs, type TokenFeatures } from "../features.js";
import { labellingOfTags, OUTSIDE, type Segment, schemeOf } from "../tags.js";

export interface HierarchyLayout {
  readonly kind: "hierarchy";
  /** The leaves: each path from the top level to the lowest, without prefixes. */
  readonly labels: readonly string[];
  readonly separator: string;
  /** The paths to the states that are spelt with B- and I-. */
  readonly prefixed: readonly string[];
  readonly token: Pairs;
}

export interface LevelOptions {
  /** The leaves that may occur, such as "NP/DT". By default, those of the examples. */
  readonly labels?: readonly string[];
  /** What stands between the levels of a label. "/" by default. */
  readonly separator?: string;
  /** "all" also gives weights to the pairs of a feature and a leaf that no example has. */
  readonly pairs?: "seen" | "all";
}

const PREFIX = /^[BI]-(?=.)/;

export function checkSeparator(separator: unknown): string {
  if (typeof separator === "string" && separator !== "") return separator;
  throw new InputError(`separator must be some text, such as "/", but is ${show(separator)}.`);
}

function namesOf(label: string, separator: string): string[] {
  return label
    .split(separator)
    .map((part, level, parts) => (level < parts.length - 1 ? part.replace(PREFIX, "") : part));
}

export function leafOf(label: string, separator: string): string {
  return namesOf(label, separator).join(separator);
}

/** For each token, the highest level, from 0, at which a state begins there. The lowest level always does. */
export function beginnings(labels: readonly string[], separator: string): number[] {
  const names = labels.map((label) => namesOf(label, separator));
  return labels.map((label, t) =>
    label
      .split(separator)
      .findIndex(
        (part, level, { length }) =>
          level === length - 1 || /^B-./.test(part) || names[t][level] !== names[t - 1]?.[level],
      ),
  );
}

/** The states above the lowest level, each labelled with its path. */
export function segmentsOfLevels(
  labels: readonly string[],
  separator: string,
  begins = beginnings(labels, separator),
): Segment[] {
  if (!labels[0]?.includes(separator)) return labellingOfTags([...labels], schemeOf(labels)).segments;
  const segments: { start: number; end: number; label: string }[] = [];
  const open: typeof segments = [];
  for (const [t, label] of labels.entries()) {
    const names = namesOf(label, separator);
    for (let level = 0; level < names.length - 1; level++) {
      if (level >= begins[t]) {
        open[level] = { start: t, end: t, label: names.slice(0, level + 1).join(separator) };
        if (names[level] !== OUTSIDE) segments.push(open[level]);
      }
      open[level].end++;
    }
  }
  return segments;
}

export function hierarchyLayout<Token>(
  examples: readonly Example<Token>[],
  features: TokenFeatures<Token> | undefined,
  options: LevelOptions,
): HierarchyLayout {
  const separator = checkSeparator(options.separator ?? "/");
  const hasAllPairs = wantsAllPairs(options);
  const tags = labelList(
    undefined,
    examples.flatMap(({ labels }) => labels),
  );
  const labels = [...new Set(labelList(options.labels, tags).map((tag) => leafOf(tag, separator)))].sort();
  const model = examples.find((example) => example.labels.length > 0)?.labels[0] as string;
  const checkDepth = (label: string, place: () => string): void => {
    const [depth, wanted] = [label, model].map((text) => text.split(separator).length);
    if (depth !== wanted)
      throw new InputError(
        `${place()}: ${show(label)} has ${depth} levels between ${show(separator)}, but ${show(model)} has ${wanted}.`,
      );
  };

  const [numberOf, token] = [labelNumbers(labels), new PairCollector()];
  for (const [index, example] of examples.entries()) {
    for (const [t, label] of example.labels.entries()) {
      const place = (): string => placeOf(example, t, index);
      checkDepth(label, place);
      const leaf = numberOf(leafOf(label, separator), place);
      if (features) token.add(features(example.tokens, t), [leaf]);
    }
  }
  for (const label of labels) checkDepth(label, () => "In labels");
  const prefixed = tags.flatMap((tag) => {
    const names = namesOf(tag, separator);
    return tag
      .split(separator)
      .flatMap((part, level) => (part === names[level] ? [] : names.slice(0, level + 1).join(separator)));
  });
  const pairs = token.pairs(hasAllPairs ? range(labels.length) : []);
  return { kind: "hierarchy", labels, separator, prefixed: labelList(undefined, prefixed), token: pairs };
}
