/** Beta and F quantiles. Those of stdlib import a logger that needs Node, so they cannot be bundled for a browser. */
import incompleteBeta from "@stdlib/math-base-special-betainc";

/** By bisection, to within 1e-21. NaN unless both shapes are positive. */
export function betaQuantile(probability: number, a: number, b: number): number {
  if (!(a > 0 && b > 0)) return NaN;
  let quantile = 0.5;
  for (let step = 0.25; step > 1e-21; step /= 2)
    quantile += incompleteBeta(quantile, a, b) < probability ? step : -step;
  return quantile;
}

/** Infinite degrees of freedom in the denominator are taken as 1e8. */
export function fQuantile(probability: number, numerator: number, denominator: number): number {
  const freedom = Math.min(denominator, 1e8);
  const share = betaQuantile(probability, numerator / 2, freedom / 2);
  return (freedom * share) / (numerator * (1 - share));
}
