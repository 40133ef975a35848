/** Special functions, gathered from stdlib in one place. */
import gammaln from "@stdlib/math-base-special-gammaln";

export const logGamma: (x: number) => number = gammaln;

export function logBeta(a: number, b: number): number {
  return gammaln(a) + gammaln(b) - gammaln(a + b);
}

export function logFactorial(n: number): number {
  return gammaln(n + 1);
}

export function logChoose(n: number, k: number): number {
  return logFactorial(n) - logFactorial(k) - logFactorial(n - k);
}

/** log Γ(a + n) − log Γ(a) for a whole n, which stays accurate when a is far larger than n. */
export function logRisingFactorial(a: number, n: number): number {
  if (a < 1e6) return gammaln(a + n) - gammaln(a);
  // The difference of two Stirling series; the next term is below 1e-20.
  return (a - 0.5) * Math.log1p(n / a) + n * (Math.log(a + n) - 1) - n / (12 * a * (a + n));
}
