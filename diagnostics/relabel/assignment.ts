/**
 * The assignment problem that every method solves once per draw, by the Hungarian algorithm in its O(K³) form with
 * shortest augmenting paths (Kuhn 1955; Jonker and Volgenant 1987). It is a hot loop, so it keeps its buffers.
 */

import { arrayOf, range } from "../../src/numerics/arrays.js";
import { nestingOf } from "./permutations.js";
import type { Permutation, Shape } from "./shape.js";

/** A gain this small is rounding, and must not keep an iteration going. */
const TIE = 1e-9;

export class Assignment {
  /** cost[j × K + l] is the cost of renaming old state l as j. The caller fills it with finite numbers. */
  readonly cost: Float64Array;
  private readonly states: number;
  private readonly sets: Shape["exchangeable"];
  private readonly rowPrice: Float64Array;
  private readonly columnPrice: Float64Array;
  private readonly slack: Float64Array;
  private readonly rowOf: Int32Array;
  private readonly cameFrom: Int32Array;
  private readonly isReached: Uint8Array;
  /** The costs within one set, with the columns in the order of a given labelling. */
  private readonly block: Float64Array;

  private readonly tree?: readonly number[];
  /** For each level of the tree, the problem of matching one node's children with another's. */
  private readonly levels: Assignment[];

  constructor({ states, exchangeable, tree }: Omit<Shape, "draws">) {
    this.tree = nestingOf({ exchangeable, tree });
    this.levels = (this.tree ?? []).map((count) => new Assignment({ states: count, exchangeable: [range(count)] }));
    this.states = states;
    this.sets = exchangeable;
    this.cost = new Float64Array(states * states);
    this.block = new Float64Array(states * states);
    this.rowPrice = new Float64Array(states);
    this.columnPrice = new Float64Array(states + 1);
    this.slack = new Float64Array(states + 1);
    this.rowOf = new Int32Array(states + 1);
    this.cameFrom = new Int32Array(states + 1);
    this.isReached = new Uint8Array(states + 1);
  }

  total(permutation: Permutation): number {
    let total = 0;
    for (let state = 0; state < this.states; state++) total += this.cost[state * this.states + permutation[state]];
    return total;
  }

  /** The cheapest permutation. A tie goes to `current`, which is itself returned unless another is strictly better. */
  solve(current: Permutation = range(this.states)): Permutation {
    const { block, rowOf } = this;
    if (this.tree) {
      const matched = this.matchSubtrees(0, 0, 0, this.states);
      return matched.cost < this.total(current) - TIE ? matched.leaves : current;
    }
    let best: number[] | undefined;
    for (const set of this.sets) {
      const size = this.load(set, current);
      for (let a = 0; a < size; a++) block[a * size + a] -= TIE;
      if (!this.takeRowMinima(size)) this.augment(size);
      for (let b = 0; b < size; b++) {
        if (rowOf[b] === b) continue;
        best ??= current.slice();
        best[set[rowOf[b]]] = current[set[b]];
      }
    }
    return best && this.total(best) < this.total(current) ? best : current;
  }

  /**
   * For each state, the least extra cost of a labelling that fills it otherwise than the cheapest one, `best`, does.
   * That is the shortest cycle of exchanges through the state, which Floyd and Warshall's recursion finds.
   * In a tree, which allows fewer labellings, that is a lower bound.
   */
  margins(best: Permutation): number[] {
    const { block } = this;
    const margins = new Array<number>(this.states);
    for (const set of this.sets) {
      const size = this.load(set, best);
      for (let a = 0; a < size; a++) {
        const own = block[a * size + a];
        for (let b = 0; b < size; b++) block[a * size + b] -= own;
        block[a * size + a] = Infinity;
      }
      for (let via = 0; via < size; via++)
        for (let a = 0; a < size; a++) {
          if (a === via) continue;
          const first = block[a * size + via];
          for (let b = 0; b < size; b++) {
            const detour = first + block[via * size + b];
            if (detour < block[a * size + b] && b !== via) block[a * size + b] = detour;
          }
        }
      for (let a = 0; a < size; a++) margins[set[a]] = Math.max(0, block[a * size + a]);
    }
    return margins;
  }

