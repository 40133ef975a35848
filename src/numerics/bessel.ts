/** The modified Bessel function I₀, scaled by exp(−x) so that it neither overflows nor swamps what it is added to. */

/** From here on, the terms of the asymptotic series fall below the precision of a double before they grow again. */
const ASYMPTOTIC = 25;

/**
 * The sum of a series for I₀(x) without its first term, which is 1, or that of each term times its index. It is the
 * power series for a small x, and for a large one that of I₀(x) exp(−x) √(2πx) (Abramowitz and Stegun 1964, 9.7.1).
 */
function series(x: number, isWeighted: boolean): number {
  let total = 0;
  for (let k = 1, term = 1; term > 1e-16 * total; k++) {
    term *= x < ASYMPTOTIC ? (x * x) / (4 * k * k) : (2 * k - 1) ** 2 / (8 * k * x);
    total += isWeighted ? k * term : term;
  }
  return total;
}

/** log I₀(x) − x, or NaN if x is negative. */
export function logScaledBessel(x: number): number {
  if (!(x >= 0)) return Number.NaN;
  return Math.log1p(series(x, false)) - (x < ASYMPTOTIC ? x : 0.5 * (Math.log(2 * Math.PI) + Math.log(x)));
}

/** The derivative of `logScaledBessel`, which is I₁(x) / I₀(x) − 1. */
export function scaledBesselSlope(x: number): number {
  if (!(x > 0)) return x === 0 ? -1 : Number.NaN;
  const meanIndex = series(x, true) / (1 + series(x, false));
  return x < ASYMPTOTIC ? (2 * meanIndex) / x - 1 : -(0.5 + meanIndex) / x;
}
