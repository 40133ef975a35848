/** The exact filter of one set of parameters, a step at a time. It is held in logarithms, so no node is ever lost. */
import { InputError } from "../../src/errors.js";
import { logAddExp, logSumExp } from "../../src/numerics/log-space.js";
import { asSparse, type SparseTransitions, type StepTransitions } from "../../src/trellis/transitions.js";

/** Below this a sum of probabilities may have lost terms to underflow, and is done again in logarithms. */
const TRUSTED = 1e-250;

export interface FilterStep {
  /** log P(node at t | y up to t). */
  readonly logFiltered: Float64Array;
  /** log p(y_t | the observations before it). */
  readonly logIncrement: number;
}

export class StateFilter {
  private readonly transitions: SparseTransitions;
  private readonly weights: Float64Array;

  constructor(transitions: StepTransitions) {
    if (transitions.kind === "varying")
      throw new InputError("A filter that takes one observation at a time needs the same transitions at every step.");
    this.transitions = asSparse(transitions);
    this.weights = new Float64Array(this.transitions.logWeight).map(Math.exp);
  }

  /** The log probability of each node at the next step, or with no argument at the first. */
  predict(logFiltered?: Float64Array): Float64Array {
    const { graph, logInitial, logWeight } = this.transitions;
    if (!logFiltered) return Float64Array.from(logInitial);
    const { from, incoming, firstIncoming } = graph;
    const filtered = probabilitiesOf(logFiltered);
    const next = new Float64Array(logFiltered.length);
    for (let node = 0; node < next.length; node++) {
      const [first, end] = [firstIncoming[node], firstIncoming[node + 1]];
      let total = 0;
      for (let slot = first; slot < end; slot++) total += filtered[from[incoming[slot]]] * this.weights[incoming[slot]];
      next[node] = total > TRUSTED ? Math.log(total) : -Infinity;
      for (let slot = first; slot < end && total <= TRUSTED; slot++)
        next[node] = logAddExp(next[node], logFiltered[from[incoming[slot]]] + logWeight[incoming[slot]]);
    }
    return next;
  }

  /** Takes in an observation whose log density in state k is logDensities[offset + k]. */
  advance(logFiltered: Float64Array | undefined, logDensities: Float64Array, offset = 0): FilterStep {
    const { stateOf } = this.transitions.graph;
    const next = this.predict(logFiltered);
    for (let node = 0; node < next.length; node++) next[node] += logDensities[offset + stateOf[node]];
    const logIncrement = logSumExp(next);
    if (logIncrement > -Infinity) for (let node = 0; node < next.length; node++) next[node] -= logIncrement;
    return { logFiltered: next, logIncrement };
  }
}

let scratch = new Float64Array(0);

/** Good until the next call. */
function probabilitiesOf(logs: Float64Array): Float64Array {
  if (scratch.length < logs.length) scratch = new Float64Array(logs.length);
  for (let index = 0; index < logs.length; index++) scratch[index] = Math.exp(logs[index]);
  return scratch;
}
