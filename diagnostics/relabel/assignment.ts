/**
 * The assignment problem that every method solves once per draw, by the Hungarian algorithm in its O(K³) form with
 * shortest augmenting paths (Kuhn 1955; Jonker and Volgenant 1987). It is a hot loop, so it keeps its buffers.
 */
import type { Permutation, Switched } from "./method.js";

/** A gain this small is rounding, and must not keep an iteration going. */
const TIE = 1e-9;

export class Assignment {
  /** cost[j × K + l] is the cost of renaming old state l as j. The caller fills it with finite numbers. */
  readonly cost: Float64Array;
  private readonly states: number;
  private readonly sets: Switched["exchangeable"];
  private readonly rowPrice: Float64Array;
  private readonly columnPrice: Float64Array;
  private readonly slack: Float64Array;
  private readonly rowOf: Int32Array;
  private readonly cameFrom: Int32Array;
  private readonly isReached: Uint8Array;
  private readonly detour: Float64Array;

  constructor({ states, exchangeable }: Pick<Switched, "states" | "exchangeable">) {
    this.states = states;
    this.sets = exchangeable;
    this.cost = new Float64Array(states * states);
    this.detour = new Float64Array(states * states);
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

  /** The cheapest permutation. It is `current` itself unless another is strictly better. */
  solve(current?: Permutation): Permutation {
    const best = new Array<number>(this.states);
    for (const set of this.sets) if (!this.takeRowMinima(set, best)) this.augment(set, best);
    return current && this.total(current) <= this.total(best) + TIE ? current : best;
  }

  /**
   * For each state, the least extra cost of a labelling that fills it otherwise than the cheapest one, `best`, does.
   * That is the shortest cycle of exchanges through the state, which Floyd and Warshall's recursion finds.
   */
  margins(best: Permutation): number[] {
    const { cost, detour, states } = this;
    const margins = new Array<number>(states);
    for (const set of this.sets) {
      const size = set.length;
      for (let a = 0; a < size; a++) {
        const row = set[a] * states;
        for (let b = 0; b < size; b++)
          detour[a * size + b] = a === b ? Infinity : cost[row + best[set[b]]] - cost[row + best[set[a]]];
      }
      for (let via = 0; via < size; via++)
        for (let a = 0; a < size; a++) {
          if (a === via) continue;
          const first = detour[a * size + via];
          for (let b = 0; b < size; b++)
            if (b !== via && first + detour[via * size + b] < detour[a * size + b])
              detour[a * size + b] = first + detour[via * size + b];
        }
      for (let a = 0; a < size; a++) margins[set[a]] = Math.max(0, detour[a * size + a]);
    }
    return margins;
  }

  /** Most draws are easy: if no two states want the same old one, nothing can be cheaper. */
  private takeRowMinima(set: readonly number[], best: number[]): boolean {
    const { cost, isReached, states } = this;
    for (let a = 0; a < set.length; a++) isReached[a] = 0;
    for (let a = 0; a < set.length; a++) {
      const row = set[a] * states;
      let cheapest = 0;
      for (let b = 1; b < set.length; b++) if (cost[row + set[b]] < cost[row + set[cheapest]]) cheapest = b;
      if (isReached[cheapest]) return false;
      isReached[cheapest] = 1;
      best[set[a]] = set[cheapest];
    }
    return true;
  }

  /** Adds one row at a time. Column `size` is a spare, from which the path of each new row starts. */
  private augment(set: readonly number[], best: number[]): void {
    const { cost, states, rowPrice, columnPrice, slack, rowOf, cameFrom, isReached } = this;
    const size = set.length;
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
          const reduced = cost[set[row] * states + set[column]] - rowPrice[row] - columnPrice[column];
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
    for (let column = 0; column < size; column++) best[set[rowOf[column]]] = set[column];
  }
}
