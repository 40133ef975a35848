/** A trained labeller, and the one that log-linear designs share. */
import { checkKeys, InputError } from "../src/errors.js";
import { arrayOf, sum } from "../src/numerics/arrays.js";
import { logSumExp } from "../src/numerics/log-space.js";
import { type DrawOptions, readDrawOptions } from "./choices.js";
import type { Design, Labellings } from "./design.js";
import { checkExample, checkExamples, checkTokens, type Example } from "./examples.js";
import { savedText } from "./format.js";
import { type Scores, scoreSegments } from "./scores.js";
import type { Labelling, Segment } from "./tags.js";

/** Where it has draws of the weights, every probability is averaged over them. */
export interface Labeller<Token> {
  readonly description: string;
  /** The columns of `marginals`. Those of segments and of hierarchies have no prefixes. */
  readonly labels: readonly string[];
  /** What went wrong in training. */
  readonly warnings: readonly string[];
  /** The number of columns in a token, if its examples were rows of one length. */
  readonly columns?: number;
  /** The posterior mode or mean. */
  readonly weights: Float64Array;
  /** Draws of the weights from their posterior, if it has any. */
  readonly draws: readonly Float64Array[];
  weightNames(): string[];

  /** The most probable labelling under `weights`. */
  label(tokens: readonly Token[]): Labelling;
  /** result[t][k] = P(token t has labels[k] | tokens). The options matter only where this has to be sampled. */
  marginals(tokens: readonly Token[], options?: DrawOptions): number[][];
  /** Labellings from p(labels | tokens), 100 by default. */
  sample(tokens: readonly Token[], options?: DrawOptions): Labelling[];
  /** log p(labels | tokens). */
  logProbability(example: Example<Token>): number;
  /** -E[log p(labelling | tokens, weights)], in nats. */
  entropy(tokens: readonly Token[]): number;
  /** The mean F1 of a sampled labelling against the example's, over segments in a semi-Markov CRF and else tokens. */
  expectedF1(example: Example<Token>): number;
  /** Scores `label` against the examples. */
  evaluate(examples: readonly Example<Token>[]): Scores;
  /** JSON for `loadLabeller`. */
  save(): string;
}

export interface Estimate {
  readonly description: string;
  readonly weights: Float64Array;
  readonly draws?: readonly Float64Array[];
  readonly warnings?: readonly string[];
  /** Its scores rank labellings, but are not log probabilities. */
  readonly isMargin?: boolean;
}

/** `check` refuses labels that the labeller does not know. */
export function evaluate<Token>(
  examples: readonly Example<Token>[],
  label: (tokens: readonly Token[]) => Labelling,
  check: (example: Example<Token>, index: number) => unknown,
  segmentsOf: (labels: readonly string[]) => Segment[],
): Scores {
  checkExamples(examples).forEach(check);
  return scoreSegments(
    examples.map(({ labels }) => labels),
    examples.map(({ tokens }) => label(tokens).labels),
    segmentsOf,
  );
}

export function logLinearLabeller<Token>(design: Design<Token>, estimate: Estimate): Labeller<Token> {
  const { description, weights, draws = [], warnings = [], isMargin = false } = estimate;
  const { layout, featureSource } = design;
  const vectors = draws.length > 0 ? draws : [weights];
  const encodeForProbabilities = (tokens: readonly Token[]): unknown => {
    if (!isMargin) return design.encode(checkTokens(tokens));
    throw new InputError("A labeller from trainSvm has no probabilities. Use train for those.");
  };
  const average = (tokens: readonly Token[], statistic: (labellings: Labellings<unknown>) => number): number => {
    const sequence = encodeForProbabilities(tokens);
    return sum(vectors.map((vector) => statistic(design.labellings(sequence, vector)))) / vectors.length;
  };
  const label = (tokens: readonly Token[]): Labelling =>
    design.labellings(design.encode(checkTokens(tokens)), weights).best();

  return {
    description,
    labels: layout.labels,
    warnings,
    columns: featureSource.columns,
    weights,
    draws,
    weightNames: () => design.weightNames(),
    label,
    marginals(tokens, options = {}) {
      checkKeys("marginals", options, ["draws", "seed"]);
      const [sequence, width] = [encodeForProbabilities(tokens), layout.labels.length];
      const totals = new Float64Array(tokens.length * width);
      for (const vector of vectors) {
        const single = design.labellings(sequence, vector).marginals();
        for (let cell = 0; cell < totals.length; cell++) totals[cell] += single[cell];
      }
      return arrayOf(tokens.length, (t) => arrayOf(width, (k) => totals[t * width + k] / vectors.length));
    },
    sample(tokens, options = {}) {
      checkKeys("sample", options, ["draws", "seed"]);
      const { draws: count, random } = readDrawOptions(options, 100);
      const [sequence, result] = [encodeForProbabilities(tokens), new Array<Labelling>(count)];
      // Taking the labellings of one vector together needs one forward pass for it.
      const slots = vectors.map((): number[] => []);
      for (let slot = 0; slot < count; slot++) slots[random.integer(vectors.length)].push(slot);
      for (const [index, own] of slots.entries()) {
        if (own.length === 0) continue;
        const labellings = design.labellings(sequence, vectors[index]);
        for (const slot of own) result[slot] = labellings.sample(random);
      }
      return result;
    },
    logProbability(example) {
      const parse = design.parse(checkExample(example));
      const sequence = encodeForProbabilities(example.tokens);
      if (!design.isPossible(parse)) return -Infinity;
      const each = vectors.map((vector) => {
        let score = 0;
        design.forEachWeight(sequence, parse, (weight, value) => {
          score += vector[weight] * value;
        });
        return score - design.labellings(sequence, vector).logPartition();
      });
      return logSumExp(each) - Math.log(each.length);
    },
    entropy: (tokens) => average(tokens, (labellings) => labellings.entropy()),
    expectedF1(example) {
      const reference = design.parse(checkExample(example));
      return average(example.tokens, (labellings) => labellings.expectedF1(reference));
    },
    evaluate: (examples) => evaluate(examples, label, design.parse, design.segmentsOf),
    save: () => savedText({ description, warnings, features: featureSource, layout, isMargin, weights, draws }),
  };
}
