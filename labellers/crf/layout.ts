/** Decides from the examples which labels, patterns and features a CRF has weights for. */
import { checkInteger, InputError, show } from "../../src/errors.js";
import { range } from "../../src/numerics/arrays.js";
import { wantsAllPairs } from "../choices.js";
import { type Example, labelList, labelNumbers, placeOf } from "../examples.js";
import { type FeatureFunctions, PairCollector, type Pairs } from "../features.js";
import {
  cover,
  type Labelling,
  labellingOfSegments,
  labellingOfTags,
  OUTSIDE,
  type Scheme,
  type Segment,
  schemeOf,
  typeOf,
} from "../tags.js";
import { Automaton, distinctPatterns, type Pattern } from "./automaton.js";

export interface LayoutOptions {
  /** The labels that may occur. By default, those of the examples. */
  readonly labels?: readonly string[];
  /** Each pattern of up to `order` + 1 labels in the examples gets a weight. 1 by default. */
  readonly order?: number;
  /** The patterns of two or more labels, oldest first, in place of those in the examples. */
  readonly patterns?: readonly (readonly string[])[];
  /** The most tokens in a segment, or "seen" for the longest of each label. With the default, 1, tokens are labelled. */
  readonly maxLength?: number | "seen";
  /** The highest order of the patterns that transition features are paired with. 1 by default. */
  readonly transitionOrder?: number;
  /** The same for segment features. 0 by default, which is the segment's own label. */
  readonly segmentOrder?: number;
  /** "all" also gives weights to the pairs of a feature and a label, and of two labels, that no example has. */
  readonly pairs?: "seen" | "all";
}

export const LAYOUT_KEYS = ["labels", "order", "patterns", "maxLength", "transitionOrder", "segmentOrder", "pairs"];

/** How labels are spelt. */
export interface Spelling {
  readonly labels: readonly string[];
  readonly scheme: Scheme;
  /** Whether `labels` are those of segments, without prefixes, or those of tokens. */
  readonly isSegmental: boolean;
}

/** The slots of the pairs are entries of the automaton. */
export interface CrfLayout extends Spelling {
  readonly kind: "crf";
  /** Per label. */
  readonly maxLengths: readonly number[];
  /** Those with a weight: each label alone, and then the longer ones. */
  readonly patterns: readonly Pattern[];
  readonly segmentOrder: number;
  readonly token: Pairs;
  readonly transition: Pairs;
  readonly segment: Pairs;
}

export type Parser = (example: Example<unknown>, index?: number) => Segment<number>[];

export function parserOf({ labels, scheme, isSegmental }: Spelling): Parser {
  const numberOf = labelNumbers(labels);
  return (example, index) => {
    const segments = isSegmental
      ? cover(example.labels, scheme)
      : example.labels.map((label, start) => ({ start, end: start + 1, label }));
    return segments.map(({ start, end, label }) => {
      return { start, end, label: numberOf(label, () => placeOf(example, start, index)) };
    });
  };
}

export function spell({ labels, scheme, isSegmental }: Spelling, segments: readonly Segment<number>[]): Labelling {
  const named = segments.map(({ start, end, label }) => ({ start, end, label: labels[label] }));
  const tags = named.map(({ label }) => label);
  return isSegmental ? labellingOfSegments(named, scheme) : labellingOfTags(tags, scheme);
}

export function spellingOf(
  examples: readonly Example<unknown>[],
  given?: readonly string[],
  isSegmental = false,
): Spelling {
  const occurring = examples.flatMap(({ labels }) => labels);
  const [tags, scheme] = [labelList(given, labelList(undefined, occurring)), schemeOf(occurring)];
  return { labels: isSegmental ? [...new Set(tags.map((tag) => typeOf(tag, scheme)))] : tags, scheme, isSegmental };
}

export function automatonOf(layout: Pick<CrfLayout, "labels" | "patterns" | "segmentOrder">): Automaton {
  return new Automaton(layout.labels.length, layout.patterns, layout.segmentOrder + 1);
}

export function patternName({ labels }: Spelling, pattern: Pattern): string {
  return pattern.map((label) => labels[label]).join(" ");
}

/** The weight of each entry, or -1 for one that is only the prefix of a pattern. */
export function weightsOfEntries(automaton: Automaton, patterns: readonly Pattern[]): Int32Array {
  const weightOf = new Int32Array(automaton.entries.length).fill(-1);
  for (const [weight, pattern] of patterns.entries()) weightOf[automaton.longestEnding(pattern)] = weight;
  return weightOf;
}

