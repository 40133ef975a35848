/** The classic potential scale reduction factor (Gelman and Rubin 1992; corrected by Brooks and Gelman 1998). */
import { fQuantile } from "./beta-quantile.js";
import { type Chains, centre, covariance, ifDefined, mean, pool, unpool, variance } from "./chains.js";

export interface GelmanRubin {
  readonly psrf: number;
  /** Its 97.5% quantile. */
  readonly psrfUpper: number;
}

/** Uses every draw, where the paper drops the first half as burn-in. It needs two chains. */
export function gelmanRubin(chains: Chains): GelmanRubin | null {
  return ifDefined(chains, (equal) => {
    const [m, n] = [equal.length, equal[0].length];
    if (m < 2) return null;
    const centred = unpool(centre(pool(equal)).values, n);
    const [means, variances] = [centred.map(mean), centred.map(variance)];
    const within = mean(variances);
    const between = variance(means);
    const [withinWeight, betweenWeight] = [1 - 1 / n, 1 + 1 / m];
    const pooled = withinWeight * within + betweenWeight * between;

    const withinVariance = variance(variances) / m;
    const squaredMeans = means.map((value) => value ** 2);
    const pooledVariance =
      withinWeight ** 2 * withinVariance +
      (2 * (betweenWeight * between) ** 2) / (m - 1) +
      (2 * withinWeight * betweenWeight * covariance(variances, squaredMeans)) / m;
    // (d + 3) / (d + 1), in a form that allows infinite degrees of freedom d.
    const correction = 1 + 2 / ((2 * pooled ** 2) / pooledVariance + 1);
    const factor = (ratio: number): number =>
      Math.sqrt(correction * (withinWeight + (ratio * betweenWeight * between) / within));
    const upper = fQuantile(0.975, m - 1, (2 * within ** 2) / withinVariance);
    return Number.isFinite(factor(upper)) ? { psrf: factor(1), psrfUpper: factor(upper) } : null;
  });
}
