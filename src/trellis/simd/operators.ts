/** Lays each kind of transitions out for its kernels. */
import { asSparse, type DenseTransitions, type SparseTransitions, type StepTransitions } from "../transitions.js";
import { type Address, type Arena, padded } from "./module.js";

/** Each method works on consecutive rows of one sequence, beginning at `rows`. */
export interface Operator {
  /** Whether the emission factors are to be written to the rows themselves. */
  readonly inPlace: boolean;
  /** The log of what the layout divided out of each sequence, and out of each move within one. */
  readonly logScale: { readonly sequence: number; readonly move: number };
  /** False if scaled probabilities cannot be trusted here. */
  filter(rows: Address, steps: number, factors: Address, starts: boolean, ends: boolean): boolean;
  sample(rows: Address, steps: number, path: Address): void;
  smooth(rows: Address, steps: number): void;
  /** The expected uses of each edge in all that was smoothed. */
  readEdgeCounts(out: Float64Array): void;
}

/** Below this the dense kernels could lose a state; see assembly/dense.ts. */
const LOG_SMALLEST_DENSE_ENTRY = Math.log(1e-60);

const unscaled = { sequence: 0, move: 0 };

export function layOut(arena: Arena, transitions: StepTransitions, states: number): Operator {
  if (transitions.kind === "independent") return independentOperator(arena, states);
  return transitions.kind === "dense" && isSafelyDense(transitions)
    ? denseOperator(arena, transitions)
    : sparseOperator(arena, asSparse(transitions), states);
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
function independentOperator({ kernels }: Arena, states: number): Operator {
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

function denseOperator(arena: Arena, { logInitial, logMatrix }: DenseTransitions): Operator {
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
): Operator {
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
