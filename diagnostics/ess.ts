/** Bulk and tail effective sample sizes (Vehtari, Gelman, Simpson, Carpenter and Bürkner 2021). */
import { autocovariance } from "./autocovariance.js";
import { type Chains, halves, ifDefined, mean, variance } from "./chains.js";
import { normalScores, quantileOfSorted, type Ranked, rank } from "./ranks.js";

/** How many independent draws would locate the centre of the distribution as well. */
export function essBulk(chains: Chains): number | null {
  return ifDefined(chains, (equal) => splitEss(normalScores(rank(equal)), equal[0].length));
}

/** The smaller of the effective sample sizes of the 5% and 95% quantiles. */
export function essTail(chains: Chains): number | null {
  return ifDefined(chains, (equal) => essTailOfRanked(rank(equal)));
}

export function essTailOfRanked(ranked: Ranked): number {
  return Math.min(essQuantileOfRanked(ranked, 0.05), essQuantileOfRanked(ranked, 0.95));
}

/** Counts the draws at or below the quantile; if that is all of them, then (unlike the paper) those below it. */
export function essQuantileOfRanked({ order, sorted, length }: Ranked, probability: number): number {
  const quantile = quantileOfSorted(sorted, probability);
  const greatest = sorted[sorted.length - 1];
  const indicators = new Float64Array(sorted.length);
  for (let place = 0; sorted[place] <= quantile && sorted[place] < greatest; place++) indicators[order[place]] = 1;
  return splitEss(indicators, length);
}

/** The effective sample size of the mean of pooled chains, by Geyer's (1992) initial monotone sequence. */
export function splitEss(values: Float64Array, chainLength: number): number {
  const parts = halves(values, chainLength);
  const length = parts[0].length;
  const covarianceAt = autocovariance(parts);
  const spread = covarianceAt(0);
  const within = (spread * length) / (length - 1);
  const marginal = spread + variance(parts.map(mean));
  if (!(marginal > 0)) return NaN;
  const correlation = (lag: number): number => (lag === 0 ? 1 : 1 - (within - covarianceAt(lag)) / marginal);

  let time = -1;
  for (let lag = 0, ceiling = Infinity; ; lag += 2) {
    const even = correlation(lag);
    const pair = even + correlation(lag + 1);
    if (pair <= 0 || lag >= length - 5) {
      // Half of one more term steadies the estimate for antithetic chains.
      time += pair >= 0 ? even : Math.max(even, 0);
      break;
    }
    ceiling = Math.min(ceiling, pair);
    time += 2 * ceiling;
  }
  const count = parts.length * length;
  return count / Math.max(time, 1 / Math.log10(count));
}
