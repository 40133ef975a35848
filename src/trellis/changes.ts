/** Where the state of a Markov or semi-Markov chain changes, given the data. */
import { createRandom } from "../random.js";
import { forward, segmentPass } from "./forward.js";
import { foldNodes } from "./segments/graph.js";
import { asSparse, asStepGraph, type StepTransitions } from "./transitions.js";
import { forEachSequence, isSemiMarkov, lengthOf, type Trellis } from "./trellis.js";

/** Stands in for the exact answer at a step where a filtered probability has underflowed. */
const PATHS = 100;

/**
 * Returns P(z_t = k, z_{t-1} ≠ k | y) at [t × K + k], which is 0 where a sequence starts. It also writes
 * P(z_t = k | y) to `smoothed`.
 */
export function beginnings(trellis: Trellis, smoothed: Float64Array): Float64Array {
  const { states } = trellis.emissions;
  const begins = isSemiMarkov(trellis)
    ? segmentPass(trellis).beginnings(smoothed)
    : stepBeginnings(trellis as Trellis<StepTransitions>, smoothed);
  forEachSequence(trellis.ends, (start) => begins.fill(0, start * states, (start + 1) * states));
  return begins;
}

/** Given the node at t, the one before it depends on the data only through the filter at t − 1. */
function stepBeginnings(trellis: Trellis<StepTransitions>, byState: Float64Array): Float64Array {
  const { transitions } = trellis;
  const { graph, firstEdge } = asStepGraph(transitions);
  const { stateOf, from, incoming, firstIncoming } = graph;
  const [length, nodes, { states }] = [lengthOf(trellis), stateOf.length, trellis.emissions];
  const [filtered, smoothed] = [new Float64Array(length * nodes), new Float64Array(length * nodes)];
  const pass = forward(trellis);
  pass.filtered(filtered);
  pass.smoothed(smoothed);
  foldNodes(smoothed, stateOf, states, byState);

  const weight =
    transitions.kind === "varying"
      ? transitions.probabilities
      : Float64Array.from(asSparse(transitions).logWeight, Math.exp);
  const begins = new Float64Array(length * states);
  const lost = new Set<number>();
  forEachSequence(trellis.ends, (start, end) => {
    for (let t = start + 1; t < end; t++)
      for (let node = 0, first = firstEdge(t); node < nodes; node++) {
        let [all, changed] = [0, 0];
        for (let slot = firstIncoming[node]; slot < firstIncoming[node + 1]; slot++) {
          const edge = incoming[slot];
          const flow = filtered[(t - 1) * nodes + from[edge]] * weight[first + edge];
          all += flow;
          if (stateOf[from[edge]] !== stateOf[node]) changed += flow;
        }
        if (all > 1e-290) begins[t * states + stateOf[node]] += (smoothed[t * nodes + node] * changed) / all;
        else if (smoothed[t * nodes + node] > 1e-9) lost.add(t);
      }
  });
  if (lost.size === 0) return begins;

  for (const t of lost) begins.fill(0, t * states, (t + 1) * states);
  const [path, random] = [new Uint16Array(length), createRandom(0)];
  for (let drawn = 0; drawn < PATHS; drawn++) {
    pass.samplePath(random, path);
    for (const t of lost)
      if (stateOf[path[t]] !== stateOf[path[t - 1]]) begins[t * states + stateOf[path[t]]] += 1 / PATHS;
  }
  return begins;
}
