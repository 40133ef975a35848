/** Token and segment scores, and the paired randomisation test between two labellers. */

import { checkChoice } from "../src/data/reading.js";
import { checkInteger, checkKeys, InputError, show } from "../src/errors.js";
import { createRandom, freshSeed } from "../src/random.js";
import { checkSeparator, segmentsOfLevels } from "./hierarchy/levels.js";
import { labellingOfTags, type Segment, schemeOf } from "./tags.js";

/** A label for each token of each sequence. */
export type LabelSequences = readonly (readonly string[])[];

/** A segment is correct if its label and both its ends are. A ratio whose denominator is 0 is 0. */
export interface SegmentScores {
  readonly precision: number;
  readonly recall: number;
  readonly f1: number;
  readonly correct: number;
  readonly predicted: number;
  readonly expected: number;
}

export interface Scores extends SegmentScores {
  /** The share of tokens with the right label. */
  readonly accuracy: number;
  readonly tokens: number;
  readonly byLabel: Record<string, SegmentScores>;
}

export interface ScoreOptions {
  /** Reads labels as hierarchies with this between their levels, and scores the segments above the lowest level. */
  readonly separator?: string;
}

type Segmenter = (labels: readonly string[]) => Segment[];

const ratio = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);

function scoresOfCounts(correct: number, predicted: number, expected: number): SegmentScores {
  const f1 = ratio(2 * correct, predicted + expected);
  return { precision: ratio(correct, predicted), recall: ratio(correct, expected), f1, correct, predicted, expected };
}

export function scoreSegments(gold: LabelSequences, predicted: LabelSequences, segmentsOf: Segmenter): Scores {
  const counts = new Map<string, [correct: number, predicted: number, expected: number]>();
  const totals: [number, number, number] = [0, 0, 0];
  const count = ({ label }: Segment, which: number): void => {
    const own = counts.get(label) ?? [0, 0, 0];
    counts.set(label, own);
    own[which]++;
    totals[which]++;
  };
  const key = ({ start, end, label }: Segment): string => `${start} ${end} ${label}`;
  let [tokens, right] = [0, 0];
  for (const [index, labels] of gold.entries()) {
    tokens += labels.length;
    right += labels.filter((label, t) => label === predicted[index][t]).length;
    const expected = segmentsOf(labels);
    const keys = new Set(expected.map(key));
    for (const segment of expected) count(segment, 2);
    for (const segment of segmentsOf(predicted[index])) {
      count(segment, 1);
      if (keys.has(key(segment))) count(segment, 0);
    }
  }
  const byLabel = [...counts]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([label, own]) => [label, scoresOfCounts(...own)]);
  return { accuracy: ratio(right, tokens), tokens, ...scoresOfCounts(...totals), byLabel: Object.fromEntries(byLabel) };
}

/** Checks that the lists have one shape, and decides how their labels mark segments. */
function segmenterOf(lists: Readonly<Record<string, LabelSequences>>, { separator }: ScoreOptions): Segmenter {
  const [gold] = Object.values(lists);
  for (const [name, list] of Object.entries(lists)) {
    if (
      !Array.isArray(list) ||
      !list.every((labels) => Array.isArray(labels) && labels.every((label) => typeof label === "string"))
    )
      throw new InputError(`${name} must be an array of arrays of labels, but is ${show(list)}.`);
    if (list.length !== gold.length)
      throw new InputError(`${name} has ${list.length} sequences, but gold has ${gold.length}.`);
    const ragged = list.findIndex((labels, index) => labels.length !== gold[index].length);
    if (ragged >= 0)
      throw new InputError(
        `Sequence ${ragged + 1} has ${list[ragged].length} labels in ${name}, but ${gold[ragged].length} in gold.`,
      );
  }
  if (separator !== undefined) return (labels) => segmentsOfLevels(labels, checkSeparator(separator));
  const scheme = schemeOf(Object.values(lists).flat(2));
  return (labels) => labellingOfTags([...labels], scheme).segments;
}

export function score(gold: LabelSequences, predicted: LabelSequences, options: ScoreOptions = {}): Scores {
  checkKeys("score", options, ["separator"]);
  return scoreSegments(gold, predicted, segmenterOf({ gold, predicted }, options));
}

export interface RandomisationOptions extends ScoreOptions {
  /** "f1" by default. */
  readonly measure?: "f1" | "accuracy";
  /** 9999 by default. */
  readonly trials?: number;
  readonly seed?: number;
}

export interface Randomisation {
  /** The first labeller's score less the second's. */
  readonly difference: number;
  /** (1 + the trials whose difference is at least as large in size) / (1 + trials). */
  readonly pValue: number;
}

/** Each trial swaps the two labellers' answers on a random half of the sequences. Ties count against a difference. */
export function randomisationTest(
  gold: LabelSequences,
  first: LabelSequences,
  second: LabelSequences,
  options: RandomisationOptions = {},
): Randomisation {
  checkKeys("randomisationTest", options, ["measure", "trials", "seed", "separator"]);
  const { measure = "f1" } = options;
  checkChoice("measure", measure, ["f1", "accuracy"]);
  const trials = checkInteger("trials", options.trials ?? 9999, 1);
  const random = createRandom(options.seed ?? freshSeed());
  const segmentsOf = segmenterOf({ gold, first, second }, options);
  const fractions = gold.map((labels, index) =>
    [first, second].map((answers) => {
      const { accuracy, tokens, correct, predicted, expected } = scoreSegments([labels], [answers[index]], segmentsOf);
      return measure === "f1" ? [2 * correct, predicted + expected] : [Math.round(accuracy * tokens), tokens];
    }),
  );
  const differenceWith = (swap: () => number): number => {
    const totals = [0, 0, 0, 0];
    for (const pair of fractions) {
      const side = swap();
      for (let at = 0; at < 4; at++) totals[at] += pair[(at >> 1) ^ side][at & 1];
    }
    return ratio(totals[0], totals[1]) - ratio(totals[2], totals[3]);
  };
  const difference = differenceWith(() => 0);
  let asLarge = 0;
  for (let trial = 0; trial < trials; trial++)
    if (Math.abs(differenceWith(() => random.integer(2))) >= Math.abs(difference) - 1e-12) asLarge++;
  return { difference, pValue: (asLarge + 1) / (trials + 1) };
}