  /**
   * The costs within a set, of giving set[a] the old state best[set[b]], less a constant for each row and column. None
   * is negative and those of the cheapest labelling are 0, so their exponentials neither overflow nor all vanish.
   */
  reducedCosts(set: readonly number[], best: Permutation): Float64Array {
    const { block, rowPrice, columnPrice } = this;
    const size = this.load(set, best);
    this.augment(size);
    for (let a = 0; a < size; a++) for (let b = 0; b < size; b++) block[a * size + b] -= rowPrice[a] + columnPrice[b];
    return block;
  }

  /** The cheapest way to fill the `span` states from `first` with the old ones from `old`, siblings with their subtrees. */
  private matchSubtrees(level: number, first: number, old: number, span: number): { leaves: number[]; cost: number } {
    const children = this.levels[level];
    if (!children) return { leaves: [old], cost: this.cost[first * this.states + old] };
    const [count, part] = [children.states, span / children.states];
    const pairs = arrayOf(count * count, (pair) =>
      this.matchSubtrees(level + 1, first + Math.floor(pair / count) * part, old + (pair % count) * part, part),
    );
    children.cost.set(pairs.map(({ cost }) => cost));
    const best = children.solve();
    return { leaves: best.flatMap((other, child) => pairs[child * count + other].leaves), cost: children.total(best) };
  }

  private load(set: readonly number[], labelling: Permutation): number {
    const { block, cost, states } = this;
    const size = set.length;
    for (let b = 0; b < size; b++) {
      const old = labelling[set[b]];
      for (let a = 0; a < size; a++) block[a * size + b] = cost[set[a] * states + old];
    }
    return size;
  }

  /** Most draws are easy: if no two rows want the same column, nothing can be cheaper. */
  private takeRowMinima(size: number): boolean {
    const { block, rowOf } = this;
    for (let b = 0; b < size; b++) rowOf[b] = -1;
    for (let a = 0; a < size; a++) {
      let cheapest = a;
      for (let b = 0; b < size; b++) if (block[a * size + b] < block[a * size + cheapest]) cheapest = b;
      if (rowOf[cheapest] >= 0) return false;
      rowOf[cheapest] = a;
    }
    return true;
  }

  /** Adds one row at a time. Column `size` is a spare, from which the path of each new row starts. */
  private augment(size: number): void {
    const { block, rowPrice, columnPrice, slack, rowOf, cameFrom, isReached } = this;
    for (let column = 0; column < size; column++) {
      rowPrice[column] = columnPrice[column] = 0;
      rowOf[column] = -1;
    }
    for (let added = 0; added < size; added++) {
      for (let column = 0; column <= size; column++) {
        slack[column] = Infinity;
        isReached[column] = 0;
      }
      let at = size;
      rowOf[at] = added;
      while (rowOf[at] >= 0) {
        isReached[at] = 1;
        const row = rowOf[at];
        let next = -1;
        let step = Infinity;
        for (let column = 0; column < size; column++) {
          if (isReached[column]) continue;
          const reduced = block[row * size + column] - rowPrice[row] - columnPrice[column];
          if (reduced < slack[column]) {
            slack[column] = reduced;
            cameFrom[column] = at;
          }
          if (slack[column] < step) {
            step = slack[column];
            next = column;
          }
        }
        if (next < 0) throw new Error("The costs of an assignment must be finite.");
        for (let column = 0; column <= size; column++) {
          if (isReached[column]) {
            rowPrice[rowOf[column]] += step;
            columnPrice[column] -= step;
          } else slack[column] -= step;
        }
        at = next;
      }
      for (; at !== size; at = cameFrom[at]) rowOf[at] = rowOf[cameFrom[at]];
    }
  }
}

/** The cheapest labelling of every draw, under the costs that `writeCosts` gives it. */
export function assignEach(
  shape: Shape,
  current: readonly Permutation[],
  writeCosts: (draw: number, cost: Float64Array) => void,
): Permutation[] {
  const assignment = new Assignment(shape);
  return current.map((permutation, draw) => {
    writeCosts(draw, assignment.cost);
    return assignment.solve(permutation);
  });
}
