/** The spectral density at frequency zero, and the effective sample size that follows from it. */
import { sum } from "../src/numerics/arrays.js";
import { autocovariance } from "./autocovariance.js";
import { type Chains, centre, ifDefined, isConstant, variance } from "./chains.js";

/** n times the variance of a chain's mean, from a Yule-Walker autoregression whose order AIC chooses. */
export function spectrumAtZero(chain: Float64Array): number {
  if (isConstant(chain)) return 0;
  const n = chain.length;
  const covarianceAt = autocovariance([chain]);
  const covariances = [covarianceAt(0)];
  let coefficients: number[] = [];
  let noise = covariances[0];
  let best = { criterion: n * Math.log(noise), coefficients, noise };
  // The Levinson-Durbin recursion.
  for (let order = 1; order <= Math.min(n - 2, 10 * Math.log10(n)); order++) {
    covariances.push(covarianceAt(order));
    const predicted = sum(coefficients.map((coefficient, index) => coefficient * covariances[order - 1 - index]));
    const partial = (covariances[order] - predicted) / noise;
    coefficients = [...coefficients.map((value, index, old) => value - partial * old[order - 2 - index]), partial];
    noise *= 1 - partial ** 2;
    const criterion = n * Math.log(noise) + 2 * order;
    if (criterion < best.criterion) best = { criterion, coefficients, noise };
  }
  return (best.noise * n) / (n - best.coefficients.length - 1) / (1 - sum(best.coefficients)) ** 2;
}

/** The sum of each chain's own effective size, as in coda. It cannot see that chains disagree. */
export function essSpectral(chains: Chains): number | null {
  const ofChain = (chain: Float64Array): number => {
    const { values } = centre(chain);
    return isConstant(values) ? 0 : (values.length * variance(values)) / spectrumAtZero(values);
  };
  return ifDefined(chains, (equal) => sum(equal.map(ofChain)));
}
