/** Changing parameters by name and on their natural scale, as kernels that run the user's own code do. */
import { InputError, isList, show } from "../src/errors.js";
import { EXACT_KEY } from "../src/exact-positions.js";
import type { Value } from "../src/transforms.js";

/** Refuses names that are not keys of the state, and lists those that are. */
export function checkNames(owner: string, names: readonly string[], state: unknown): void {
  const known = Object.keys(state as object).filter((key) => key !== EXACT_KEY);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw new InputError(`${owner} names ${show(unknown)}, but the parameters are: ${known.join(", ")}.`);
}

/** The keys of an object that must have some. */
export function namedIn(owner: string, given: unknown, example: string): string[] {
  const isRecord = typeof given === "object" && given !== null && Object.getPrototypeOf(given) === Object.prototype;
  if (isRecord && Object.keys(given).length > 0) return Object.keys(given);
  throw new InputError(`${owner} must name one or more parameters, as in ${example}, but is ${show(given)}.`);
}

function valueIn(state: unknown, name: string): Value {
  return (state as Record<string, Value>)[name];
}

/** A copy of the state with one parameter replaced. A value that no parameter could take is the user's mistake. */
export function withValue<State>(owner: string, state: State, name: string, value: unknown): State {
  checkSameShape(`In ${owner}, ${name}`, value, valueIn(state, name));
  const copy = (item: unknown): Value => {
    if (isList(item)) return Array.from(item, copy);
    if (!Number.isNaN(item)) return Number(item);
    throw new InputError(`In ${owner}, the new value of ${name} is ${show(value)}.`);
  };
  return { ...state, [name]: copy(value) };
}

export function checkSameShape(name: string, value: unknown, example: unknown): void {
  if (!hasShapeOf(value, example))
    throw new InputError(`${name} must keep its shape, but was ${show(example)} and is now ${show(value)}.`);
}

function hasShapeOf(value: unknown, example: unknown): boolean {
  if (!isList(example)) return typeof value === "number" || typeof value === "boolean";
  if (!isList(value) || value.length !== example.length) return false;
  for (let index = 0; index < value.length; index++) if (!hasShapeOf(value[index], example[index])) return false;
  return true;
}
