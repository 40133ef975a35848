/**
 * Transitions between the leaves of a tree, in factored form (Wakabayashi and Miura). A move leaves its leaf, climbs
 * while nodes exit, passes to a sibling, and descends to a leaf. With N children to a node and D levels, that takes
 * N^(D+1) products where the flat matrix takes N^(2D).
 */
import { arrayOf } from "../numerics/arrays.js";

/** Level 0 holds the children of the root. Node i of a level has the parent ⌊i / branching⌋. */
export interface TreeLevel {
  readonly branching: number;
  /** Per node: the probability that entering its parent leads to it. */
  readonly entry: Float64Array;
  /** At i × branching + s: the probability that node i, once finished, passes to child s of its parent. */
  readonly move: Float64Array;
  /** Per node: the probability that it finishes its parent too. 0 at level 0. */
  readonly exit: Float64Array;
}

export type Tree = readonly TreeLevel[];

/** Arrays of the same shapes, all 0, in which to count. */
export function emptyLike(tree: Tree): Tree {
  return tree.map(({ branching, entry, move, exit }) => ({
    branching,
    entry: new Float64Array(entry.length),
    move: new Float64Array(move.length),
    exit: new Float64Array(exit.length),
  }));
}

/** The messages of one move, which keep their values until the next call. */
export class TreeSweeps {
  /** The weight with which each node has just finished, and has just been entered. */
  private readonly finished: Float64Array[];
  private readonly entered: Float64Array[];
  /** The weight of all that follows either event. */
  private readonly afterFinishing: Float64Array[];
  private readonly afterEntering: Float64Array[];
  private readonly last: number;

  constructor(private readonly tree: Tree) {
    [this.finished, this.entered, this.afterFinishing, this.afterEntering] = arrayOf(4, () =>
      tree.map(({ entry }) => new Float64Array(entry.length)),
    );
    this.last = tree.length - 1;
  }

  /** The row vector `from` times the flat matrix. */
  forward(from: Float64Array): Float64Array {
    const { tree, finished, entered, last } = this;
    finished[last].set(from);
    for (let d = last; d > 0; d--) gather(finished[d], tree[d].exit, tree[d].branching, finished[d - 1]);
    for (let d = 0; d <= last; d++) {
      const { branching, entry, move } = tree[d];
      const [done, begun, above] = [finished[d], entered[d], entered[d - 1]];
      for (let first = 0, parent = 0; first < begun.length; first += branching, parent++) {
        for (let s = 0; s < branching; s++) {
          let total = d > 0 ? above[parent] * entry[first + s] : 0;
          for (let i = first; i < first + branching; i++) total += done[i] * move[i * branching + s];
          begun[first + s] = total;
        }
      }
    }
    return entered[last];
  }

  /** The flat matrix times the column vector `to`. */
  backward(to: Float64Array): Float64Array {
    const { tree, afterFinishing, afterEntering, last } = this;
    afterEntering[last].set(to);
    for (let d = last; d > 0; d--) gather(afterEntering[d], tree[d].entry, tree[d].branching, afterEntering[d - 1]);
    for (let d = 0; d <= last; d++) {
      const { branching, exit, move } = tree[d];
      const [done, begun, above] = [afterFinishing[d], afterEntering[d], afterFinishing[d - 1]];
      for (let first = 0, parent = 0; first < done.length; first += branching, parent++) {
        for (let i = first; i < first + branching; i++) {
          let total = d > 0 ? above[parent] * exit[i] : 0;
          for (let s = 0; s < branching; s++) total += move[i * branching + s] * begun[first + s];
          done[i] = total;
        }
      }
    }
    return afterFinishing[last];
  }

  /** Adds the uses of every entry, move and exit between the last `forward` and the last `backward`. */
  count(counts: Tree): void {
    const { tree, finished, entered, afterFinishing, afterEntering } = this;
    for (let d = 0; d <= this.last; d++) {
      const [{ branching, entry, move, exit }, own] = [tree[d], counts[d]];
      for (let i = 0; i < entry.length; i++) {
        const parent = Math.floor(i / branching);
        for (let s = 0, cell = i * branching; s < branching; s++, cell++)
          own.move[cell] += finished[d][i] * move[cell] * afterEntering[d][parent * branching + s];
        if (d === 0) continue;
        own.entry[i] += entered[d - 1][parent] * entry[i] * afterEntering[d][i];
        own.exit[i] += finished[d][i] * exit[i] * afterFinishing[d - 1][parent];
      }
    }
  }
}

function gather(children: Float64Array, weights: Float64Array, branching: number, parents: Float64Array): void {
  for (let parent = 0, child = 0; parent < parents.length; parent++) {
    let total = 0;
    for (const stop = child + branching; child < stop; child++) total += children[child] * weights[child];
    parents[parent] = total;
  }
}
