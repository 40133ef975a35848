/** Tells probabilities that were never normalised from those that a model rules out on purpose. */
import { InputError, isDomainError, type UnnormalisedError } from "../../src/errors.js";
import { coordinatesOfEntries } from "../parameters/coordinates.js";
import type { Entry, Values } from "./entries.js";
import { showValues } from "./values.js";

/** On the unconstrained scale. */
const [PRECISION, STEP_BEYOND] = [1e-3, 0.02];
/** Ten times what is put down to rounding. */
const SLIGHT = 1e-5;

/** The error of probabilities whose sum is not 1, or undefined for any other. */
export function asUnnormalised(error: unknown): UnnormalisedError | undefined {
  return isDomainError(error) && "excess" in error ? (error as UnnormalisedError) : undefined;
}

/**
 * Throws if the sum at `good` is 1 only to within rounding, as that of [1, exp(a)] is for a below −14: a chain would keep
 * to that corner. The sum then creeps away from 1 on the way to `bad`, where that of [p, q, max(0, 1 − p − q)] leaves it
 * briskly.
 */
export function checkNormalised(
  entries: readonly Entry[],
  logLikelihood: (values: Values) => number,
  good: Values,
  bad: { readonly values: Values; readonly error: Error },
): void {
  const coordinates = coordinatesOfEntries(entries, good);
  const [from, to] = [coordinates.read(good), coordinates.read(bad.values)];
  const length = from.reduce((most, x, index) => Math.max(most, Math.abs(to[index] - x)), 0);
  const excessAt = (distance: number): number => {
    const position = from.map((x, index) => x + ((to[index] - x) * distance) / length);
    const rounded = position.map((x, index) => (coordinates.isInteger[index] ? Math.round(x) : x));
    try {
      logLikelihood(coordinates.write(rounded, good).state);
      return 0;
    } catch (error) {
      if (!isDomainError(error)) throw error;
      return Math.abs(asUnnormalised(error)?.excess ?? Infinity);
    }
  };
  let [near, far] = [0, length];
  for (let halving = 0; halving < 60 && far - near > PRECISION; halving++) {
    const middle = (near + far) / 2;
    if (excessAt(middle) > 0) far = middle;
    else near = middle;
  }
  const excess = excessAt(far + STEP_BEYOND);
  if (excess > 0 && excess < SLIGHT)
    throw new InputError(
      `At ${showValues(bad.values)}: ${bad.error.message} Divide them by their sum, or make them with softmax or ` +
        "dist.dirichlet.",
    );
}
