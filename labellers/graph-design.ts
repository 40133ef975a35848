/** Labellers whose moves do not depend on the tokens. They compile to the trellis engine's sparse operator. */
import { range } from "../src/numerics/arrays.js";
import { expectCounts, type TransitionCounts } from "../src/trellis/counts.js";
import { expectedPathF1 } from "../src/trellis/expected-f1.js";
import { checkTrellisSize, forward } from "../src/trellis/forward.js";
import { latticeOf, type TrellisArc } from "../src/trellis/lattice.js";
import { PathMoments, pathEntropy } from "../src/trellis/moments.js";
import type { Path, SparseTransitions } from "../src/trellis/transitions.js";
import type { ForwardPass, Trellis } from "../src/trellis/trellis.js";
import { bestPath } from "../src/trellis/viterbi.js";
import type { Design, Labellings, Layout } from "./design.js";
import type { Example } from "./examples.js";
import { type FeatureRows, PairTable, stepsOf, type WeightVisitor } from "./features.js";
import { type LabelGraph, spread, sums, trellisOf } from "./label-graph.js";
import { OUTSIDE, type Segment } from "./tags.js";
import type { FeatureSet, FeatureSource } from "./text-features.js";

/** Enough steps to repay laying the graph out for the kernels, and few enough to stay in the cache. */
const STEPS_PER_BATCH = 500;

export class GraphDesign<Token> implements Design<Token, FeatureRows, Path> {
  readonly size: number;
  readonly featureSource: FeatureSource;
  private readonly table: PairTable;
  private readonly stateOf: Int32Array;
  private readonly labelCount: number;

  constructor(
    readonly layout: Layout,
    private readonly features: FeatureSet<Token>,
    readonly moves: LabelGraph,
  ) {
    checkTrellisSize(1, moves.graph.stateOf.length);
    this.table = new PairTable(layout.token, moves.names.length);
    [this.size, this.featureSource] = [this.table.end, features.source];
    [this.stateOf, this.labelCount] = [moves.graph.stateOf, layout.labels.length];
  }

  weightNames = (): string[] => [...this.moves.names, ...this.table.names("token", (k) => this.layout.labels[k])];
  parse = (example: Example<Token>, index?: number): Path => this.moves.parse(example, index);
  segmentsOf = (labels: readonly string[]): Segment[] => this.moves.segmentsOf(labels);
  isPossible = (): boolean => true;

  encode(tokens: readonly Token[]): FeatureRows {
    checkTrellisSize(tokens.length, this.stateOf.length);
    return this.table.encode(tokens.length, (t) => this.features.token?.(tokens, t) ?? []);
  }

  forEachWeight(sequence: FeatureRows, path: Path, visit: WeightVisitor): void {
    const { graph, onStart, onEdge } = this.moves;
    for (const [t, node] of path.entries()) {
      let slot = graph.firstIncoming[node];
      while (t > 0 && graph.from[graph.incoming[slot]] !== path[t - 1]) slot++;
      for (const weight of (t > 0 ? onEdge[graph.incoming[slot]] : onStart[node]) ?? []) visit(weight, 1);
      this.table.forEachWeight(sequence, t, this.stateOf[node], visit);
    }
  }

  addExpected(sequences: readonly FeatureRows[], weights: Float64Array, totals: Float64Array): number {
    const transitions = this.transitions(weights);
    let logPartition = 0;
    for (let next = 0; next < sequences.length; ) {
      const first = next;
      for (let steps = 0; next < sequences.length && steps < STEPS_PER_BATCH; ) steps += stepsOf(sequences[next++]);
      const batch = sequences.slice(first, next);
      const trellis = this.trellis(batch, weights, transitions);
      const pass = forward(trellis);
      if (!Number.isFinite(pass.logLikelihood)) return Number.NaN;
      logPartition += pass.logLikelihood;
      const { counts, probabilities } = expectCounts(trellis, pass);
      this.addTotals(batch, counts, this.byLabel(probabilities), totals);
    }
    return logPartition;
  }

  addCovariance(sequence: FeatureRows, weights: Float64Array, direction: Float64Array, totals: Float64Array): void {
    const { logInitial, logWeight } = this.transitions(direction);
    const scores = this.scores([sequence], direction);
    const cellOf = ({ step, node }: TrellisArc): number => step * this.labelCount + this.stateOf[node];
    const score = (arc: TrellisArc): number =>
      arc.node < 0 ? 0 : scores[cellOf(arc)] + (arc.edge < 0 ? logInitial[arc.node] : logWeight[arc.edge]);
    const [starts, edges, labels] = [logInitial, logWeight, scores].map(({ length }) => new Float64Array(length));
    new PathMoments(latticeOf(this.trellis([sequence], weights)), [{ score, order: 1 }]).backward((arc, moment) => {
      if (arc.node < 0) return;
      labels[cellOf(arc)] += moment;
      if (arc.edge < 0) starts[arc.node] += moment;
      else edges[arc.edge] += moment;
    });
    this.addTotals([sequence], { starts, edges }, labels, totals);
  }

