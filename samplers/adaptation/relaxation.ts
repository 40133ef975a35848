/**
 * Chooses how far to overrelax Gibbs updates. If plain sweeps have autocorrelation at most λ, a strength of λ brings
 * that down to λ², and gives the squares of the fastest variables no more than λ² either. The hidden states add noise
 * that those squares never see, so somewhat more, 1 − (1 − λ)^1.5, measures better in the bulk and as well in the tails.
 */
import type { StepContext } from "../../src/kernel.js";
import type { Circular } from "../../src/numerics/circle.js";
import { largestAutocorrelation, startWatch, type Watch, watch } from "./autocorrelation.js";

export interface Relaxation extends Watch {
  strength: number;
}

/** The part of warm-up that is watched. Before it the chain may still drift. */
const WINDOW = { from: 0.4, to: 0.9 };
const LEAST_DRAWS = 40;
/** Labels that switch look like slow mixing, and should not cost the tails of the other variables too much. */
const MOST_STRENGTH = 0.9;

export function startRelaxation(): Relaxation {
  return { strength: 0, ...startWatch() };
}

export function tuneRelaxation(
  tuning: Relaxation,
  { iteration, length }: NonNullable<StepContext["warmup"]>,
  report: () => readonly number[],
  isCircular?: Circular,
): void {
  if (iteration < WINDOW.from * length) return;
  if (iteration < WINDOW.to * length) watch(tuning, report(), isCircular);
  else if (tuning.count >= LEAST_DRAWS) {
    const slowest = largestAutocorrelation(tuning);
    Object.assign(tuning, startRelaxation(), { strength: Math.min(1 - (1 - slowest) ** 1.5, MOST_STRENGTH) });
  }
}
