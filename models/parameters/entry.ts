/**
 * Every model's prior is a list of entries, each a value with its law given the entries above it. The prior density,
 * draws from the prior, the coordinates and the gradient all work on that list. `model(...)` has an entry for each
 * parameter, and a hidden-state model one for each state's share of a field.
 */
import type { Tensor } from "../../src/autodiff/traced.js";
import type { Distribution } from "../../src/distributions/distribution.js";
import { drawHeld, type Held, heldIn, hold, logDensityHeld } from "../../src/exact-positions.js";
import type { Random } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";

/** The value of each parameter, under its key. */
export type ParameterValues = Record<string, Value>;

/** One value and its prior. */
export interface Entry {
  /** As it is reported, and as users name it. */
  readonly name: string;
  /** As the state holds it. */
  readonly key: string;
  /** Its indices within the value under that key. Empty if it is the whole. */
  readonly place: readonly number[];
  /** Whether the user's function makes its law, which must then be checked to keep its shape. */
  readonly isDependent?: boolean;
  /** A constant has no coordinates. */
  readonly isFixed?: boolean;
  /** Its distribution, given the values of the entries above it. */
  given(above: ParameterValues): Distribution<Value>;
  /** Its log density in traced operations, where that of `given` cannot be traced. */
  traced?(value: Tensor, above: ParameterValues): Tensor;
}

/** The entry's value in a state. */
export function heldAt(state: ParameterValues, { key, place }: Entry): Held {
  if (place.length === 0) return heldIn(state, key);
  let value = state[key];
  for (let axis = 0; axis < place.length; axis++) value = (value as readonly Value[])[place[axis]];
  return { value, exact: null };
}

/** Sets the entry in a state, which must be the caller's own copy. The arrays that lead to it are copied. */
export function holdAt(state: ParameterValues, { key, place }: Entry, held: Held): void {
  if (place.length === 0) hold(state, key, held);
  else state[key] = replaced(state[key], place, 0, held.value);
}

function replaced(whole: Value | undefined, place: readonly number[], axis: number, value: Value): Value {
  const items = ((whole ?? []) as readonly Value[]).slice();
  items[place[axis]] = axis + 1 === place.length ? value : replaced(items[place[axis]], place, axis + 1, value);
  return items;
}

/** The joint log density of the entries. */
export function logDensityOf(entries: readonly Entry[], values: ParameterValues): number {
  let total = 0;
  for (let index = 0; index < entries.length; index++) {
    total += logDensityHeld(entries[index].given(values), heldAt(values, entries[index]));
    // A prior is never built on a value that is ruled out. A density is infinite only on the edge of its support.
    if (!Number.isFinite(total)) return -Infinity;
  }
  return total;
}

/** An exact draw of all the entries. */
export function drawEntries(entries: readonly Entry[], random: Random): ParameterValues {
  const values: ParameterValues = {};
  for (const entry of entries) holdAt(values, entry, drawHeld(entry.given(values), random));
  return values;
}
