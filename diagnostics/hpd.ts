/** Highest posterior density intervals (Chen and Shao 1999). */
import { checkProbability } from "../src/errors.js";
import { type Chains, checkChains, pool } from "./chains.js";

/** The shortest interval that holds the given share of the pooled draws. It suits a distribution with one mode. */
export function hpdInterval(chains: Chains, probability = 0.95): [number, number] | null {
  checkChains(chains);
  checkProbability("probability", probability);
  const sorted = pool(chains).sort();
  if (sorted.length < 2 || !sorted.every(Number.isFinite)) return null;
  const wanted = sorted.length * probability;
  // A half goes to the even neighbour, as in coda.
  const rounded = wanted % 1 === 0.5 ? 2 * Math.round(wanted / 2) : Math.round(wanted);
  const span = Math.min(Math.max(rounded, 1), sorted.length - 1);
  const halfWidth = (start: number): number => sorted[start + span] / 2 - sorted[start] / 2;
  let best = 0;
  for (let start = 1; start + span < sorted.length; start++) if (halfWidth(start) < halfWidth(best)) best = start;
  return [sorted[best], sorted[best + span]];
}
