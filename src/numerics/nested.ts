/** Numbers in nested arrays, which is how states hold their parameters. */
import type { Value } from "../transforms.js";
import { arrayOf, range } from "./arrays.js";

export function mapNested(value: Value, change: (entry: number) => number): Value {
  return typeof value === "number" ? change(value) : value.map((item) => mapNested(item, change));
}

/** Appends the entries to `out`, with the last index changing fastest. */
export function flattenInto(value: Value, out: number[]): number[] {
  if (typeof value === "number") out.push(value);
  else
    for (let index = 0; index < value.length; index++) {
      const item = value[index];
      if (typeof item === "number") out.push(item);
      else flattenInto(item, out);
    }
  return out;
}

/** Builds a value of the given shape from entries in the order of `flattenInto`. */
export function nestedOf(shape: readonly number[], next: () => number): Value {
  return shape.length === 0 ? next() : arrayOf(shape[0], () => nestedOf(shape.slice(1), next));
}

/** The indices of every entry, in the order of `flattenInto`. */
export function indicesOf(shape: readonly number[]): number[][] {
  if (shape.length === 0) return [[]];
  const inner = indicesOf(shape.slice(1));
  return range(shape[0]).flatMap((first) => inner.map((rest) => [first, ...rest]));
}

export function hasShape(value: unknown, shape: readonly number[]): value is Value {
  if (shape.length === 0) return typeof value === "number";
  return Array.isArray(value) && value.length === shape[0] && value.every((item) => hasShape(item, shape.slice(1)));
}

/** The items in nested arrays of the given shape, with the last index changing fastest. */
export function grouped(items: readonly unknown[], shape: readonly number[]): unknown[] {
  if (shape.length <= 1) return [...items];
  const size = items.length / shape[0];
  return arrayOf(shape[0], (index) => grouped(items.slice(index * size, (index + 1) * size), shape.slice(1)));
}

export function copyNested(value: Value): Value {
  if (typeof value === "number") return value;
  const copy = value.slice();
  if (typeof copy[0] !== "number")
    for (let index = 0; index < copy.length; index++) copy[index] = copyNested(copy[index]);
  return copy;
}

/** Of two values of one shape. */
export function isSameNested(a: Value, b: Value): boolean {
  if (typeof a === "number") return a === b;
  for (let index = 0; index < a.length; index++) if (!isSameNested(a[index], (b as Value[])[index])) return false;
  return true;
}
