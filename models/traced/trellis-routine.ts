/**
 * A trellis as a node of a graph. The derivative of its log-likelihood in the logarithm of any factor is the expected
 * number of times that the path uses that factor, so smoothing is its backward pass.
 */
import type { Routine } from "../../src/autodiff/graph.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import { forward } from "../../src/trellis/forward.js";
import type { Transitions } from "../../src/trellis/transitions.js";
import type { ForwardPass, Trellis } from "../../src/trellis/trellis.js";
import type { Layout } from "../hidden/layout.js";
import { firstRowsOf, type VaryingMoves } from "./varying-moves.js";

/**
 * Its inputs are the log densities, state by state in the order of the data; the probabilities of the first state,
 * state by state if each sequence has its own; and, unless it is a mixture, the entries of the transition matrix.
 */
export class TrellisRoutine implements Routine {
  private inputs: readonly Float64Array[] = [];
  private pass!: ForwardPass;
  private probabilities = new Float64Array(0);
  private edgeCounts?: Float64Array;
  /** For each observation, the sequence that it starts, or -1. */
  private started?: Int32Array;

  constructor(
    readonly kind: "independent" | "markov",
    readonly states: number,
    readonly layout: Layout,
    /** Present if the matrix varies by step. */
    readonly moves?: VaryingMoves,
  ) {}

  forward(inputs: readonly Float64Array[], output: Float64Array): void {
    this.inputs = inputs;
    if (this.moves && !this.moves.read(inputs[2])) {
      output[0] = Number.NaN;
      return;
    }
    this.pass = forward(this.trellisOver(this.layout));
    // The engine takes NaN for an impossible observation, which would hide the mistake behind it.
    const isMistaken =
      this.pass.logLikelihood === -Infinity &&
      inputs
        .slice(0, this.moves ? 2 : 3)
        .some((values, index) => values.some((value) => Number.isNaN(value) || (index > 0 && value < 0)));
    output[0] = isMistaken ? Number.NaN : this.pass.logLikelihood;
  }

  backward(
    inputs: readonly Float64Array[],
    output: Float64Array,
    adjoint: Float64Array,
    adjoints: readonly (Float64Array | undefined)[],
  ): void {
    if (!Number.isFinite(output[0])) return;
    const { states, moves } = this;
    const { positions } = this.layout;
    const scale = adjoint[0];
    if (this.probabilities.length === 0) this.probabilities = new Float64Array(positions.length * states);
    if (adjoints[2]) this.edgeCounts ??= new Float64Array((moves?.probabilities ?? inputs[2]).length);
    const { edgeCounts } = this;
    this.pass.smoothed(this.probabilities, edgeCounts);
    if (adjoints[0]) scatter(this.probabilities, positions, states, scale, adjoints[0]);
    if (adjoints[1]) for (let at = 0; at < inputs[1].length; at++) adjoints[1][at] += scale * this.startPartial(at);
    if (!adjoints[2] || !edgeCounts) return;
    if (moves) moves.addPartials(edgeCounts, scale, adjoints[2]);
    else
      for (let edge = 0; edge < edgeCounts.length; edge++)
        if (edgeCounts[edge] > 0) adjoints[2][edge] += (scale * edgeCounts[edge]) / inputs[2][edge];
  }

  /** The pass over any part of the data, at the inputs of the last call of `forward`. */
  passOver(layout: Layout): ForwardPass {
    return layout === this.layout ? this.pass : forward(this.trellisOver(layout));
  }

  /** Likewise its trellis. */
  trellisOver({ positions, ends }: Layout): Trellis {
    const { states } = this;
    const [densities, initial] = this.inputs;
    const isPerSequence = initial.length > states;
    const fill = (from: number, to: number, out: Float64Array): void => {
      gather(densities, positions, states, from, to, out);
      if (isPerSequence) this.addInitial(positions, from, to, out);
    };
    const logInitial = isPerSequence ? arrayOf(states, () => 0) : logsOf(initial, 0, states);
    return { transitions: this.transitions(logInitial, positions), emissions: { kind: "general", states, fill }, ends };
  }

  private transitions(logInitial: number[], positions: Int32Array): Transitions {
    const { states, inputs, moves } = this;
    if (this.kind === "independent") return { kind: "independent", logWeight: logInitial };
    if (moves) return { kind: "varying", logInitial, codes: positions, probabilities: moves.probabilities };
    return { kind: "dense", logInitial, logMatrix: arrayOf(states, (row) => logsOf(inputs[2], row * states, states)) };
  }

  /** The engine has one initial law, so a sequence's own goes in with the densities of its first observation. */
  private addInitial(positions: Int32Array, from: number, to: number, out: Float64Array): void {
    const { states, layout } = this;
    if (!this.started) {
      this.started = new Int32Array(layout.positions.length).fill(-1);
      for (const [sequence, row] of firstRowsOf(layout).entries()) this.started[row] = sequence;
    }
    for (let t = from; t < to; t++) {
      const sequence = this.started[positions[t]];
      for (let k = 0; k < states && sequence >= 0; k++)
        out[(t - from) * states + k] += Math.log(this.inputs[1][k * layout.ends.length + sequence]);
    }
  }

  /** In the entry `at` of the first state's probabilities. */
  private startPartial(at: number): number {
    const { states, probabilities } = this;
    const { positions, ends } = this.layout;
    const probability = this.inputs[1][at];
    let count = 0;
    if (this.inputs[1].length > states) {
      const sequence = at % ends.length;
      count = probabilities[(sequence > 0 ? ends[sequence - 1] : 0) * states + Math.floor(at / ends.length)];
    } else if (this.kind !== "independent")
      for (let index = 0; index < ends.length; index++)
        count += probabilities[(index > 0 ? ends[index - 1] : 0) * states + at];
    else if (probability > 1e-100) for (let t = 0; t < positions.length; t++) count += probabilities[t * states + at];
    else return this.emptyComponentPartial(at);
    return count > 0 ? count / probability : 0;
  }

  /** Σ_t p(y_t | component) / p(y_t), which the expected count cannot give where the weight is 0. */
  private emptyComponentPartial(component: number): number {
    const [densities, weights] = this.inputs;
    const { length } = this.layout.positions;
    let total = 0;
    for (let t = 0; t < length; t++) {
      const logTotal = logSumExp(arrayOf(this.states, (k) => Math.log(weights[k]) + densities[k * length + t]));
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
  states: number,
  from: number,
  to: number,
  out: Float64Array,
): void {
  const length = densities.length / states;
  for (let state = 0, start = 0; state < states; state++, start += length)
    for (let t = from, cell = state; t < to; t++, cell += states) out[cell] = densities[start + positions[t]];
}

function scatter(
  probabilities: Float64Array,
  positions: Int32Array,
  states: number,
  scale: number,
  into: Float64Array,
): void {
  for (let state = 0, start = 0; state < states; state++, start += positions.length)
    for (let t = 0, cell = state; t < positions.length; t++, cell += states)
      into[start + positions[t]] += scale * probabilities[cell];
}
