/**
 * Mixed moments of functions that add along a path: the generalised forward-backward algorithm of Azuma and
 * Matsumoto. They carry raw moments, which cancel on long paths. Here each vertex carries moments about its own mean.
 */
import { type Arc, type ArcScore, type Lattice, logForward, logWeightOf } from "./lattice.js";

/** A function F of the path, and the highest power of it that is wanted. */
export interface Term<A> {
  readonly score: ArcScore<A>;
  readonly order: number;
}

/** Tables of E[∏ F_k^n_k] for all n_k up to the orders, with the first exponent changing fastest. */
class MomentTable {
  readonly size: number;
  readonly strides: number[] = [];

  constructor(private readonly orders: readonly number[]) {
    this.size = 1;
    for (const order of orders) {
      this.strides.push(this.size);
      this.size *= order + 1;
    }
  }

  indexOf(powers: readonly number[]): number {
    return powers.reduce((index, power, k) => index + power * this.strides[k], 0);
  }

  /** Turns moments of F_k into moments of F_k + by. The binomial sums arise as in Pascal's triangle. */
  shift(table: Float64Array, k: number, by: number): void {
    const stride = this.strides[k];
    const span = stride * (this.orders[k] + 1);
    for (let block = 0; block < this.size; block += span)
      for (let lowest = block + stride; lowest < block + span; lowest += stride)
        for (let cell = block + span - 1; cell >= lowest; cell--) table[cell] += by * table[cell - stride];
  }

  /** For each entry m, ∏ C(order_k, m_k). */
  binomials(): Float64Array {
    return Float64Array.from({ length: this.size }, (_, cell) =>
      this.orders.reduce((product, order, k) => {
        const power = Math.floor(cell / this.strides[k]) % (order + 1);
        for (let i = 1; i <= power; i++) product = (product * (order - i + 1)) / i;
        return product;
      }, 1),
    );
  }
}

/** A path has probability proportional to its weight. The methods need a finite `logPartition`. */
export class PathMoments<A extends Arc> {
  /** The log of the summed weight of all paths. */
  readonly logPartition: number;
  /** E[F_k]. */
  readonly mean: number[];
  private readonly table: MomentTable;
  private readonly logAlpha: Float64Array;
  /** Per vertex, over the paths that reach it: the mean of each F_k so far, and the moments about those means. */
  private readonly means: Float64Array;
  private readonly moments: Float64Array;
  private readonly scratch: Float64Array;

  constructor(
    private readonly lattice: Lattice<A>,
    private readonly terms: readonly Term<A>[],
    private readonly logWeight: ArcScore<A> = logWeightOf,
  ) {
    this.table = new MomentTable(terms.map(({ order }) => order));
    this.logAlpha = logForward(lattice, logWeight);
    this.logPartition = this.logAlpha[lattice.vertices - 1];
    this.means = new Float64Array(lattice.vertices * terms.length);
    this.moments = new Float64Array(lattice.vertices * this.table.size);
    this.scratch = new Float64Array(this.table.size);
    this.forward();
    // The first moments are what rounding has left out of the running means.
    const last = this.moments.subarray(-this.table.size);
    this.mean = terms.map(({ order }, k) => {
      const residual = order > 0 ? last[this.table.strides[k]] : 0;
      this.table.shift(last, k, -residual);
      return this.means[(lattice.vertices - 1) * terms.length + k] + residual;
    });
  }

  /** E[∏ (F_k - E F_k)^powers[k]]. */
  central(powers: readonly number[]): number {
    return this.moments[(this.lattice.vertices - 1) * this.table.size + this.table.indexOf(powers)];
  }

  /** E[∏ F_k^powers[k]]. */
  raw(powers: readonly number[]): number {
    const last = this.moments.slice(-this.table.size);
    for (const [k, mean] of this.mean.entries()) this.table.shift(last, k, mean);
    return last[this.table.indexOf(powers)];
  }

  /**
   * Hands `visit` each possible arc with E[1(the path takes it) ∏ (F_k - E F_k)^order_k]. With no terms that is the
   * arc's probability. With one of order 1, summing a feature over the arcs gives its covariance with F.
   */
  backward(visit: (arc: A, moment: number) => void): void {
    const { lattice, moments, scratch } = this;
    const { size } = this.table;
    const binomials = this.table.binomials();
    // Per vertex: the moments of the rest of the path, times the probability of passing through the vertex.
    const beta = new Float64Array(moments.length);
    let vertex = lattice.vertices - 1;
    beta[vertex * size] = 1;
    const handBack = (arc: A): void => {
      const share = this.share(arc, vertex);
      if (share === 0) return;
      this.carry(beta, vertex, arc, vertex);
      let moment = 0;
      for (let m = 0; m < size; m++) {
        beta[arc.from * size + m] += share * scratch[m];
        moment += binomials[m] * moments[arc.from * size + m] * scratch[size - 1 - m];
      }
      visit(arc, share * moment);
    };
    for (; vertex > 0; vertex--) if (beta[vertex * size] > 0) lattice.arcsInto(vertex, handBack);
  }

  private forward(): void {
    const { lattice, terms, means, moments, scratch } = this;
    const [count, { size }] = [terms.length, this.table];
    let vertex = 1;
    const addMeans = (arc: A): void => {
      const share = this.share(arc, vertex);
      if (share === 0) return;
      moments[vertex * size] += share;
      for (let k = 0; k < count; k++)
        means[vertex * count + k] += share * (means[arc.from * count + k] + terms[k].score(arc));
    };
    const addMoments = (arc: A): void => {
      const share = this.share(arc, vertex);
      if (share === 0) return;
      this.carry(moments, arc.from, arc, vertex);
      for (let m = 1; m < size; m++) moments[vertex * size + m] += share * scratch[m];
    };
    moments[0] = 1;
    for (; vertex < lattice.vertices; vertex++) {
      if (this.logAlpha[vertex] === -Infinity) continue;
      if (count > 0) {
        lattice.arcsInto(vertex, addMeans);
        // The shares miss 1 by a rounding error, which would otherwise multiply the whole mean at every step.
        for (let k = 0; k < count; k++) means[vertex * count + k] /= moments[vertex * size];
        // The first moment about the mean is 0, so a table of two entries is already complete.
        if (size > 2) lattice.arcsInto(vertex, addMoments);
      }
      moments[vertex * size] = 1;
    }
  }

  /** The probability that a path which reaches `to` came by this arc. */
  private share(arc: A, to: number): number {
    return Math.exp(this.logAlpha[arc.from] + this.logWeight(arc) - this.logAlpha[to]);
  }

  /** Writes a vertex's table to `scratch`, moved along the arc. These moves add up to F_k - E F_k on every path. */
  private carry(tables: Float64Array, vertex: number, arc: A, to: number): void {
    const { terms, means, scratch, table } = this;
    const count = terms.length;
    for (let m = 0; m < table.size; m++) scratch[m] = tables[vertex * table.size + m];
    for (let k = 0; k < count; k++)
      table.shift(scratch, k, means[arc.from * count + k] - means[to * count + k] + terms[k].score(arc));
  }
}

/** -E[log P(path)], in nats. */
export function pathEntropy<A extends Arc>(lattice: Lattice<A>): number {
  const { logPartition, mean } = new PathMoments(lattice, [{ score: logWeightOf, order: 1 }]);
  return Math.max(0, logPartition - mean[0]);
}
