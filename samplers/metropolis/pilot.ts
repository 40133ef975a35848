/** A pilot run of slice sampling, from which a Metropolis kernel takes the scales of its proposal. */
import type { StepContext } from "../../src/kernel.js";
import { type Shape, startShape } from "../adaptation/covariance.js";
import type { Point, Target } from "../block.js";
import { type SweepTuning, startSweep, sweep, WIDTH_IN_SDS } from "../slice/sweep.js";

export interface PilotTuning {
  /** Absent once the pilot is over. */
  pilot?: SweepTuning;
  shape: Shape;
}

export function startPilot(position: readonly number[], correlated: boolean): PilotTuning {
  return { pilot: startSweep(position, correlated), shape: startShape(position) };
}

/**
 * In the first `share` of warm-up, makes a slice sweep and returns its point. A random walk would need far longer to
 * find the posterior, and to learn that one parameter has a scale of 1e-6 and another of 1e6.
 */
export function pilotStep<State>(
  target: Target<State>,
  tuning: PilotTuning,
  share: number,
  { random, warmup }: StepContext<State>,
): Point<State> | undefined {
  const { pilot } = tuning;
  if (!pilot || !warmup) return undefined;
  const length = Math.ceil(share * warmup.length);
  const point = sweep(target, pilot, { random, warmup: { iteration: warmup.iteration, length } });
  const { learnt } = pilot;
  const sds = (learnt?.widths ?? pilot.axes).map(({ value }) => value / WIDTH_IN_SDS);
  // Kept current, since under `choose` any step may be the last one in warm-up.
  tuning.shape = startShape(learnt?.shape.centre ?? point.position, sds);
  if (learnt) tuning.shape.factor = learnt.shape.factor.map((row) => row.map((entry, at) => entry * sds[at]));
  if (warmup.iteration + 1 >= length) delete tuning.pilot;
  return point;
}
