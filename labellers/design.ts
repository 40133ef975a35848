/**
 * What training and prediction need of a log-linear labeller, in which p(y | x) is exp(w · F(x, y)) / Z(x). As a
 * design matrix does in regression, a design fixes the features F and leaves the weights w open.
 */
import type { Random } from "../src/random.js";
import type { CrfLayout } from "./crf/layout.js";
import type { Example } from "./examples.js";
import type { WeightVisitor } from "./features.js";
import type { HierarchyLayout } from "./hierarchy/levels.js";
import type { Labelling, Segment } from "./tags.js";
import type { FeatureSource } from "./text-features.js";

/** p(y | x) for one sequence and one vector of weights. */
export interface Labellings<Parse> {
  logPartition(): number;
  best(): Labelling;
  sample(random: Random): Labelling;
  /** The probability that token t has label k, at t × K + k. */
  marginals(): Float64Array;
  entropy(): number;
  expectedF1(reference: Parse): number;
}

/** Plain data from which, with the feature functions, a design is built. */
export type Layout = CrfLayout | HierarchyLayout;

/** `Encoded` is a sequence x with its features looked up, and `Parse` is a labelling y in the design's own terms. */
export interface Design<Token, Encoded = unknown, Parse = unknown> {
  readonly layout: Layout;
  readonly featureSource: FeatureSource;
  /** The number of weights. */
  readonly size: number;
  weightNames(): string[];

  encode(tokens: readonly Token[]): Encoded;
  /** `index` is the example's place in its list, for messages. */
  parse(example: Example<Token>, index?: number): Parse;
  /** The segments that scores count. */
  segmentsOf(labels: readonly string[]): Segment[];
  isPossible(parse: Parse): boolean;

  /** Visits the terms of F(x, y). A weight may come more than once. */
  forEachWeight(sequence: Encoded, parse: Parse, visit: WeightVisitor): void;
  /** Adds E[F | x] of each sequence to `totals`, and returns the sum of log Z(x). */
  addExpected(sequences: readonly Encoded[], weights: Float64Array, totals: Float64Array): number;
  /** Adds Cov(F, direction · F | x) to `totals`. */
  addCovariance(sequence: Encoded, weights: Float64Array, direction: Float64Array, totals: Float64Array): void;
  labellings(sequence: Encoded, weights: Float64Array): Labellings<Parse>;
}

/** Examples made ready for a design. */
export interface TrainingSet<Token> {
  readonly design: Design<Token>;
  readonly sequences: readonly unknown[];
  readonly parses: readonly unknown[];
  readonly tokens: number;
  /** The sum of F(x, y) over the examples. */
  readonly observed: Float64Array;
  /** The size of the largest feature value, or 1 if that is more. */
  readonly largestValue: number;
}

export function trainingSet<Token>(design: Design<Token>, examples: readonly Example<Token>[]): TrainingSet<Token> {
  const [sequences, parses, observed] = [[] as unknown[], [] as unknown[], new Float64Array(design.size)];
  let [tokens, largestValue] = [0, 1];
  const add: WeightVisitor = (weight, value) => {
    observed[weight] += value;
    largestValue = Math.max(largestValue, Math.abs(value));
  };
  for (const [index, example] of examples.entries()) {
    if (example.tokens.length === 0) continue;
    sequences.push(design.encode(example.tokens));
    parses.push(design.parse(example, index));
    design.forEachWeight(sequences.at(-1), parses.at(-1), add);
    tokens += example.tokens.length;
  }
  return { design, sequences, parses, tokens, observed, largestValue };
}
