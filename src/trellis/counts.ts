/** How often a path, or the posterior on average, uses each part of the transitions: their sufficient statistics. */
import { arrayOf } from "../numerics/arrays.js";
import { smallDoubles } from "../numerics/scratch.js";
import type { Lengths } from "./segments/law.js";
import { addCount, forEachSegment, noLengths } from "./segments/lengths.js";
import { simdCountPairs } from "./simd/tally.js";
import { edgeCount, type Graph, nodeCount, type Path, type Transitions } from "./transitions.js";
import type { Tree } from "./tree.js";
import { type ForwardPass, forEachSequence, lengthOf, type Trellis } from "./trellis.js";

export interface TransitionCounts {
  /** Per node: the sequences that start there. With independent transitions every step is a start. */
  readonly starts: Float64Array;
  /** Per edge. */
  readonly edges: Float64Array;
  /** Per node: the sequences that end there. */
  readonly stops: Float64Array;
  /** Per state if the transitions are segments, and at code × K + state if those vary. */
  readonly lengths?: readonly Lengths[];
  /** In place of the edges, if a pass worked on a tree. */
  readonly tree?: Tree;
}

function emptyCounts(transitions: Transitions): TransitionCounts {
  const nodes = nodeCount(transitions);
  const codeCount =
    transitions.kind === "varying segments" ? transitions.codeCount : Number(transitions.kind === "segments");
  return {
    starts: new Float64Array(nodes),
    edges: smallDoubles(edgeCount(transitions)),
    stops: new Float64Array(nodes),
    lengths: codeCount > 0 ? arrayOf(codeCount * nodes, noLengths) : undefined,
  };
}

export function countPath(transitions: Transitions, path: Path, ends: Int32Array): TransitionCounts {
  const counts = emptyCounts(transitions);
  const { starts, edges, stops, lengths } = counts;
  for (let index = 0, start = 0; index < ends.length; start = ends[index++]) {
    stops[path[ends[index] - 1]]++;
    starts[path[start]]++;
    if (transitions.kind === "varying") {
      for (let t = start + 1, states = starts.length; t < ends[index]; t++)
        edges[(transitions.codes[t] * states + path[t - 1]) * states + path[t]]++;
      continue;
    }
    const own = path.subarray(start, ends[index]);
    if (transitions.kind === "independent") countPairs(own, starts.length, 0, starts);
    else if (transitions.kind === "dense") countPairs(own, starts.length, starts.length, edges);
    else if (transitions.kind === "sparse")
      for (let t = 1; t < own.length; t++) edges[edgeBetween(transitions.graph, own[t - 1], own[t])]++;
  }
  if (!lengths) return counts;
  const rowAt = (t: number): number =>
    transitions.kind === "varying segments" ? transitions.codes[t] * starts.length : 0;
  forEachSegment(path, ends, (from, to, _, end) => {
    const own = lengths[rowAt(from) + path[from]];
    addCount(to < end ? own.finished : own.censored, to - from, 1);
    if (to < end) edges[(rowAt(to) + path[from]) * starts.length + path[to]]++;
  });
  return counts;
}

/** With a `stride` of 0 it counts the second state of each pair alone. */
function countPairs(path: Path, states: number, stride: number, totals: Float64Array): void {
  if (simdCountPairs(path, states, stride, totals)) return;
  for (let t = 1; t < path.length; t++) totals[path[t - 1] * stride + path[t]]++;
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
  return { counts: { ...counts, tree: pass.treeCounts }, probabilities };
}
