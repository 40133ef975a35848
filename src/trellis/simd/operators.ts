/** Lays each kind of transitions out for its kernels. */

import {
  asSparse,
  type DenseTransitions,
  nodeCount,
  type SparseTransitions,
  type StepTransitions,
} from "../transitions.js";
import { forEachSequence, lengthOf, type Trellis } from "../trellis.js";
import { type Address, type Arena, padded } from "./module.js";
import type { Operator } from "./operator.js";
import { VaryingOperator } from "./varying-operator.js";

/** Each method works on consecutive rows of one sequence, beginning at `rows`. */
interface SequenceOperator {
  readonly inPlace: boolean;
  /** The log of what the layout divided out of each sequence, and out of each move within one. */
  readonly logScale: { readonly sequence: number; readonly move: number };
  filter(rows: Address, steps: number, factors: Address, starts: boolean, ends: boolean): boolean;
  sample(rows: Address, steps: number, path: Address): void;
  smooth(rows: Address, steps: number): void;
  /** The expected uses of each edge in all that was smoothed. */
  readEdgeCounts(out: Float64Array): void;
}

/** Below this the dense kernels could lose a state; see assembly/dense.ts. */
const LOG_SMALLEST_DENSE_ENTRY = Math.log(1e-60);

const unscaled = { sequence: 0, move: 0 };

export function layOut(arena: Arena, trellis: Trellis<StepTransitions>): Operator {
  const { transitions, emissions, ends } = trellis;
  if (transitions.kind === "varying") return new VaryingOperator(arena, transitions, ends);
  if (transitions.kind === "independent") return new BySequence(independentOperator(arena, emissions.states), trellis);
  return transitions.kind === "dense" && isSafelyDense(transitions)
    ? new BySequence(denseOperator(arena, transitions), trellis)
    : new BySequence(sparseOperator(arena, asSparse(transitions), emissions.states), trellis);
}

class BySequence implements Operator {
  readonly inPlace: boolean;
  readonly logScale: number;
  private readonly ends: Int32Array;
  private readonly rowBytes: number;
  private readonly factorBytes: number;
  /** The sequence that the filter has reached, and its first step. */
  private sequence = 0;
  private start = 0;

  constructor(
    private readonly own: SequenceOperator,
    trellis: Trellis<StepTransitions>,
  ) {
    const { ends } = trellis;
    this.ends = ends;
    this.inPlace = own.inPlace;
    this.logScale = own.logScale.sequence * ends.length + own.logScale.move * (lengthOf(trellis) - ends.length);
    this.rowBytes = 8 * padded(nodeCount(trellis.transitions));
    this.factorBytes = 8 * padded(trellis.emissions.states);
  }

  filter(alpha: Address, from: number, to: number, factors: Address): boolean {
    const { own, ends, rowBytes, factorBytes } = this;
    for (let t = from; t < to; ) {
      const stop = Math.min(to, ends[this.sequence]);
      const isLast = stop === ends[this.sequence];
      if (!own.filter(alpha + t * rowBytes, stop - t, factors + factorBytes * (t - from), t === this.start, isLast))
        return false;
      if (isLast) this.start = ends[this.sequence++];
      t = stop;
    }
    return true;
  }

  sample(alpha: Address, path: Address): void {
    const { own, rowBytes } = this;
    forEachSequence(this.ends, (start, end) => own.sample(alpha + start * rowBytes, end - start, path + 2 * start));
  }

  smooth(alpha: Address, edgeCounts?: Float64Array): void {
    const { own, rowBytes } = this;
    forEachSequence(this.ends, (start, end) => own.smooth(alpha + start * rowBytes, end - start));
    if (edgeCounts) own.readEdgeCounts(edgeCounts);
  }
}

export function isSafelyDense({ logMatrix }: DenseTransitions): boolean {
  return logMatrix.every((row) => row.every((entry) => entry > LOG_SMALLEST_DENSE_ENTRY));
}

