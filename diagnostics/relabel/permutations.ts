/** Operations on permutations, and on the choice of draws. */
import { arrayOf, range } from "../../src/numerics/arrays.js";
import type { Permutation, Shape } from "./shape.js";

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

/** The labellings that leave a prior unchanged. */
export type Symmetry = Pick<Shape, "exchangeable" | "tree">;

/** The tree, if whole subtrees can be exchanged. Otherwise the sets alone say what can. */
export function nestingOf({ exchangeable, tree }: Symmetry): readonly number[] | undefined {
  return exchangeable.length === 1 ? tree : undefined;
}

/** Whether leaves that share an ancestor still do after the permutation. */
export function keepsTree(tree: readonly number[] = [], permutation: Permutation): boolean {
  let span = permutation.length;
  return tree.every((branching) => {
    span /= branching;
    const ancestor = (leaf: number): number => Math.floor(permutation[leaf] / span);
    return permutation.every((_, leaf) => ancestor(leaf) === ancestor(leaf - (leaf % span)));
  });
}

/** The leaves in order of `value`, with each subtree placed by its first leaf. */
function sortedLeaves(
  leaves: number[],
  [branching, ...below]: readonly number[],
  value: (state: number) => number,
): number[] {
  if (branching === undefined) return leaves;
  const span = leaves.length / branching;
  return arrayOf(branching, (child) => sortedLeaves(leaves.slice(child * span, (child + 1) * span), below, value))
    .sort(([a], [b]) => value(a) - value(b))
    .flat();
}

/** Puts the states in ascending order of `value`, as far as the symmetry allows. */
export function ascending(symmetry: Symmetry, value: (state: number) => number): number[] {
  const [sets, tree] = [symmetry.exchangeable, nestingOf(symmetry)];
  if (tree) return sortedLeaves([...sets[0]], tree, value);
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
