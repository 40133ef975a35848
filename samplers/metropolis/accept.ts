/** The accept step that every Metropolis-Hastings kernel shares. */
import type { StepContext } from "../../src/kernel.js";

/**
 * Accepts with probability min(1, exp(logRatio)), and counts the proposal under `move` (Hastings 1970). A ratio of
 * NaN, as between two impossible points, rejects.
 */
export function accept<State>(move: string, logRatio: number, { random, record }: StepContext<State>): boolean {
  const accepted = Math.log(random.uniform()) < logRatio;
  record(move, accepted);
  return accepted;
}
