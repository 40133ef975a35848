/** The forward pass and what follows from it, in logarithms: the reference for the SIMD kernels, and their fallback. */
import { logSumExp } from "../numerics/log-space.js";
import type { Random } from "../random.js";
import { fillLogDensities } from "./emissions.js";
import { asStepGraph, type Path, type StepGraph, type StepTransitions } from "./transitions.js";
import { type ForwardPass, forEachSequence, lengthOf, type Trellis } from "./trellis.js";

/** Combines the log weights of the ways into a node: their sum filters, and their maximum decodes. */
export type Combine = (logWeights: ArrayLike<number>) => number;

export class LogForwardPass implements ForwardPass {
  readonly logLikelihood: number = 0;
  /** The first step that no path reaches, if there is one. */
  readonly impossibleAt: number | undefined;
  /** log P(z_t = n | y up to t) at t × N + n. */
  private readonly logAlpha: Float64Array;
  private readonly transitions: StepGraph;
  private readonly nodes: number;
  private readonly ends: Int32Array;

  constructor(trellis: Trellis<StepTransitions>, combine: Combine = logSumExp) {
    this.transitions = asStepGraph(trellis.transitions);
    this.ends = trellis.ends;
    const { logInitial, graph } = this.transitions;
    this.nodes = logInitial.length;
    this.logAlpha = new Float64Array(lengthOf(trellis) * this.nodes);
    const logDensities = new Float64Array(trellis.emissions.states);

    let t = 0;
    for (const end of this.ends) {
      for (const start = t; t < end; t++) {
        fillLogDensities(trellis.emissions, t, t + 1, logDensities);
        const row = this.row(t);
        for (let j = 0; j < this.nodes; j++)
          row[j] = (t === start ? logInitial[j] : combine(this.waysInto(t, j))) + logDensities[graph.stateOf[j]];
        const logTotal = combine(row);
        for (let j = 0; j < this.nodes; j++) row[j] -= logTotal;
        this.logLikelihood += logTotal + (t === end - 1 ? combine(this.waysToEnd(end)) : 0);
        if (Number.isFinite(this.logLikelihood)) continue;
        [this.logLikelihood, this.impossibleAt] = [-Infinity, t];
        return;
      }
    }
  }

  filtered(out: Float64Array): void {
    for (let cell = 0; cell < this.logAlpha.length; cell++) out[cell] = Math.exp(this.logAlpha[cell]);
  }

  /** Each node hands its probability back along its edges, in the shares in which the filter came in by them. */
  smoothed(out: Float64Array, edgeCounts?: Float64Array): void {
    const { from, incoming, firstIncoming } = this.transitions.graph;
    const { nodes } = this;
    out.fill(0, 0, this.logAlpha.length);
    edgeCounts?.fill(0);
    forEachSequence(this.ends, (start, end) => {
      out.set(shares(this.waysToEnd(end)), (end - 1) * nodes);
      for (let t = end - 1; t > start; t--) {
        for (let j = 0; j < nodes; j++) {
          const gamma = out[t * nodes + j];
          if (gamma === 0) continue;
          shares(this.waysInto(t, j)).forEach((share, way) => {
            const edge = incoming[firstIncoming[j] + way];
            out[(t - 1) * nodes + from[edge]] += gamma * share;
            if (edgeCounts?.length) edgeCounts[this.transitions.firstEdge(t) + edge] += gamma * share;
          });
        }
      }
    });
  }

  samplePath(random: Random, out: Path): void {
    this.traceBack((logWeights) => random.index(shares(logWeights)), out);
  }

  /** Walks each sequence from its end, with `choose` picking among the ways that lead to the node last chosen. */
  traceBack(choose: (logWeights: number[]) => number, out: Path): void {
    const { from, incoming, firstIncoming } = this.transitions.graph;
    forEachSequence(this.ends, (start, end) => {
      out[end - 1] = choose(this.waysToEnd(end));
      for (let t = end - 1; t > start; t--)
        out[t - 1] = from[incoming[firstIncoming[out[t]] + choose(this.waysInto(t, out[t]))]];
    });
  }

  private row(t: number): Float64Array {
    return this.logAlpha.subarray(t * this.nodes, (t + 1) * this.nodes);
  }

  /** The log weight of reaching node j at step t by each of its edges. */
  private waysInto(t: number, j: number): number[] {
    const { graph, firstEdge, logWeight } = this.transitions;
    const first = firstEdge(t);
    const ways: number[] = [];
    for (let slot = graph.firstIncoming[j]; slot < graph.firstIncoming[j + 1]; slot++) {
      const edge = graph.incoming[slot];
      ways.push(this.logAlpha[(t - 1) * this.nodes + graph.from[edge]] + logWeight(first + edge));
    }
    return ways;
  }

  private waysToEnd(end: number): number[] {
    return Array.from(this.row(end - 1), (value, node) => value + (this.transitions.logFinal?.[node] ?? 0));
  }
}

function shares(logWeights: readonly number[]): number[] {
  const logTotal = logSumExp(logWeights);
  return logWeights.map((logWeight) => Math.exp(logWeight - logTotal));
}
