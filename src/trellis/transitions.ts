/** The transition operators: how the nodes of one step of the trellis lead to those of the next. */
import { range } from "../numerics/arrays.js";
import type { DurationLaw } from "./segments/law.js";
import type { Tree } from "./tree.js";

/** Each step draws its state afresh, as in a mixture. It has no edges. */
export interface IndependentTransitions {
  readonly kind: "independent";
  readonly logWeight: readonly number[];
}

/** A stochastic matrix over the states. Edge i × K + j leads from i to j. */
export interface DenseTransitions {
  readonly kind: "dense";
  readonly logInitial: readonly number[];
  readonly logMatrix: readonly (readonly number[])[];
  /** The same matrix in factored form, if the states are the leaves of a tree. */
  readonly tree?: Tree;
}

/** A stochastic matrix for each step. Steps that are alike share one, and edge (m × K + i) × K + j is i to j in matrix m. */
export interface VaryingTransitions {
  readonly kind: "varying";
  readonly logInitial: readonly number[];
  /** The matrix of the move into each step. It is not read where a sequence starts. */
  readonly codes: Int32Array;
  /** The probability of each edge. */
  readonly probabilities: Float64Array;
  /** Its logarithm, where that is known although the probability may have underflowed. */
  logProbability?(edge: number): number;
}

/** Any weights on the edges of a graph. Durations, higher orders and lags compile to this. */
export interface SparseTransitions {
  readonly kind: "sparse";
  readonly graph: Graph;
  /** Per node. */
  readonly logInitial: ArrayLike<number>;
  /** Per edge. */
  readonly logWeight: ArrayLike<number>;
  /** Per node: the weight of ending a sequence there. 0 if absent. */
  readonly logFinal?: ArrayLike<number>;
}

/**
 * A semi-Markov chain: a state lasts for a length drawn from its law, and then jumps to another. Its nodes are the
 * states, and edge i × K + j is the jump from i to j. The last segment of a sequence is right-censored.
 */
export interface SegmentTransitions {
  readonly kind: "segments";
  readonly logInitial: readonly number[];
  /** -Infinity on the diagonal. */
  readonly logJump: readonly (readonly number[])[];
  readonly laws: readonly DurationLaw[];
  /** Filter on the laws' graphs, which they must all have, and not on (state, age). */
  readonly onGraph?: boolean;
  /** The first segment may have begun before its sequence, so it too is weighed by its survival. */
  readonly startsAnywhere?: boolean;
}

/**
 * A semi-Markov chain whose laws depend on the step at which a segment begins. Steps that are alike share a code. Edge
 * (c × K + i) × K + j is the jump from i to a segment of j that begins at a step with code c, and the lengths of such
 * segments are counted at c × K + j.
 */
export interface VaryingSegmentTransitions extends Pick<SegmentTransitions, "logInitial" | "startsAnywhere"> {
  readonly kind: "varying segments";
  readonly codes: Int32Array;
  readonly codeCount: number;
  /** Per edge, and -Infinity on each diagonal. */
  readonly logJumps: Float64Array;
  law(code: number, state: number): DurationLaw;
}

/** Those whose edges have the same weights at every step. */
export type ConstantTransitions = IndependentTransitions | DenseTransitions | SparseTransitions;
/** Those under which a step's node depends only on the node before it. */
export type StepTransitions = ConstantTransitions | VaryingTransitions;
/** Those under which a state lasts for a length drawn from a law. */
export type SemiMarkovTransitions = SegmentTransitions | VaryingSegmentTransitions;
export type Transitions = StepTransitions | SemiMarkovTransitions;

/** The shape of a sparse trellis. It is built once; only the weights change from sweep to sweep. */
export interface Graph {
  /** The state whose emission density each node uses. Many nodes may share one. */
  readonly stateOf: Int32Array;
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** The edges into node j are incoming[firstIncoming[j]] up to incoming[firstIncoming[j + 1] - 1]. */
  readonly incoming: Int32Array;
  readonly firstIncoming: Int32Array;
}

/** A node of each step. */
export type Path = Uint16Array;
export const MAX_NODES = 65_535;

export function createGraph(stateOf: ArrayLike<number>, from: ArrayLike<number>, to: ArrayLike<number>): Graph {
  const firstIncoming = new Int32Array(stateOf.length + 1);
  for (let edge = 0; edge < to.length; edge++) firstIncoming[to[edge] + 1]++;
  for (let node = 0; node < stateOf.length; node++) firstIncoming[node + 1] += firstIncoming[node];
  const [incoming, nextSlot] = [new Int32Array(to.length), firstIncoming.slice()];
  for (let edge = 0; edge < to.length; edge++) incoming[nextSlot[to[edge]]++] = edge;
  return {
    stateOf: Int32Array.from(stateOf),
    from: Int32Array.from(from),
    to: Int32Array.from(to),
    incoming,
    firstIncoming,
  };
}

export function nodeCount(transitions: Transitions): number {
  return transitions.kind === "independent" ? transitions.logWeight.length : transitions.logInitial.length;
}

export function edgeCount(transitions: Transitions): number {
  if (transitions.kind === "sparse") return transitions.logWeight.length;
  if (transitions.kind === "varying") return transitions.probabilities.length;
  if (transitions.kind === "varying segments") return transitions.logJumps.length;
  return transitions.kind === "independent" ? 0 : transitions.logInitial.length ** 2;
}

const completeGraphs = new Map<number, Graph>();

function completeGraph(size: number): Graph {
  let graph = completeGraphs.get(size);
  if (!graph) {
    const edges = range(size * size);
    graph = createGraph(
      range(size),
      edges.map((edge) => Math.floor(edge / size)),
      edges.map((edge) => edge % size),
    );
    completeGraphs.set(size, graph);
  }
  return graph;
}

/** The same law as a graph, so that a pass has to be written only once. */
export function asSparse(transitions: ConstantTransitions): SparseTransitions {
  if (transitions.kind === "sparse") return transitions;
  const graph = completeGraph(nodeCount(transitions));
  if (transitions.kind === "dense")
    return { kind: "sparse", graph, logInitial: transitions.logInitial, logWeight: transitions.logMatrix.flat() };
  const { logWeight } = transitions;
  return { kind: "sparse", graph, logInitial: logWeight, logWeight: logWeight.flatMap(() => logWeight) };
}

/** A graph whose weights may change from step to step. */
export interface StepGraph extends Pick<SparseTransitions, "graph" | "logInitial" | "logFinal"> {
  /** Edge e of the graph, on the move into step t, is edge firstEdge(t) + e of the transitions. */
  firstEdge(t: number): number;
  /** Of an edge of the transitions. */
  logWeight(edge: number): number;
}

/** As `asSparse`, for the passes that can follow a change of weights. */
export function asStepGraph(transitions: StepTransitions): StepGraph {
  if (transitions.kind !== "varying") {
    const { graph, logInitial, logFinal, logWeight } = asSparse(transitions);
    return { graph, logInitial, logFinal, firstEdge: () => 0, logWeight: (edge) => logWeight[edge] };
  }
  const { logInitial, codes, probabilities } = transitions;
  return {
    graph: completeGraph(logInitial.length),
    logInitial,
    firstEdge: (t) => codes[t] * logInitial.length ** 2,
    logWeight: (edge) => transitions.logProbability?.(edge) ?? Math.log(probabilities[edge]),
  };
}
