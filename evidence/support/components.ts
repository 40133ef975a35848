/**
 * The components of a mixture within a state have labellings too. Unless the prior orders them, each carries mass, and
 * a chain stays in one. This finds whether that is so, and moves between them.
 */
import { spread } from "../../diagnostics/relabel/permutations.js";
import { settle } from "../../samplers/block.js";
import type { Kernel } from "../../src/kernel.js";
import { logPosterior } from "../../src/model.js";
import { NEGLIGIBLE_SHARE, naturalDensity, PROBES } from "./labellings.js";
import type { Point, Space } from "./space.js";

/** Each one costs half a likelihood at every iteration. */
const MOST_SWAPS = 120;

type Swaps<State> = readonly ((state: State) => State)[];

/** The swaps to make. They are none if the other labellings carry no mass, and undefined if they do but are too many. */
export function rivalSwaps<State>({ model }: Space<State>, points: readonly Point<State>[]): Swaps<State> | undefined {
  const swaps = model.componentSwaps?.() ?? [];
  const matters = spread(points.length, PROBES).some((index) => {
    const least = naturalDensity(points[index]) + Math.log(NEGLIGIBLE_SHARE);
    return swaps.some((swap) => logPosterior(model, swap(points[index].state)) > least);
  });
  return !matters ? [] : swaps.length <= MOST_SWAPS ? swaps : undefined;
}

/** Offers each swap half of the time, since swaps that are always accepted would otherwise go round in a cycle. */
export function swappingKernel<State>(swaps: Swaps<State>): Kernel<State> {
  return {
    description: "swap components",
    step(state, context): State {
      const { model, random } = context;
      let [current, height] = [state, logPosterior(model, state)];
      for (const swap of swaps) {
        if (random.uniform() < 0.5) continue;
        const proposal = swap(current);
        const proposed = logPosterior(model, proposal);
        if (Math.log(random.uniform()) < proposed - height) [current, height] = [proposal, proposed];
      }
      return settle(state, current, context);
    },
  };
}
