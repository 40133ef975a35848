/** The Gibbs sampler of a hierarchy of Pitman-Yor restaurants whose concentrations are all 0 (Teh 2006). */
import { sliceStep } from "../../samplers/slice/slice-step.js";
import { logGamma } from "../../src/numerics/special.js";
import type { Random } from "../../src/random.js";
import type { ContextTree } from "./context-tree.js";

/** One state of the sampler, as plain data. */
export interface SeatingDraw {
  /** By depth. The last one serves all that are deeper. */
  readonly discounts: readonly number[];
  /** Per dish: how many tables serve it. */
  readonly tables: ArrayLike<number>;
  /** The customers at each table, dish after dish. */
  readonly sizes: ArrayLike<number>;
}

/** The discount of a collapsed run of contexts is the product of those at the depths after `above`, up to `depth`. */
export function logDiscount(discounts: readonly number[], above: number, depth: number): number {
  const last = discounts.length - 1;
  let total = Math.max(0, depth - Math.max(above, last - 1)) * Math.log(discounts[last]);
  for (let level = above + 1; level <= depth && level < last; level++) total += Math.log(discounts[level]);
  return total;
}

export class Seating {
  /** Per dish: the customers at each of its tables, and in all. */
  private readonly sizes: number[][];
  private readonly customers: Int32Array;
  /** Per node. */
  private readonly nodeCustomers: Int32Array;
  private readonly nodeTables: Int32Array;
  private readonly discount: Float64Array;
  /** The dishes from an observation up to the root, and the probability of their symbol at the parent of each. */
  private readonly lineage: number[] = [];
  private readonly inherited: number[] = [];

  constructor(
    private readonly tree: ContextTree,
    private readonly discounts: number[],
    private readonly random: Random,
  ) {
    this.sizes = tree.nodeOf.map(() => []);
    this.customers = new Int32Array(tree.nodeOf.length);
    this.nodeCustomers = new Int32Array(tree.parent.length);
    this.nodeTables = new Int32Array(tree.parent.length);
    this.discount = new Float64Array(tree.parent.length);
    this.spreadDiscounts();
    for (const dish of tree.observations) this.add(dish);
  }

  /** Reseats every observation. */
  sweep(): void {
    for (const dish of this.tree.observations) {
      this.remove(dish);
      this.add(dish);
    }
  }

  /** Redraws each discount given the tables, under a uniform prior. */
  updateDiscounts(): void {
    const { discounts } = this;
    const edges = this.edgeStatistics();
    for (let level = 0; level < discounts.length; level++) {
      const logDensity = (value: number): number => {
        if (!(value > 0 && value < 1)) return -Infinity;
        const trial = discounts.with(level, value);
        let total = 0;
        for (const { above, depth, extraTables, tablesOfSize } of edges) {
          const logD = logDiscount(trial, above, depth);
          const d = Math.exp(logD);
          total += extraTables * logD;
          for (const [size, count] of tablesOfSize) total += count * (logGamma(size - d) - logGamma(1 - d));
        }
        return total;
      };
      discounts[level] = sliceStep(discounts[level], logDensity, 0.2, this.random);
    }
    this.spreadDiscounts();
  }

  draw(): SeatingDraw {
    const tables = Int32Array.from(this.sizes, ({ length }) => length);
    return { discounts: [...this.discounts], tables, sizes: Int32Array.from(this.sizes.flat()) };
  }

  private spreadDiscounts(): void {
    const { tree, discount } = this;
    for (let node = 0; node < discount.length; node++)
      discount[node] = Math.exp(logDiscount(this.discounts, tree.depthAbove(node), tree.depth[node]));
  }

  /** All that the discounts' conditionals need, pooled over the restaurants that share a discount. */
  private edgeStatistics(): EdgeStatistics[] {
    const { tree } = this;
    const pools = new Map<number, EdgeStatistics>();
    for (let node = 0; node < tree.parent.length; node++) {
      if (this.nodeCustomers[node] < 2) continue;
      const above = Math.min(tree.depthAbove(node), this.discounts.length - 2);
      const depth = above + tree.depth[node] - tree.depthAbove(node);
      const key = depth * this.discounts.length + above + 1;
      const pool = pools.get(key) ?? { above, depth, extraTables: 0, tablesOfSize: new Map() };
      pools.set(key, pool);
      pool.extraTables += this.nodeTables[node] - 1;
      for (const dish of tree.dishesOf[node])
        for (const size of this.sizes[dish])
          if (size > 1) pool.tablesOfSize.set(size, (pool.tablesOfSize.get(size) ?? 0) + 1);
    }
    return [...pools.values()];
  }

  /** A table that empties takes a customer from the parent. */
  private remove(first: number): void {
    for (let dish = first; dish >= 0; dish = this.tree.above[dish]) {
      const sizes = this.sizes[dish];
      let table = 0;
      if (sizes.length > 1)
        for (let seat = this.random.integer(this.customers[dish]); seat >= sizes[table]; table++) seat -= sizes[table];
      this.customers[dish]--;
      this.nodeCustomers[this.tree.nodeOf[dish]]--;
      if (--sizes[table] > 0) return;
      sizes[table] = sizes[sizes.length - 1];
      sizes.pop();
      this.nodeTables[this.tree.nodeOf[dish]]--;
    }
  }

  /** A table that opens sends a customer to the parent. */
  private add(first: number): void {
    const { tree, lineage, inherited, customers, nodeCustomers, nodeTables, discount } = this;
    let height = 0;
    for (let dish = first; dish >= 0; dish = tree.above[dish]) lineage[height++] = dish;
    while (inherited.length < height) inherited.push(0);
    for (let at = height - 1, probability = 1 / tree.symbols; at >= 0; at--) {
      inherited[at] = probability;
      const dish = lineage[at];
      const node = tree.nodeOf[dish];
      if (nodeCustomers[node] === 0) continue;
      const own = customers[dish] - discount[node] * this.sizes[dish].length;
      probability = (own + discount[node] * nodeTables[node] * probability) / nodeCustomers[node];
    }

    for (let at = 0; at < height; at++) {
      const dish = lineage[at];
      const node = tree.nodeOf[dish];
      const sizes = this.sizes[dish];
      const d = discount[node];
      const joining = customers[dish] - d * sizes.length;
      customers[dish]++;
      nodeCustomers[node]++;
      let rest = sizes.length === 0 ? 0 : this.random.uniform() * (joining + d * nodeTables[node] * inherited[at]);
      if (rest < joining) {
        let table = 0;
        for (; table < sizes.length - 1 && rest >= sizes[table] - d; table++) rest -= sizes[table] - d;
        sizes[table]++;
        return;
      }
      sizes.push(1);
      nodeTables[node]++;
    }
  }
}

interface EdgeStatistics {
  readonly above: number;
  readonly depth: number;
  /** The tables of each restaurant after its first. */
  extraTables: number;
  readonly tablesOfSize: Map<number, number>;
}
