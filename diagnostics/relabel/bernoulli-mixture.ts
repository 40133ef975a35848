/**
 * Puolamäki and Kaski (2009), Algorithms 1 to 3: every cluster of every draw is a row of 0s and 1s that marks its
 * members, and the rows are fitted with an equally weighted mixture of products of Bernoulli distributions.
 */
import { arrayOf, range } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { addByCluster, FITTED_DRAWS, fitMembership, inside, sumByCluster } from "./membership.js";
import { spread } from "./permutations.js";

const RANDOM_STARTS = 10;
const TRIAL_DRAWS = 100;
const TRIAL_CYCLES = 4;

export interface Partitions {
  readonly draws: number;
  readonly observations: number;
  /** Every label is below this. */
  readonly states: number;
  allocations(draw: number): Uint16Array;
}

export class BernoulliMixture {
  constructor(
    private readonly partitions: Partitions,
    private readonly groups: number,
    /** Algorithm 1 has a row of 0s for an empty cluster. Algorithm 2, for a varying count, has none. */
    private readonly hasEmptyRows: boolean,
  ) {}

  /** Gives the best of several starts, which a short trial picks, its full fit. */
  fit(random: Random, guess?: Float64Array): { beta: Float64Array; isSettled: boolean } {
    const { draws } = this.partitions;
    const [trial, fitted] = [spread(draws, TRIAL_DRAWS), spread(draws, FITTED_DRAWS)];
    const starts = [...(guess ? [guess] : []), ...arrayOf(RANDOM_STARTS, () => this.randomStart(random))];
    const best = starts
      .map((start) => fitMembership(start, (beta) => this.step(beta, trial).beta, TRIAL_CYCLES).beta)
      .map((beta) => this.step(beta, trial))
      .reduce((best, other) => (other.logLikelihood > best.logLikelihood + 1e-6 ? other : best));
    return fitMembership(best.beta, (beta) => this.step(beta, fitted).beta);
  }

  /** The function writes the log-likelihood of cluster l's row in group g to out[g × L + l]. */
  rowLikelihoods(beta: Float64Array): (draw: number, out: Float64Array) => void {
    const { groups, partitions } = this;
    // A row's likelihood is that of the empty row times the odds of its members.
    const logOdds = beta.map((value) => Math.log(inside(value) / (1 - inside(value))));
    const ofEmptyRow = new Float64Array(groups);
    for (let cell = 0; cell < beta.length; cell++) ofEmptyRow[cell % groups] += Math.log1p(-inside(beta[cell]));
    return (draw, out) => {
      sumByCluster(logOdds, partitions.allocations(draw), out);
      for (let cell = 0; cell < out.length; cell++) out[cell] += ofEmptyRow[Math.floor(cell / partitions.states)];
    };
  }

  /** Turns a draw's row likelihoods into each row's probability of each group, and returns their log total. */
  share(draw: number, rows: Float64Array): number {
    const { groups } = this;
    const { states, allocations } = this.partitions;
    const isRow = new Uint8Array(states).fill(Number(this.hasEmptyRows));
    if (!this.hasEmptyRows) for (const label of allocations(draw)) isRow[label] = 1;
    let logLikelihood = 0;
    for (let l = 0; l < states; l++) {
      let [largest, total] = [-Infinity, 0];
      for (let g = 0; g < groups; g++) largest = Math.max(largest, rows[g * states + l]);
      for (let g = 0; g < groups; g++) {
        rows[g * states + l] = Math.exp(rows[g * states + l] - largest);
        total += rows[g * states + l];
      }
      for (let g = 0; g < groups; g++) rows[g * states + l] *= isRow[l] / total;
      logLikelihood += isRow[l] * (largest + Math.log(total));
    }
    return logLikelihood;
  }

  /** One step of EM: the log-likelihood of β, and the next β. */
  step(beta: Float64Array, draws: readonly number[]): { beta: Float64Array; logLikelihood: number } {
    const { groups } = this;
    const { states, allocations } = this.partitions;
    const write = this.rowLikelihoods(beta);
    const [rows, counts, sizes] = [groups * states, beta.length, groups].map((length) => new Float64Array(length));
    let logLikelihood = 0;
    for (const draw of draws) {
      write(draw, rows);
      logLikelihood += this.share(draw, rows);
      addByCluster(rows, allocations(draw), counts);
      for (let cell = 0; cell < rows.length; cell++) sizes[Math.floor(cell / states)] += rows[cell];
    }
    return { logLikelihood, beta: counts.map((count, cell) => (count > 0 ? count / sizes[cell % groups] : 0)) };
  }

  /** The largest clusters of one draw, blurred. Groups beyond those start from clusters of other draws. */
  private randomStart(random: Random): Float64Array {
    const { draws, observations, allocations } = this.partitions;
    const labels = allocations(random.integer(draws));
    const sizes = new Map<number, number>();
    for (const label of labels) sizes.set(label, (sizes.get(label) ?? 0) + 1);
    const largest = [...sizes].sort((a, b) => b[1] - a[1]).map(([label]) => label);
    const beta = new Float64Array(observations * this.groups);
    for (const g of range(this.groups)) {
      const source = g < largest.length ? labels : allocations(random.integer(draws));
      const label = largest[g] ?? source[random.integer(observations)];
      for (let i = 0; i < observations; i++)
        beta[i * this.groups + g] = (source[i] === label ? 0.8 : 0) + 0.2 * random.uniform();
    }
    return beta;
  }
}
