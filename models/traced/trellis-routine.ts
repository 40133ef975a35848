/**
 * A trellis as a node of a graph. The derivative of its log-likelihood in the logarithm of any factor is the expected
 * number of times that the path uses that factor, so smoothing is its backward pass.
 */
import type { Routine } from "../../src/autodiff/graph.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import { forward } from "../../src/trellis/forward.js";
import { createGraph, type Graph, type Transitions } from "../../src/trellis/transitions.js";
import type { ForwardPass } from "../../src/trellis/trellis.js";
import type { Layout } from "../hidden/layout.js";

/**
 * Its inputs are the log densities, node by node in the order of the data; the probabilities of the first node; and,
 * if it is dense, the transition matrix. Node i × K + j of "pairs" is state j after state i.
 */
export class TrellisRoutine implements Routine {
  readonly nodes: number;
  private inputs: readonly Float64Array[] = [];
  private pass!: ForwardPass;
  private graph?: Graph;
  private probabilities = new Float64Array(0);
  private readonly edgeCounts: Float64Array;

  constructor(
    readonly kind: "independent" | "dense" | "pairs",
    readonly states: number,
    readonly layout: Layout,
  ) {
    this.nodes = kind === "pairs" ? states * states : states;
    this.edgeCounts = new Float64Array(kind === "dense" ? states * states : 0);
  }

  forward(inputs: readonly Float64Array[], output: Float64Array): void {
    this.inputs = inputs;
    this.pass = this.filter(this.layout);
    // The engine takes NaN for an impossible observation, which would hide the mistake behind it.
    const isMistaken =
      this.pass.logLikelihood === -Infinity &&
      inputs.some((values, index) => values.some((value) => Number.isNaN(value) || (index > 0 && value < 0)));
    output[0] = isMistaken ? Number.NaN : this.pass.logLikelihood;
  }

  backward(
    inputs: readonly Float64Array[],
    output: Float64Array,
    adjoint: Float64Array,
    adjoints: readonly (Float64Array | undefined)[],
  ): void {
    if (!Number.isFinite(output[0])) return;
    const { nodes, edgeCounts } = this;
    const { positions } = this.layout;
    const scale = adjoint[0];
    if (this.probabilities.length === 0) this.probabilities = new Float64Array(positions.length * nodes);
    this.pass.smoothed(this.probabilities, this.kind === "dense" ? edgeCounts : undefined);
    if (adjoints[0]) scatter(this.probabilities, positions, nodes, scale, adjoints[0]);
    if (adjoints[1]) for (let node = 0; node < nodes; node++) adjoints[1][node] += scale * this.startPartial(node);
    if (adjoints[2])
      for (let edge = 0; edge < edgeCounts.length; edge++)
        if (edgeCounts[edge] > 0) adjoints[2][edge] += (scale * edgeCounts[edge]) / inputs[2][edge];
  }

  /** The pass over any part of the data, at the inputs of the last call of `forward`. */
  passOver(layout: Layout): ForwardPass {
    return layout === this.layout ? this.pass : this.filter(layout);
  }

  private filter({ positions, ends }: Layout): ForwardPass {
    const { nodes } = this;
    const densities = this.inputs[0];
    const fill = (from: number, to: number, out: Float64Array): void =>
      gather(densities, positions, nodes, from, to, out);
    return forward({ transitions: this.transitions(), emissions: { kind: "general", states: nodes, fill }, ends });
  }

  private transitions(): Transitions {
    const { states, inputs } = this;
    const logInitial = logsOf(inputs[1], 0, this.nodes);
    if (this.kind === "independent") return { kind: "independent", logWeight: logInitial };
    if (this.kind === "dense")
      return {
        kind: "dense",
        logInitial,
        logMatrix: arrayOf(states, (row) => logsOf(inputs[2], row * states, states)),
      };
    this.graph ??= pairGraph(states);
    return { kind: "sparse", graph: this.graph, logInitial, logWeight: new Float64Array(states ** 3) };
  }

  private startPartial(node: number): number {
    const { nodes, probabilities } = this;
    const { positions, ends } = this.layout;
    const probability = this.inputs[1][node];
    let count = 0;
    if (this.kind !== "independent")
      for (let index = 0; index < ends.length; index++)
        count += probabilities[(index > 0 ? ends[index - 1] : 0) * nodes + node];
    else if (probability > 1e-100) for (let t = 0; t < positions.length; t++) count += probabilities[t * nodes + node];
    else return this.emptyComponentPartial(node);
    return count > 0 ? count / probability : 0;
  }

  /** Σ_t p(y_t | component) / p(y_t), which the expected count cannot give where the weight is 0. */
  private emptyComponentPartial(component: number): number {
    const [densities, weights] = this.inputs;
    const { length } = this.layout.positions;
    let total = 0;
    for (let t = 0; t < length; t++) {
      const logTotal = logSumExp(arrayOf(this.nodes, (k) => Math.log(weights[k]) + densities[k * length + t]));
      total += Math.exp(densities[component * length + t] - logTotal);
    }
    return total;
  }
}

function logsOf(values: Float64Array, start: number, length: number): number[] {
  const logs: number[] = [];
  for (let index = 0; index < length; index++) logs.push(Math.log(values[start + index]));
  return logs;
}

function gather(
  densities: Float64Array,
  positions: Int32Array,
  nodes: number,
  from: number,
  to: number,
  out: Float64Array,
): void {
  const length = densities.length / nodes;
  for (let node = 0, start = 0; node < nodes; node++, start += length)
    for (let t = from, cell = node; t < to; t++, cell += nodes) out[cell] = densities[start + positions[t]];
}

function scatter(
  probabilities: Float64Array,
  positions: Int32Array,
  nodes: number,
  scale: number,
  into: Float64Array,
): void {
  for (let node = 0, start = 0; node < nodes; node++, start += positions.length)
    for (let t = 0, cell = node; t < positions.length; t++, cell += nodes)
      into[start + positions[t]] += scale * probabilities[cell];
}

/** Edge (i × K + j) × K + k leads from the pair (i, j) to the pair (j, k). */
function pairGraph(states: number): Graph {
  const edges = range(states ** 3);
  return createGraph(
    range(states * states),
    edges.map((edge) => Math.floor(edge / states)),
    edges.map((edge) => edge % (states * states)),
  );
}
