/** The running product of what the forward pass divides out, as a mantissa and a power of two. */

let mantissa: f64 = 1;
let exponent: i64 = 0;

export function resetLikelihood(): void {
  mantissa = 1;
  exponent = 0;
}

/** `factor` must lie well inside the range of a double. */
@inline export function multiplyLikelihood(factor: f64): void {
  const bits = reinterpret<i64>(mantissa * factor);
  exponent += (bits >> 52) - 1023;
  mantissa = reinterpret<f64>((bits & 0x000fffffffffffff) | 0x3ff0000000000000);
}

export function logLikelihood(): f64 {
  return Math.log(mantissa) + <f64>exponent * Math.LN2;
}
