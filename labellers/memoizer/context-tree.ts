/**
 * The contexts of a sequence memoizer, read from the latest symbol backwards. A run of contexts that does not branch
 * is one node, so there are at most two nodes for each symbol (Wood et al. 2009).
 */

/** A sequence's symbols so far, the latest first. Those that branch from one past share it. */
export type History = { readonly symbol: number; readonly before: History } | undefined;

/** The longest known context that ends a history. It lies on the edge into `node`, or at the node itself. */
export interface Place {
  readonly node: number;
  readonly depth: number;
}

export class ContextTree {
  /** Per node. The root is node 0, and has the parent -1. */
  readonly parent = [-1];
  readonly depth = [0];
  /** A dish is a symbol that a node's restaurant serves. */
  readonly dishesOf: number[][];
  readonly nodeOf: number[] = [];
  readonly symbolOf: number[] = [];
  /** Per dish: the same symbol at the node's parent, or -1. */
  readonly above: number[] = [];
  /** The dish of each symbol of the sequences. */
  readonly observations: number[] = [];
  private readonly text: readonly number[];
  /** Per node: where in `text` its context ends. */
  private readonly endOf = [0];
  private readonly children = new Map<number, number>();

  /** No context has more than `order` symbols. */
  constructor(
    sequences: readonly (readonly number[])[],
    readonly symbols: number,
    order = Infinity,
  ) {
    this.text = sequences.flat();
    const contexts: number[] = [];
    for (const sequence of sequences) {
      let history: History;
      for (const [t, symbol] of sequence.entries()) {
        contexts.push(this.insert(history, Math.min(t, order), contexts.length));
        history = { symbol, before: history };
      }
    }

    this.dishesOf = this.parent.map(() => []);
    const dishes = new Map<number, number>();
    for (const [position, context] of contexts.entries()) {
      const symbol = this.text[position];
      for (let node = context, below = -1; node >= 0; node = this.parent[node]) {
        const known = dishes.get(node * symbols + symbol);
        const dish = known ?? this.nodeOf.length;
        if (below < 0) this.observations.push(dish);
        else this.above[below] = dish;
        if (known !== undefined) break;
        dishes.set(node * symbols + symbol, dish);
        this.dishesOf[node].push(dish);
        this.nodeOf.push(node);
        this.symbolOf.push(symbol);
        this.above.push(-1);
        below = dish;
      }
    }
  }

  locate(history: History, limit = Infinity): Place {
    let [node, depth] = [0, 0];
    for (let rest = history; rest && depth < limit; rest = rest.before, depth++) {
      if (depth === this.depth[node]) {
        const child = this.children.get(node * this.symbols + rest.symbol);
        if (child === undefined) break;
        node = child;
      } else if (this.symbolAt(node, depth) !== rest.symbol) break;
    }
    return { node, depth };
  }

  /** The depth of a node's parent, which is -1 for the root. */
  depthAbove(node: number): number {
    return node === 0 ? -1 : this.depth[this.parent[node]];
  }

  /** The node of the last `length` symbols of a history that ends at `end`. */
  private insert(history: History, length: number, end: number): number {
    let { node, depth } = this.locate(history, length);
    if (depth < this.depth[node]) {
      const fork = this.addNode(this.parent[node], depth, end);
      this.attach(node, fork);
      node = fork;
    }
    return depth === length ? node : this.addNode(node, length, end);
  }

  private addNode(parent: number, depth: number, end: number): number {
    this.depth.push(depth);
    this.attach(this.endOf.push(end) - 1, parent);
    return this.depth.length - 1;
  }

  private attach(node: number, parent: number): void {
    this.parent[node] = parent;
    this.children.set(parent * this.symbols + this.symbolAt(node, this.depth[parent]), node);
  }

  private symbolAt(node: number, depth: number): number {
    return this.text[this.endOf[node] - 1 - depth];
  }
}
