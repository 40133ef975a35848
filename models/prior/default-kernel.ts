/** The kernel that `model` runs unless it is given one. */
import { cycle } from "../../samplers/combinators.js";
import { enumerate } from "../../samplers/enumerate.js";
import { slice } from "../../samplers/slice/slice.js";
import type { Kernel } from "../../src/kernel.js";
import { coordinatesOf } from "../../src/transforms.js";
import type { Entry, Values } from "./entries.js";
import { isLocationScale } from "./standardise.js";

/**
 * Whole numbers are enumerated, and real ones are slice sampled along learnt directions. A hierarchical prior gets a
 * second sweep in non-centred coordinates: that one mixes well where the data say little and the centred one where
 * they say much, so that interweaving them suits both (Yu and Meng 2011).
 */
export function defaultKernel(entries: readonly Entry[], example: Values): Kernel<Values> {
  const namesWith = (integers: boolean): string[] =>
    entries
      .filter(({ name, given }) => coordinatesOf(name, given(example).support).some((c) => c.isInteger === integers))
      .map(({ name }) => name);
  const [integers, reals] = [namesWith(true), namesWith(false)];
  const kernels: Kernel<Values>[] = [];
  if (integers.length > 0) kernels.push(enumerate({ over: integers }));
  if (reals.length > 0) kernels.push(slice({ over: reals, directions: "learnt" }));
  if (entries.some((entry) => entry.isDependent && isLocationScale(entry.given(example))))
    kernels.push(slice({ over: reals, directions: "learnt", standardised: true }));
  return kernels.length > 1 ? cycle(...kernels) : (kernels[0] ?? slice());
}
