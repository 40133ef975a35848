/** Between named, nested values and the flat rows of a run. */
import { describeParameter } from "../../src/distributions/distribution.js";
import { variableName } from "../../src/draws.js";
import { InputError, isList, show } from "../../src/errors.js";
import { withoutExact } from "../../src/exact-positions.js";
import type { Cursor, Value } from "../../src/transforms.js";
import type { Values } from "./entries.js";

/** The name of each number in the value. Booleans count as numbers, since the mean of one is a probability. */
export function namesIn(base: string, value: unknown, at: number[] = []): string[] {
  if (isList(value)) return Array.from(value).flatMap((item, index) => namesIn(base, item, [...at, index]));
  if (typeof value === "number" || typeof value === "boolean") return [variableName(base, at)];
  throw new InputError(`${variableName(base, at)} must be a number or an array of numbers, but is ${show(value)}.`);
}

export function flatten(value: unknown, into: number[] = []): number[] {
  if (isList(value)) for (let index = 0; index < value.length; index++) flatten(value[index], into);
  else into.push(Number(value));
  return into;
}

/** The cursor's next numbers, nested as `example` is. */
export function nestLike(example: Value, cursor: Cursor): Value {
  return typeof example === "number" ? cursor.next() : example.map((item) => nestLike(item, cursor));
}

/** A state as an error message shows it. */
export function showValues(values: Values): string {
  const text = Object.entries(withoutExact(values))
    .map(([name, value]) => `${name} = ${describeParameter(value)}`)
    .join(", ");
  return text.length > 300 ? `${text.slice(0, 300)}…` : text;
}
