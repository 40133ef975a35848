/** Forward filtering, backward sampling (Carter and Kohn 1994; Frühwirth-Schnatter 1994; Chib 1996). */
import type { Kernel } from "../src/kernel.js";
import { requireCapability } from "../src/model.js";

/** Draws all the hidden states at once, given the parameters. In a mixture that is the draw of the allocations. */
export function ffbs<State>(): Kernel<State> {
  return {
    description: "ffbs",
    start: (model) => requireCapability(model, "hidden", "The kernel ffbs"),
    step: (state, { model, random }) => model.hidden?.redraw(state, random) ?? state,
  };
}
