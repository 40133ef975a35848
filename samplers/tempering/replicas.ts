/** The replicas of a ladder: their swaps, and the count of their round trips. */

import type { Rung } from "../../src/model.js";
import type { Random } from "../../src/random.js";

export interface Replica<State> {
  state: State;
  /** The end of the ladder that it touched last, once it has been at the cold end. */
  from?: "cold" | "hot";
}

/** Offers to swap the replicas of rungs `pair` and `pair` + 1, and says what came of it. */
export function trySwap<State>(
  replicas: Replica<State>[],
  rungs: readonly Rung<State>[],
  pair: number,
  random: Random,
): { isAccepted: boolean; probability: number } {
  const crossings = [
    [pair + 1, pair],
    [pair, pair + 1],
  ].map(([origin, target]) => {
    const replica = replicas[origin];
    const before = rungs[origin].logWeight(replica.state);
    const state = rungs[target].propose?.(replica.state, random) ?? replica.state;
    return { replica, target, state, logRatio: rungs[target].logWeight(state) - before };
  });
  const probability = Math.min(1, Math.exp(crossings[0].logRatio + crossings[1].logRatio)) || 0;
  const isAccepted = random.uniform() < probability;
  if (isAccepted)
    for (const { replica, target, state } of crossings)
      replicas[target] = { ...replica, state: rungs[target].settle?.(state, random) ?? state };
  return { isAccepted, probability };
}

/** Marks the replicas at the two ends, and says whether the cold one has just come back from the hot end. */
export function endsRoundTrip<State>(replicas: Replica<State>[]): boolean {
  const [cold, hot] = [replicas[0], replicas[replicas.length - 1]];
  const isBack = cold.from === "hot";
  cold.from = "cold";
  if (hot.from) hot.from = "hot";
  return isBack;
}
