/** The kernel that `model` runs unless it is given one. */
import { cycle } from "../../samplers/combinators.js";
import { enumerate } from "../../samplers/enumerate.js";
import { nuts } from "../../samplers/hamiltonian/nuts.js";
import { slice } from "../../samplers/slice/slice.js";
import type { Kernel } from "../../src/kernel.js";
import { coordinatesOf } from "../../src/transforms.js";
import { isLocationScale } from "../parameters/standardise.js";
import type { Entry, Values } from "./entries.js";

/**
 * Whole numbers are enumerated. Real ones go to NUTS if there is a gradient, and otherwise are slice sampled along
 * learnt directions. A hierarchical prior then gets a second sweep in non-centred coordinates: that one mixes well where
 * the data say little and the centred one where they say much, so that interweaving them suits both (Yu and Meng 2011).
 */
export function defaultKernel(entries: readonly Entry[], example: Values, hasGradient: boolean): Kernel<Values> {
  const [integers, reals] = [namesWith(entries, example, true), namesWith(entries, example, false)];
  const kernels: Kernel<Values>[] = [];
  if (integers.length > 0) kernels.push(enumerate({ over: integers }));
  // NUTS cannot take an array that mixes whole numbers with real ones.
  const isSmooth = hasGradient && !reals.some((name) => integers.includes(name));
  if (reals.length > 0) kernels.push(isSmooth ? nuts({ over: reals }) : slice({ over: reals, directions: "learnt" }));
  if (!isSmooth && entries.some((entry) => entry.isDependent && isLocationScale(entry.given(example))))
    kernels.push(slice({ over: reals, directions: "learnt", standardised: true }));
  return kernels.length > 1 ? cycle(...kernels) : (kernels[0] ?? slice());
}

/** The parameters that hold whole numbers, or those that hold real ones. */
export function namesWith(entries: readonly Entry[], example: Values, integers: boolean): string[] {
  return entries
    .filter(({ name, given }) => coordinatesOf(name, given(example).support).some((c) => c.isInteger === integers))
    .map(({ name }) => name);
}
