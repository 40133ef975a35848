/** The replicas of a ladder: their swaps, and the count of their round trips. */
import type { StepContext } from "../../src/kernel.js";
import type { Rung } from "../../src/rung.js";
import { accept } from "../metropolis/accept.js";

export interface Replica<State> {
  state: State;
  /** The end of the ladder that it touched last, once it has been at the cold end. */
  from?: "cold" | "hot";
}

/** Offers to swap the replicas of rungs `pair` and `pair` + 1, and returns the probability of acceptance. */
export function trySwap<State>(
  replicas: Replica<State>[],
  rungs: readonly Rung<State>[],
  pair: number,
  context: StepContext<State>,
): number {
  const { random } = context;
  const crossings = [
    [pair + 1, pair],
    [pair, pair + 1],
  ].map(([origin, target]) => {
    const replica = replicas[origin];
    const before = rungs[origin].logWeight(replica.state);
    const state = rungs[target].propose?.(replica.state, random) ?? replica.state;
    return { replica, target, state, logRatio: rungs[target].logWeight(state) - before };
  });
  const logRatio = crossings[0].logRatio + crossings[1].logRatio;
  if (accept(`swap rungs ${pair + 1} and ${pair + 2}`, logRatio, context))
    for (const { replica, target, state } of crossings)
      replicas[target] = { ...replica, state: rungs[target].settle?.(state, random) ?? state };
  return Math.min(1, Math.exp(logRatio)) || 0;
}

/** Marks the replicas at the two ends, and says whether the cold one has just come back from the hot end. */
export function endsRoundTrip<State>(replicas: Replica<State>[]): boolean {
  const [cold, hot] = [replicas[0], replicas[replicas.length - 1]];
  const isBack = cold.from === "hot";
  cold.from = "cold";
  if (hot.from) hot.from = "hot";
  return isBack;
}
