/** The probability of the next symbol after any history, averaged over draws of the seating. */
import { InputError } from "../../src/errors.js";
import { createRandom } from "../../src/random.js";
import { ContextTree, type History, type Place } from "./context-tree.js";
import { logDiscount, type SeatingDraw } from "./seating.js";

/** A fitted memoizer as plain data. */
export interface MemoizerData {
  readonly sequences: readonly (readonly number[])[];
  /** null where contexts have no limit. */
  readonly order: number | null;
  readonly draws: readonly SeatingDraw[];
  /** Of the tables that are split when a context ends within a collapsed run. */
  readonly seed: number;
}

/** A product of thousands of discounts underflows, but no symbol is impossible. */
const LEAST_PROBABILITY = 1e-300;
const MAX_CACHED_NUMBERS = 4_000_000;

export class Predictive {
  /** Per draw and dish: where its tables begin in `sizes`, and its customers. */
  private readonly counts: readonly { readonly first: Int32Array; readonly customers: Int32Array }[];
  private readonly cache = new Map<number, Float64Array>();
  private readonly random;
  private readonly firstState: Uint32Array;

  constructor(
    readonly data: MemoizerData,
    symbols: number,
    private readonly tree = new ContextTree(data.sequences, symbols, data.order ?? Infinity),
  ) {
    this.random = createRandom(data.seed);
    this.firstState = this.random.save();
    this.counts = data.draws.map(({ tables, sizes }) => {
      const [first, customers] = [new Int32Array(tables.length + 1), new Int32Array(tables.length)];
      for (let dish = 0; dish < tables.length; dish++) first[dish + 1] = first[dish] + tables[dish];
      if (tables.length !== tree.nodeOf.length || first[tables.length] !== sizes.length)
        throw new InputError("The memoizer's tables do not fit its sequences.");
      for (let dish = 0; dish < tables.length; dish++)
        for (let table = first[dish]; table < first[dish + 1]; table++) customers[dish] += sizes[table];
      return { first, customers };
    });
  }

  /** log q(symbol | history) for each symbol. Callers share the array, and must not change it. */
  logProbabilities(history: History): Float64Array {
    const place = this.tree.locate(history);
    const key = place.depth * this.tree.parent.length + place.node;
    let result = this.cache.get(key);
    if (!result) {
      if (this.cache.size * this.tree.symbols > MAX_CACHED_NUMBERS) this.cache.clear();
      result = this.average(place);
      this.cache.set(key, result);
    }
    return result;
  }

  /** Each restaurant keeps some of the probability for its own dishes, and passes the rest to its parent. */
  private average(place: Place): Float64Array {
    const { tree } = this;
    const totals = new Float64Array(tree.symbols);
    // The same history always gets the same splits, so that q is one fixed function.
    if (place.depth < tree.depth[place.node]) this.random.restore(this.firstState);
    let uniform = 0;
    for (const [draw, { discounts, tables }] of this.data.draws.entries()) {
      let share = 1 / this.counts.length;
      for (let { node, depth } = place; node >= 0; depth = tree.depthAbove(node), node = tree.parent[node]) {
        const dishes = tree.dishesOf[node];
        const d = Math.exp(logDiscount(discounts, tree.depthAbove(node), depth));
        const customers = dishes.map((dish) =>
          depth < tree.depth[node] ? this.split(draw, dish, depth, d) : this.counts[draw].customers[dish],
        );
        const all = customers.reduce((total, count) => total + count, 0);
        if (all === 0) continue;
        let passed = 0;
        for (const [at, dish] of dishes.entries()) {
          totals[tree.symbolOf[dish]] += (share * (customers[at] - d * tables[dish])) / all;
          passed += (d * tables[dish]) / all;
        }
        share *= passed;
      }
      uniform += share / tree.symbols;
    }
    return totals.map((total) => Math.log(Math.max(LEAST_PROBABILITY, total + uniform)));
  }

  /**
   * The customers of a dish in the restaurant at `depth` within a collapsed run, whose own discount is `upper`. Each
   * table below splits by a Pitman-Yor process with discount `lower` and concentration -upper × lower.
   */
  private split(draw: number, dish: number, depth: number, upper: number): number {
    const { discounts, sizes } = this.data.draws[draw];
    const { first } = this.counts[draw];
    const lower = Math.exp(logDiscount(discounts, depth, this.tree.depth[this.tree.nodeOf[dish]]));
    let total = 0;
    for (let table = first[dish]; table < first[dish + 1]; table++) {
      let parts = 1;
      for (let seated = 1; seated < sizes[table]; seated++)
        if (this.random.uniform() * (seated - upper * lower) < lower * (parts - upper)) parts++;
      total += parts;
    }
    return total;
  }
}