/** The probabilities in padded rows, and their transpose. */
export function layOutMatrix(
  arena: Arena,
  logMatrix: DenseTransitions["logMatrix"],
): Record<"matrix" | "transposed", Address> {
  const states = logMatrix.length;
  const width = padded(states);
  const matrix = arena.zeros(states * width);
  const transposed = arena.zeros(states * width);
  for (let i = 0; i < states; i++) {
    for (let j = 0; j < states; j++) {
      const probability = Math.exp(logMatrix[i][j]);
      arena.doubles[matrix / 8 + i * width + j] = probability;
      arena.doubles[transposed / 8 + j * width + i] = probability;
    }
  }
  return { matrix, transposed };
}

/** The weights are already in the emission factors, as their bias. */
function independentOperator({ kernels }: Arena, states: number): SequenceOperator {
  return {
    inPlace: true,
    logScale: unscaled,
    filter(rows, steps) {
      kernels.filterIndependent(rows, steps, states);
      return true;
    },
    sample: (rows, steps, path) => kernels.sampleIndependent(rows, steps, states, path),
    smooth() {},
    readEdgeCounts() {},
  };
}

function denseOperator(arena: Arena, { logInitial, logMatrix }: DenseTransitions): SequenceOperator {
  const { kernels } = arena;
  const states = logInitial.length;
  const width = padded(states);
  const { matrix, transposed } = layOutMatrix(arena, logMatrix);
  const flow = arena.zeros(states * width);
  const ratio = arena.zeros(width);
  const initial = arena.store(states, (k) => Math.exp(logInitial[k]));
  return {
    inPlace: true,
    logScale: unscaled,
    filter: (rows, steps, _, starts, ends) =>
      kernels.filterDense(rows, steps, states, initial, matrix, starts, ends) !== 0,
    sample: (rows, steps, path) => kernels.sampleDense(rows, steps, states, transposed, path),
    smooth: (rows, steps) => kernels.smoothDense(rows, steps, states, matrix, transposed, ratio, flow),
    readEdgeCounts(out) {
      for (let edge = 0; edge < states * states; edge++) {
        const cell = Math.floor(edge / states) * width + (edge % states);
        out[edge] = arena.doubles[flow / 8 + cell] * arena.doubles[matrix / 8 + cell];
      }
    },
  };
}

function largest(values: ArrayLike<number>): number {
  let result = -Infinity;
  for (let index = 0; index < values.length; index++) result = Math.max(result, values[index]);
  return result === -Infinity ? 0 : result;
}

function sparseOperator(
  arena: Arena,
  { graph, logInitial, logWeight, logFinal }: SparseTransitions,
  states: number,
): SequenceOperator {
  const { kernels } = arena;
  const { stateOf, from, incoming, firstIncoming } = graph;
  const [nodes, edges] = [stateOf.length, incoming.length];
  const [initialScale, weightScale, finalScale] = [logInitial, logWeight, logFinal ?? []].map(largest);
  const counts = arena.zeros(edges);
  kernels.setGraph(
    nodes,
    arena.storeIntegers(nodes, (node) => stateOf[node]),
    arena.storeIntegers(nodes + 1, (node) => firstIncoming[node]),
    arena.storeIntegers(edges, (slot) => from[incoming[slot]]),
    arena.store(edges, (slot) => Math.exp(logWeight[incoming[slot]] - weightScale)),
    arena.store(nodes, (node) => Math.exp(logInitial[node] - initialScale)),
    arena.store(nodes, (node) => (logFinal ? Math.exp(logFinal[node] - finalScale) : 1)),
    arena.allocate(4 * nodes + edges),
  );
  return {
    inPlace: false,
    logScale: { sequence: initialScale + finalScale, move: weightScale },
    filter: (rows, steps, factors, starts, ends) =>
      kernels.filterSparse(rows, steps, factors, states, starts, ends) !== 0,
    sample: (rows, steps, path) => kernels.sampleSparse(rows, steps, path),
    smooth: (rows, steps) => kernels.smoothSparse(rows, steps, counts),
    readEdgeCounts(out) {
      for (let slot = 0; slot < edges; slot++) out[incoming[slot]] = arena.doubles[counts / 8 + slot];
    },
  };
}
