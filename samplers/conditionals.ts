/** The Gibbs updates that a built-in model brings for its own parameters. */
import type { Kernel } from "../src/kernel.js";
import { circularVariables, requireCapability } from "../src/model.js";
import { type Relaxation, startRelaxation, tuneRelaxation } from "./adaptation/relaxation.js";

/** Plain draws in this share of the sweeps free a value that reflection has left far out in a tail. */
const PLAIN_SHARE = 0.05;

/**
 * Redraws the named parameters, or all of them, given the hidden states. Cycle it with `ffbs`. Conjugate updates are
 * overrelaxed as far as warm-up finds the chain to be slow.
 */
export function conditionals<State>(...names: string[]): Kernel<State> {
  const selected = names.length > 0 ? names : undefined;
  return {
    description: `conditionals(${selected?.join(", ") ?? "all"})`,
    keepsHiddenStates: true,
    start(model): Relaxation {
      requireCapability(model, "conditionals", "The kernel conditionals");
      model.conditionals(selected);
      return startRelaxation();
    },
    step(state, context, tuning: Relaxation): State {
      const { model, random, record, warmup } = context;
      const overrelaxation = tuning.strength > 0 && random.uniform() > PLAIN_SHARE ? tuning.strength : 0;
      const next = model.conditionals?.(selected).draw(state, { random, record, overrelaxation }) ?? state;
      if (warmup) tuneRelaxation(tuning, warmup, () => model.report(next), circularVariables(model));
      return next;
    },
  };
}