export function crfLayout<Token>(
  examples: readonly Example<Token>[],
  features: FeatureFunctions<Token>,
  options: LayoutOptions,
): CrfLayout {
  const { maxLength = 1 } = options;
  if (maxLength !== "seen") checkInteger('maxLength, unless it is "seen",', maxLength, 1);
  const transitionOrder = checkInteger("transitionOrder", options.transitionOrder ?? 1, 1);
  const segmentOrder = checkInteger("segmentOrder", options.segmentOrder ?? 0, 0);
  for (const kind of ["transition", "segment"] as const)
    if (options[`${kind}Order`] !== undefined && !features[kind])
      throw new InputError(`${kind}Order is given, but there is no function features.${kind}.`);
  const hasAllPairs = wantsAllPairs(options);

  const spelling = spellingOf(examples, options.labels, maxLength !== 1);
  const parses = examples.map(parserOf(spelling));
  const patterns = choosePatterns(spelling, parses, options);
  const automaton = automatonOf({ ...spelling, patterns, segmentOrder });
  const weightOf = weightsOfEntries(automaton, patterns);
  const firing = (entry: number, least: number, most: number): number[] =>
    automaton.fired(entry).filter((slot) => {
      const order = automaton.entries[slot].length - 1;
      return weightOf[slot] >= 0 && order >= least && order <= most;
    });

  const maxLengths = spelling.labels.map((label) => (maxLength === "seen" || label === OUTSIDE ? 1 : maxLength));
  const [token, transition, segment] = [new PairCollector(), new PairCollector(), new PairCollector()];
  for (const [index, parse] of parses.entries()) {
    const { tokens } = examples[index];
    const entries = automaton.run(parse.map(({ label }) => label));
    for (const [at, { start, end, label }] of parse.entries()) {
      if (maxLength !== "seen" && end - start > maxLength)
        throw new InputError(
          `${placeOf(examples[index], start, index)}: this ${show(spelling.labels[label])} segment has ` +
            `${end - start} tokens, but maxLength is ${maxLength}. Raise it, or give "seen".`,
        );
      maxLengths[label] = Math.max(maxLengths[label], end - start);
      for (let t = start; t < end; t++) if (features.token) token.add(features.token(tokens, t), [label]);
      if (features.transition && start > 0)
        transition.add(features.transition(tokens, start), firing(entries[at], 1, transitionOrder));
      if (features.segment) segment.add(features.segment(tokens, start, end), firing(entries[at], 0, segmentOrder));
    }
  }
  const always = hasAllPairs ? range(spelling.labels.length) : [];
  const pairs = { token: token.pairs(always), transition: transition.pairs(), segment: segment.pairs(always) };
  return { kind: "crf", ...spelling, maxLengths, patterns, segmentOrder, ...pairs };
}

function choosePatterns({ labels }: Spelling, parses: readonly Segment<number>[][], options: LayoutOptions): Pattern[] {
  const singles = labels.map((_, label) => [label]);
  if (options.patterns !== undefined) {
    if (options.order !== undefined) throw new InputError("Give order or patterns, but not both.");
    const { patterns } = options;
    if (!Array.isArray(patterns) || !patterns.every((pattern) => Array.isArray(pattern) && pattern.length > 0))
      throw new InputError(`patterns takes an array of arrays of labels, but got ${show(patterns)}.`);
    const numberOf = labelNumbers(labels);
    const numbered = patterns.map((pattern: readonly string[]) =>
      pattern.map((label) => numberOf(label, () => `The pattern ${show(pattern)}`)),
    );
    return distinctPatterns([...singles, ...numbered]);
  }
  const order = checkInteger("order", options.order ?? 1, 0, 100);
  const seen = new Map<string, Pattern>();
  for (const parse of parses) {
    const sequence = parse.map(({ label }) => label);
    for (let end = 2; end <= sequence.length; end++) {
      for (let start = Math.max(0, end - order - 1); start < end - 1; start++) {
        const pattern = sequence.slice(start, end);
        // Its suffixes came with it.
        if (seen.has(pattern.join())) break;
        seen.set(pattern.join(), pattern);
      }
    }
  }
  const pairs = options.pairs === "all" && order > 0 ? singles.flatMap(([a]) => singles.map(([b]) => [a, b])) : [];
  return distinctPatterns([...singles, ...pairs, ...seen.values()]);
}
