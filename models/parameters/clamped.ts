/** Finds the priors that are too wide for a double, whose draws pile up on the bounds of `boundedExp`. */
import { isInputError } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { isOnClamp } from "../../src/numerics/log-space.js";
import { createRandom } from "../../src/random.js";
import { unconstrain } from "../../src/transforms.js";
import { type Field, priorsOf } from "./field.js";
import type { ValuePrior } from "./value-prior.js";

const DRAWS = 400;
const LEAST_SHARE = 0.01;

/** A field outlives the models that are built on it, of which a check or a ladder makes many. */
const known = new WeakMap<Field, boolean>();

/** The names of the fields with such a prior. One that all the states share is held in by the data. */
export function clampedFields(fields: readonly Field[]): string[] {
  return fields.filter(isClamped).map(({ name }) => name);
}

export function clampNotes(fields: readonly Field[]): string[] {
  return clampedFields(fields).map(
    (name) =>
      `The prior of ${name} puts mass beyond the range of a double, so the draws of an empty state are clamped to ` +
      `that range. This distorts the mean and the extreme quantiles of ${name}, the probabilities of an unknown ` +
      "count, and the evidence unless it is Chib's. A prior whose shape is 0.5 or more avoids it.",
  );
}

function isClamped(field: Field): boolean {
  if (!known.has(field)) {
    const priors = priorsOf(field) as readonly ValuePrior[];
    const distinct = new Map(priors.map((prior) => [prior.signature, prior]));
    known.set(field, priors.length > 1 && [...distinct.values()].some(reachesClamp));
  }
  return known.get(field) as boolean;
}

function reachesClamp({ distribution }: ValuePrior): boolean {
  if (distribution?.support.kind !== "real" || distribution.support.lower !== 0) return false;
  const random = createRandom(0);
  try {
    const positions = arrayOf(DRAWS, () => unconstrain(distribution.support, distribution.sample(random))[0]);
    return positions.filter(isOnClamp).length >= LEAST_SHARE * DRAWS;
  } catch (error) {
    // An improper prior has no draws.
    if (isInputError(error)) return false;
    throw error;
  }
}
