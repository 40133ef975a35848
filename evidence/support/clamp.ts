/**
 * A variate beyond the range of a double is clamped to it. The draws then have an atom where the model has a density,
 * and an estimator that sets one against the other is wrong by many times its error.
 */
import { isOnClamp } from "../../src/numerics/log-space.js";
import type { Candidate } from "../capabilities.js";
import type { Point, Space } from "./space.js";
import { warnIf } from "./warn-if.js";

/** A smaller atom moves an estimate by less than its error. */
const LEAST_SHARE = 0.002;
const ADVICE = "Give it a narrower prior, such as one whose shape is 0.5 or more";

export function clampWarnings<State>(space: Space<State>, points: readonly Point<State>[]): string[] {
  const clamped = points.filter(({ position }) => position.some(isOnClamp));
  if (clamped.length <= LEAST_SHARE * points.length) return [];
  const name = space.coordinates.names[clamped[0].position.findIndex(isOnClamp)];
  return [
    `The prior of ${name} puts mass beyond the range of a double, and ${clamped.length} of ${points.length} draws ` +
      `were clamped to that range, so the estimate may be far off. ${ADVICE}, or use the method "chib" if the ` +
      "priors are conjugate.",
  ];
}

/** A jump between counts weighs a clamped value by its density. */
export function jumpClampWarnings({ clampedPriors = [] }: Candidate): string[] {
  return warnIf(
    clampedPriors.length > 0,
    `The prior of ${clampedPriors[0]} puts mass beyond the range of a double, which biases the jumps between ` +
      `counts. ${ADVICE}, or fit each count and compare their evidence.`,
  );
}
