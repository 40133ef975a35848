/** Arithmetic on numbers that are kept as logarithms. */

export const LOG_SQRT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

export function logSumExp(values: ArrayLike<number>): number {
  let largest = -Infinity;
  for (let index = 0; index < values.length; index++) largest = Math.max(largest, values[index]);
  if (!Number.isFinite(largest)) return largest;
  let total = 0;
  for (let index = 0; index < values.length; index++) total += Math.exp(values[index] - largest);
  return largest + Math.log(total);
}

export function logAddExp(a: number, b: number): number {
  const larger = Math.max(a, b);
  return Number.isFinite(larger) ? larger + Math.log1p(Math.exp(-Math.abs(a - b))) : larger;
}

/** Shifts log weights so that their exponentials sum to 1. */
export function normaliseLogs(logWeights: readonly number[]): number[] {
  const logTotal = logSumExp(logWeights);
  return logWeights.map((logWeight) => logWeight - logTotal);
}

/** count × logValue, where 0 × log 0 is 0. */
export function timesLog(count: number, logValue: number): number {
  return count === 0 ? 0 : count * logValue;
}

/** log(1 / (1 + exp(-x))). */
export function logLogistic(x: number): number {
  return -logAddExp(0, -x);
}

/** A positive number is kept between the exponentials of minus and plus this. */
export const LOG_BOUND = 690;

/** exp(x), kept a positive finite double, for variates whose logarithm has a wider range than a double can hold. */
export function boundedExp(x: number): number {
  return Math.exp(Math.min(LOG_BOUND, Math.max(-LOG_BOUND, x)));
}

/** Of a bounded variate, of its square root, and the logit of the last double below 1, where a beta variate stops. */
const CLAMPS = [LOG_BOUND, LOG_BOUND / 2, 53 * Math.LN2];

/** Whether an unconstrained coordinate is that of a variate that was clamped to the range of a double. */
export function isOnClamp(position: number): boolean {
  return CLAMPS.some((clamp) => Math.abs(Math.abs(position) - clamp) < 1e-11);
}

/** The derivative of count × log x, which like `timesLog` is 0 whenever the count is. */
export function timesLogSlope(count: number, x: number): number {
  return count === 0 ? 0 : count / x;
}
