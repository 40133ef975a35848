/** Operations on permutations, and on the choice of draws. */
import { arrayOf, range } from "../../src/numerics/arrays.js";
import type { Permutation } from "./method.js";

/** The new name of each old state. */
export function inverse(permutation: Permutation): number[] {
  const renamed = new Array<number>(permutation.length);
  for (let state = 0; state < permutation.length; state++) renamed[permutation[state]] = state;
  return renamed;
}

/** Renames by `first`, and the result by `second`. */
export function compose(first: Permutation, second: Permutation): number[] {
  return second.map((state) => first[state]);
}

export function isSame(a: Permutation, b: Permutation): boolean {
  return a.every((old, state) => old === b[state]);
}

/** Puts the states of each set in ascending order of `value`. */
export function ascending(sets: readonly (readonly number[])[], value: (state: number) => number): number[] {
  const permutation: number[] = [];
  for (const set of sets)
    set
      .toSorted((a, b) => value(a) - value(b) || 0)
      .forEach((old, rank) => {
        permutation[set[rank]] = old;
      });
  return permutation;
}

/** At most `limit` of the numbers below `length`, evenly spread. */
export function spread(length: number, limit: number): number[] {
  return length <= limit ? range(length) : arrayOf(limit, (index) => Math.floor(((index + 0.5) * length) / limit));
}
