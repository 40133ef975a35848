/**
 * The scores of the infinite-order CRF (Chatzis and Demiris 2013). Token t adds ω_y · x_t + (γ_y · x_t) log q(y | the
 * labels before), where q is a memoizer. The first token has a weight for its label in place of the second term.
 */
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { Automaton } from "../crf/automaton.js";
import type { Spelling } from "../crf/layout.js";
import { SegmentShape } from "../crf/segment-lattice.js";
import { Scratch, SegmentPass } from "../crf/segment-pass.js";
import { type FeatureRows, type Pairs, PairTable, stepsOf } from "../features.js";
import type { History } from "../memoizer/context-tree.js";
import type { MemoizerData } from "../memoizer/predictive.js";
import type { FeatureSet } from "../text-features.js";

export interface InfiniteLayout extends Spelling {
  readonly kind: "infinite";
  readonly token: Pairs;
  readonly memoizer: MemoizerData;
}

/** log q(· | history). */
export type LogPredict = (history: History) => Float64Array;

/** At t × K + y: what token t adds for label y whatever came before, and what it multiplies log q by. */
export interface TokenScores {
  readonly tokens: number;
  readonly own: Float64Array;
  readonly trust: Float64Array;
}

/** At (t - 1) × K + i: log q(· | the labels of a path up to t - 2, and then i). */
export type FrozenHistory = readonly Float64Array[];

export interface FrozenExample {
  readonly rows: FeatureRows;
  readonly path: readonly number[];
  readonly logQ: FrozenHistory;
}

export function freeze(path: readonly number[], labels: number, logPredict: LogPredict): FrozenHistory {
  const logQ: Float64Array[] = [];
  let before: History;
  for (let t = 1; t < path.length; t++) {
    for (let symbol = 0; symbol < labels; symbol++) logQ.push(logPredict({ symbol, before }));
    before = { symbol: path[t - 1], before };
  }
  return logQ;
}

/** The weights begin with three for each label: its start, its constant in ω, and its constant in γ less 1. */
export class InfiniteDesign<Token> {
  readonly size: number;
  readonly labels: number;
  /** A first-order chain in which the pair (i, j) is the entry K + i × K + j. */
  readonly shape: SegmentShape;
  private readonly table: PairTable;
  private readonly pairs: number;

  constructor(
    private readonly layout: Pick<InfiniteLayout, "labels" | "token">,
    readonly features: FeatureSet<Token>,
  ) {
    const labels = layout.labels.length;
    const patterns = range(labels).flatMap((i) => arrayOf(labels, (j) => [i, j]));
    this.shape = new SegmentShape(
      new Automaton(labels, patterns),
      arrayOf(labels, () => 1),
    );
    this.table = new PairTable(layout.token, 3 * labels);
    this.pairs = this.table.end - this.table.offset;
    [this.labels, this.size] = [labels, this.table.end + this.pairs];
  }

  weightNames(): string[] {
    const { labels } = this.layout;
    return [
      ...["start", "pattern", "trust"].flatMap((kind) => labels.map((label) => `${kind} ${label}`)),
      ...["token", "trust"].flatMap((kind) => this.table.names(kind, (slot) => labels[slot])),
    ];
  }

  encode(tokens: readonly Token[]): FeatureRows {
    this.shape.cells(tokens.length);
    return this.table.encode(tokens.length, (t) => this.features.token?.(tokens, t) ?? []);
  }

  tokenScores(rows: FeatureRows, weights: Float64Array): TokenScores {
    const [{ labels }, tokens] = [this, stepsOf(rows)];
    const [own, trust] = [new Float64Array(tokens * labels), new Float64Array(tokens * labels)];
    for (let cell = 0; cell < own.length; cell++) {
      own[cell] = weights[labels + (cell % labels)] + (cell < labels ? weights[cell] : 0);
      trust[cell] = 1 + weights[2 * labels + (cell % labels)];
    }
    this.table.addScores(rows, weights, own, labels);
    this.table.addScores(rows, weights.subarray(this.pairs), trust, labels);
    return { tokens, own, trust };
  }

  /** The scores of `shape`: a first-order chain that agrees with the true model on the path that was frozen. */
  chainScores({ tokens, own, trust }: TokenScores, logQ: FrozenHistory, scratch = new Scratch()): Float64Array {
    const { labels, shape } = this;
    const scores = scratch.zeros(shape.cells(tokens));
    scores.set(own, shape.firstSegmentCell(tokens));
    for (let t = 1; t < tokens; t++) {
      for (let i = 0, cell = t * labels * (labels + 1) + labels; i < labels; i++) {
        const row = logQ[(t - 1) * labels + i];
        for (let j = 0; j < labels; j++) scores[cell++] = trust[t * labels + j] * row[j];
      }
    }
    return scores;
  }

  /** The paper's objective, in which Z is that of the chain frozen at the true labels. It is not a likelihood. */
  objective(examples: readonly FrozenExample[]): (weights: Float64Array, gradient: Float64Array) => number {
    const { labels, shape, table } = this;
    const [pass, scratch] = [new SegmentPass(shape), new Scratch()];
    return (weights, gradient) => {
      let value = 0;
      gradient.fill(0);
      for (const { rows, path, logQ } of examples) {
        const scores = this.tokenScores(rows, weights);
        const { tokens } = scores;
        value -= pass.run(tokens, this.chainScores(scores, logQ, scratch));
        // Observed less expected, as multiples of each entry of `own` and of `trust`.
        const [{ probabilities }, first] = [pass, shape.firstSegmentCell(tokens)];
        const [own, trust] = [new Float64Array(tokens * labels), new Float64Array(tokens * labels)];
        for (let t = 0; t < tokens; t++) {
          const [row, truth] = [t * labels, t * labels + path[t]];
          own[truth] = 1;
          if (t > 0) trust[truth] = logQ[row - labels + path[t - 1]][path[t]];
          value += scores.own[truth] + scores.trust[truth] * trust[truth];
          for (let i = 0, cell = row * (labels + 1) + labels; t > 0 && i < labels; i++) {
            const next = logQ[row - labels + i];
            for (let j = 0; j < labels; j++) trust[row + j] -= probabilities[cell++] * next[j];
          }
          for (let j = 0; j < labels; j++) {
            own[row + j] -= probabilities[first + row + j];
            if (t === 0) gradient[j] += own[j];
            gradient[labels + j] += own[row + j];
            gradient[2 * labels + j] += trust[row + j];
          }
        }
        table.addTotals(rows, own, gradient, labels);
        table.addTotals(rows, trust, gradient.subarray(this.pairs), labels);
      }
      return Number.isFinite(value) ? value : -Infinity;
    };
  }
}
