/** Durations that are graphs, compiled to the sparse trellis (Keresztes 2023). */
import type { Random } from "../../random.js";
import { createGraph, type Path, type SegmentTransitions, type SparseTransitions } from "../transitions.js";
import { type ForwardPass, lengthOf, type Trellis } from "../trellis.js";
import type { DurationGraph, Lengths } from "./law.js";

/**
 * The graphs side by side, with an edge from each exit to each entry of another state. A sequence starts at any entry,
 * where the thesis has only the first node, and may stop at any node, which censors its last segment.
 */
export function compileGraphs(
  { logInitial, logJump }: SegmentTransitions,
  graphs: readonly DurationGraph[],
): SparseTransitions {
  const stateOf = graphs.flatMap(({ logEntry }, k) => logEntry.map(() => k));
  const logEntry = graphs.flatMap((graph) => graph.logEntry);
  const entries = stateOf.map((_, node) => node).filter((node) => logEntry[node] > -Infinity);
  const [from, to, logWeight]: number[][] = [[], [], []];
  const join = (source: number, target: number, weight: number): void => {
    if (weight === -Infinity) return;
    from.push(source);
    to.push(target);
    logWeight.push(weight);
  };
  graphs.forEach(({ moves, logExit }, k) => {
    const first = stateOf.indexOf(k);
    for (const move of moves) join(first + move.from, first + move.to, move.logWeight);
    logExit.forEach((leaving, node) => {
      if (leaving === -Infinity) return;
      for (const entry of entries) join(first + node, entry, leaving + logJump[k][stateOf[entry]] + logEntry[entry]);
    });
  });
  return {
    kind: "sparse",
    graph: createGraph(stateOf, from, to),
    logInitial: logEntry.map((entering, node) => logInitial[stateOf[node]] + entering),
    logWeight,
  };
}

/** Adds up rows with an entry for each node into rows with one for each state. */
export function foldNodes(byNode: Float64Array, stateOf: Int32Array, states: number, out: Float64Array): Float64Array {
  out.fill(0);
  for (let row = 0, cell = 0; cell < byNode.length; row += states)
    for (let node = 0; node < stateOf.length; node++) out[row + stateOf[node]] += byNode[cell++];
  return out;
}

/** Works on the nodes of the graphs and answers in states, so that no caller can tell it from the pass on ages. */
export class GraphPass implements ForwardPass {
  readonly logLikelihood: number;
  private readonly pass: ForwardPass;
  private readonly stateOf: Int32Array;

  constructor(
    private readonly trellis: Trellis<SegmentTransitions>,
    sparsePass: (trellis: Trellis<SparseTransitions>) => ForwardPass,
    private readonly agePass: (trellis: Trellis<SegmentTransitions>) => ForwardPass,
  ) {
    const graphs = trellis.transitions.laws.map((law) => law.graph?.() as DurationGraph);
    const transitions = compileGraphs(trellis.transitions, graphs);
    this.stateOf = transitions.graph.stateOf;
    this.pass = sparsePass({ ...trellis, transitions });
    this.logLikelihood = this.pass.logLikelihood;
  }

  filtered(out: Float64Array): void {
    this.fold("filtered", out);
  }

  /** A node does not know its segment's age, so counts come from the other pass. */
  smoothed(out: Float64Array, jumps?: Float64Array, lengths?: readonly Lengths[]): void {
    if (jumps || lengths) this.agePass(this.trellis).smoothed(out, jumps, lengths);
    else this.fold("smoothed", out);
  }

  samplePath(random: Random, out: Path): void {
    this.pass.samplePath(random, out);
    for (let t = lengthOf(this.trellis) - 1; t >= 0; t--) out[t] = this.stateOf[out[t]];
  }

  private fold(kind: "filtered" | "smoothed", out: Float64Array): void {
    const byNode = new Float64Array(lengthOf(this.trellis) * this.stateOf.length);
    this.pass[kind](byNode);
    foldNodes(byNode, this.stateOf, this.trellis.transitions.laws.length, out);
  }
}