  labellings(sequence: FeatureRows, weights: Float64Array): Labellings<Path> {
    const { stateOf, moves } = this;
    const [trellis, steps] = [this.trellis([sequence], weights), stepsOf(sequence)];
    let pass: ForwardPass | undefined;
    const filtered = (): ForwardPass => (pass ??= forward(trellis));
    const outside = this.layout.labels.indexOf(OUTSIDE);
    const isOutput = (node: number): boolean => node >= 0 && stateOf[node] !== outside;
    return {
      logPartition: () => filtered().logLikelihood,
      best: () => moves.labellingOf(bestPath(trellis).path),
      sample(random) {
        const path = new Uint16Array(steps);
        filtered().samplePath(random, path);
        return moves.labellingOf(path);
      },
      marginals: () => this.byLabel(expectCounts(trellis, filtered()).probabilities),
      entropy: () => pathEntropy(latticeOf(trellis)),
      expectedF1: (reference) =>
        expectedPathF1(latticeOf(trellis), {
          outputs: ({ node }) => Number(isOutput(node)),
          correct: ({ node, step }) =>
            Number(isOutput(node) && moves.answerOf[node] === moves.answerOf[reference[step]]),
          reference: reference.filter(isOutput).length,
        }),
    };
  }

  /** A decoder that adds `bonus` to a path's score for each step at which it answers otherwise than `truth`. */
  lossAugmented(weights: Float64Array): (sequence: FeatureRows, truth: Path, bonus: number) => Path {
    const { stateOf, labelCount } = this;
    const { graph, answerOf } = this.moves;
    const nodes = stateOf.length;
    // The loss belongs to the whole node, so nodes can no longer share their emissions.
    const transitions = { ...this.transitions(weights), graph: { ...graph, stateOf: Int32Array.from(range(nodes)) } };
    return (sequence, truth, bonus) => {
      const byLabel = this.scores([sequence], weights);
      const scores = new Float64Array(truth.length * nodes);
      for (let t = 0; t < truth.length; t++)
        for (let j = 0; j < nodes; j++)
          scores[t * nodes + j] =
            byLabel[t * labelCount + stateOf[j]] + (answerOf[j] === answerOf[truth[t]] ? 0 : bonus);
      return bestPath(trellisOf(transitions, scores, nodes, [sequence])).path;
    };
  }

  private transitions(weights: Float64Array): SparseTransitions {
    const { graph, onStart, onEdge, logFinal } = this.moves;
    return { kind: "sparse", graph, logInitial: sums(onStart, weights), logWeight: sums(onEdge, weights), logFinal };
  }

  private trellis(batch: FeatureRows[], weights: Float64Array, transitions = this.transitions(weights)): Trellis {
    return trellisOf(transitions, this.scores(batch, weights), this.labelCount, batch);
  }

  private scores(batch: FeatureRows[], weights: Float64Array): Float64Array {
    const scores = new Float64Array(batch.reduce((steps, rows) => steps + stepsOf(rows), 0) * this.labelCount);
    let cell = 0;
    for (const rows of batch) {
      this.table.addScores(rows, weights, scores.subarray(cell), this.labelCount);
      cell += stepsOf(rows) * this.labelCount;
    }
    return scores;
  }

  private byLabel(byNode: Float64Array): Float64Array {
    const { stateOf, labelCount } = this;
    const folded = new Float64Array((byNode.length / stateOf.length) * labelCount);
    for (let row = 0, cell = 0; row < folded.length; row += labelCount)
      for (let node = 0; node < stateOf.length; node++) folded[row + stateOf[node]] += byNode[cell++];
    return folded;
  }

  private addTotals(
    batch: FeatureRows[],
    { starts, edges }: Pick<TransitionCounts, "starts" | "edges">,
    labels: Float64Array,
    totals: Float64Array,
  ): void {
    spread(this.moves.onStart, starts, totals);
    spread(this.moves.onEdge, edges, totals);
    let cell = 0;
    for (const rows of batch) {
      this.table.addTotals(rows, labels.subarray(cell), totals, this.labelCount);
      cell += stepsOf(rows) * this.labelCount;
    }
  }
}
