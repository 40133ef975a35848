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

/** Puts the states of each set in ascending order of `value`. */
export function ascending(sets: readonly (readonly number[])[], value: (state: number) => number): number[] {
  const permutation: number[] = [];
  // By insertion: this runs for every draw, on a handful of states.
  for (const set of sets)
    for (let placed = 0; placed < set.length; placed++) {
      const own = value(set[placed]);
      let rank = placed;
      for (; rank > 0 && value(permutation[set[rank - 1]]) > own; rank--)
        permutation[set[rank]] = permutation[set[rank - 1]];
      permutation[set[rank]] = set[placed];
    }
  return permutation;
}

/** At most `limit` of the numbers below `length`, evenly spread. */
export function spread(length: number, limit: number): number[] {
  return length <= limit ? range(length) : arrayOf(limit, (index) => Math.floor(((index + 0.5) * length) / limit));
}

/** A table of n × K entries, with its columns renamed. */
export function permuteColumns(table: Float64Array, permutation: Permutation): Float64Array {
  const states = permutation.length;
  return table.map((_, cell) => table[cell - (cell % states) + permutation[cell % states]]);
}
