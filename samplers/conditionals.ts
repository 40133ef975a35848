/** The Gibbs updates that a built-in model brings for its own parameters. */
import type { Kernel } from "../src/kernel.js";
import { requireCapability } from "../src/model.js";

/** Redraws the named parameters, or all of them, given the hidden states. Cycle it with `ffbs`. */
export function conditionals<State>(...names: string[]): Kernel<State> {
  const selected = names.length > 0 ? names : undefined;
  return {
    description: `conditionals(${names.join(", ")})`,
    start(model) {
      requireCapability(model, "conditionals", "The kernel conditionals");
      model.conditionals(selected);
    },
    step: (state, context) => context.model.conditionals?.(selected).draw(state, context) ?? state,
  };
}
