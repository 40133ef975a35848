/** Special functions, gathered from stdlib in one place. */
import digamma from "@stdlib/math-base-special-digamma";
import gammaln from "@stdlib/math-base-special-gammaln";

export const logGamma: (x: number) => number = gammaln;

/** From here on, a difference of two values of log Γ loses digits that matter. */
const HUGE = 1e6;

export function logBeta(a: number, b: number): number {
  const [least, most] = a < b ? [a, b] : [b, a];
  return most < HUGE ? gammaln(a) + gammaln(b) - gammaln(a + b) : gammaln(least) - logRisingFactorial(most, least);
}

/** Filled in as they are needed. Duration laws ask for the same few hundred in every sweep. */
const smallLogFactorials = new Float64Array(1024);

export function logFactorial(n: number): number {
  if (!(Number.isInteger(n) && n > 1 && n < smallLogFactorials.length)) return gammaln(n + 1);
  smallLogFactorials[n] ||= gammaln(n + 1);
  return smallLogFactorials[n];
}

export function logChoose(n: number, k: number): number {
  return logFactorial(n) - logFactorial(k) - logFactorial(n - k);
}

/** log Γ(a + n) − log Γ(a), which stays accurate when a is far larger than n. */
export function logRisingFactorial(a: number, n: number): number {
  if (a < HUGE) return gammaln(a + n) - gammaln(a);
  // The difference of two Stirling series; the next term is below 1e-20.
  return (a - 0.5) * Math.log1p(n / a) + n * (Math.log(a + n) - 1) - n / (12 * a * (a + n));
}

/** The derivative of `logRisingFactorial` in a. */
export function risingSlope(a: number, n: number): number {
  return a < HUGE ? digamma(a + n) - digamma(a) : Math.log1p(n / a) + n / a / (2 * (a + n));
}
