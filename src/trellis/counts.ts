/** How often a path, or the posterior on average, uses each part of the transitions: their sufficient statistics. */
import { arrayOf } from "../numerics/arrays.js";
import { addCount, forEachSegment, type Lengths, noLengths } from "./segments/lengths.js";
import { edgeCount, type Graph, nodeCount, type Path, type Transitions } from "./transitions.js";
import { type ForwardPass, forEachSequence, lengthOf, type Trellis } from "./trellis.js";

export interface TransitionCounts {
  /** Per node: the sequences that start there. With independent transitions every step is a start. */
  readonly starts: Float64Array;
  /** Per edge. */
  readonly edges: Float64Array;
  /** Per node: the sequences that end there. */
  readonly stops: Float64Array;
  /** Per state, if the transitions are segments. */
  readonly lengths?: readonly Lengths[];
}

function emptyCounts(transitions: Transitions): TransitionCounts {
  const nodes = nodeCount(transitions);
  return {
    starts: new Float64Array(nodes),
    edges: new Float64Array(edgeCount(transitions)),
    stops: new Float64Array(nodes),
    ...(transitions.kind === "segments" && { lengths: arrayOf(nodes, noLengths) }),
  };
}

export function countPath(transitions: Transitions, path: Path, ends: Int32Array): TransitionCounts {
  const counts = emptyCounts(transitions);
  const { starts, edges, stops, lengths } = counts;
  forEachSequence(ends, (start, end) => {
    stops[path[end - 1]]++;
    starts[path[start]]++;
    if (transitions.kind === "independent") for (let t = start + 1; t < end; t++) starts[path[t]]++;
    else if (transitions.kind === "dense") countPairs(path, start, end, starts.length, edges);
    else if (transitions.kind === "sparse")
      for (let t = start + 1; t < end; t++) edges[edgeBetween(transitions.graph, path[t - 1], path[t])]++;
  });
  if (lengths)
    forEachSegment(path, ends, (from, to, _, end) => {
      addCount(to < end ? lengths[path[from]].finished : lengths[path[from]].censored, to - from, 1);
      if (to < end) edges[path[from] * starts.length + path[to]]++;
    });
  return counts;
}

function countPairs(path: Path, start: number, end: number, states: number, edges: Float64Array): void {
  for (let t = start + 1; t < end; t++) edges[path[t - 1] * states + path[t]]++;
}

function edgeBetween({ from, incoming, firstIncoming }: Graph, source: number, target: number): number {
  for (let slot = firstIncoming[target]; slot < firstIncoming[target + 1]; slot++)
    if (from[incoming[slot]] === source) return incoming[slot];
  throw new Error(`The path moves from node ${source} to node ${target}, which no edge joins.`);
}

/** The posterior expectation of `countPath`, and P(z_t = n | y) at t × N + n. */
export function expectCounts(
  trellis: Trellis,
  pass: ForwardPass,
): { counts: TransitionCounts; probabilities: Float64Array } {
  const counts = emptyCounts(trellis.transitions);
  const nodes = counts.starts.length;
  const probabilities = new Float64Array(lengthOf(trellis) * nodes);
  pass.smoothed(probabilities, counts.edges, counts.lengths);
  const add = (totals: Float64Array, t: number): void => {
    for (let node = 0; node < nodes; node++) totals[node] += probabilities[t * nodes + node];
  };
  forEachSequence(trellis.ends, (start, end) => {
    const lastStart = trellis.transitions.kind === "independent" ? end - 1 : start;
    for (let t = start; t <= lastStart; t++) add(counts.starts, t);
    add(counts.stops, end - 1);
  });
  return { counts, probabilities };
}
