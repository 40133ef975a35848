/** A short Hamiltonian move, for a kernel whose other moves see to the tails and so needs no warnings from this one. */
import type { Kernel } from "../../src/kernel.js";
import { endOfTrajectory } from "./hmc.js";
import { hamiltonianKernel } from "./kernel.js";

/** Under the right metric, a normal posterior forgets its start in a time of π / 2. */
const TIME = { least: 1, most: 2.4 };
const MOST_STEPS = 16;
/** Near the rate at which a move of fixed length does most for its cost (Beskos and others 2013). */
const TARGET_ACCEPTANCE = 0.7;

/** Moves the named parameters with the hidden states summed out, and then draws those afresh. */
export function shortHmc<State>(over: readonly string[]): Kernel<State> {
  const follow = endOfTrajectory();
  const kernel = hamiltonianKernel<State>(
    {
      name: "hmc",
      settings: [],
      columns: {},
      move(particle, dynamics, context) {
        const time = TIME.least + (TIME.most - TIME.least) * context.random.uniform();
        const steps = Math.min(MOST_STEPS, Math.max(1, Math.round(time / dynamics.stepSize)));
        return follow(particle, dynamics, context, steps);
      },
    },
    { over, targetAcceptance: TARGET_ACCEPTANCE },
  );
  return {
    ...kernel,
    columns: undefined,
    step: (state, context, tuning) => kernel.step(state, { ...context, note: undefined }, tuning),
  };
}
