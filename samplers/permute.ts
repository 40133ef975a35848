/** The random permutation sampler (Frühwirth-Schnatter 2001). */
import { InputError } from "../src/errors.js";
import type { Kernel } from "../src/kernel.js";
import { type Labels, modelAt, requireCapability } from "../src/model.js";
import { range } from "../src/numerics/arrays.js";
import type { Random } from "../src/random.js";

const USER = "The kernel permute";

/**
 * Renumbers the states at random, within each set that the prior treats alike, so that a chain visits all the
 * posterior's mirror images equally. Such a move is always accepted.
 */
export function permute<State>(): Kernel<State> {
  return {
    description: "permute",
    start(whole, state) {
      const model = modelAt(whole, state);
      requireCapability(model, "labels", USER);
      requireCapability(model, "hidden", USER);
      if (model.hidden.count > 1 && model.labels.exchangeable.length === model.hidden.count)
        throw new InputError(`${USER} has nothing to exchange: the states have unequal priors.`);
    },
    step(state, { model, random }) {
      const { labels, hidden } = modelAt(model, state);
      if (!labels || !hidden) return state;
      const { tree, exchangeable } = labels;
      const permutation =
        tree && exchangeable.length === 1 ? shuffledLeaves(tree, random) : shuffled(exchangeable, random);
      // A state may hold more than the path, such as the time spent in each segment, and renaming leaves that stale.
      return hidden.redraw(hidden.permute(state, permutation), random);
    },
  };
}

function shuffled(sets: Labels["exchangeable"], random: Random): number[] {
  const permutation = range(sets.flat().length);
  for (const set of sets)
    for (let last = set.length - 1; last > 0; last--) {
      const [a, b] = [set[last], set[random.integer(last + 1)]];
      [permutation[a], permutation[b]] = [permutation[b], permutation[a]];
    }
  return permutation;
}

/** Shuffles the children of every node. */
function shuffledLeaves([branching, ...below]: readonly number[], random: Random): number[] {
  if (branching === undefined) return [0];
  return shuffled([range(branching)], random).flatMap((child) =>
    shuffledLeaves(below, random).map((leaf, _, { length }) => child * length + leaf),
  );
}
