/** The way into the trellis engine. */
import { InputError } from "../errors.js";
import { LogForwardPass } from "./log-pass.js";
import { simdForwardPass } from "./simd/simd-pass.js";
import { MAX_NODES } from "./transitions.js";
import type { ForwardPass, Trellis } from "./trellis.js";

/** Steps × nodes: 2 GB of doubles. */
const MAX_CELLS = 250_000_000;

/** Filters in scaled probabilities with SIMD where that can be shown to lose nothing, and otherwise in logarithms. */
export function forward(trellis: Trellis): ForwardPass {
  return simdForwardPass(trellis) ?? new LogForwardPass(trellis);
}

/** Refuses a trellis that would not fit, before anything is allocated. */
export function checkTrellisSize(steps: number, nodes: number): void {
  if (nodes > MAX_NODES)
    throw new InputError(`This model needs ${nodes} hidden nodes for each observation, and the limit is ${MAX_NODES}.`);
  if (steps * nodes > MAX_CELLS)
    throw new InputError(
      `${steps} observations × ${nodes} hidden states need ${((steps * nodes * 8) / 1e9).toFixed(1)} GB for each ` +
        "thread, and the limit is 2 GB. Use fewer states or fewer observations.",
    );
}
