/** The survival of a law that is known by its pmf, and the likelihood of lengths, some of them censored. */
import { logAddExp } from "../../src/numerics/log-space.js";
import type { DurationLaw, Lengths } from "../../src/trellis/segments/law.js";
import type { Domain } from "../parameters/value-prior.js";

/** Above this, 1 - cdf has kept enough of its digits. Below the second figure it is rounding error. */
const SAFE_REMAINDER = 1e-3;
const ROUNDING = 1e-13;
/** How far from 1 the sum of a pmf may be. */
export const SUM_TOLERANCE = 1e-6;
const NEGLIGIBLE_TERMS_IN_A_ROW = 4;

/** log P(D ≥ d), from the head of the pmf where that is accurate, and otherwise from its tail, up to `max`. */
export function summedLogSurvival(logPmf: (d: number) => number, d: number, max = Infinity): number {
  if (d > max) return -Infinity;
  let remainder = 1;
  for (let length = 1; length < d; length++) remainder -= Math.exp(logPmf(length));
  if (remainder > SAFE_REMAINDER) return Math.log(remainder);

  let [logTail, negligible, length] = [-Infinity, 0, d];
  for (; length <= Math.min(max, 20 * d + 1000) && negligible < NEGLIGIBLE_TERMS_IN_A_ROW; length++) {
    const term = logPmf(length);
    if (term > -Infinity) negligible = term < logTail - 37 ? negligible + 1 : 0;
    logTail = logAddExp(logTail, term);
  }
  // A heavy tail, or a second mode far away, holds mass that the sum has not come to.
  const isSummed = length > max || negligible === NEGLIGIBLE_TERMS_IN_A_ROW || logTail === -Infinity;
  return remainder - Math.exp(logTail) > (isSummed ? SUM_TOLERANCE : ROUNDING) ? Math.log(remainder) : logTail;
}

/** The pmf of each finished segment times the survival of each censored one. */
export function logLikelihoodOf(law: DurationLaw, { finished, censored }: Lengths): number {
  let total = 0;
  for (let d = 1; d < finished.length; d++) if (finished[d] > 0) total += finished[d] * law.logPmf(d);
  const [shortest, longest] = [censored.findIndex((count) => count > 0), censored.findLastIndex((count) => count > 0)];
  for (let d = longest, logSurvival = 0; d >= shortest && d > 0; d--) {
    logSurvival = d === longest ? law.logSurvival(d) : logAddExp(logSurvival, law.logPmf(d));
    if (censored[d] > 0) total += censored[d] * logSurvival;
  }
  return total;
}

const SLOPE_STEP = 1e-5;

/** The slope of such a likelihood by central differences, over a small share of the way to the nearer bound. */
export function slopeAt(objective: (value: number) => number, value: number, { lower, upper }: Domain): number {
  const step = SLOPE_STEP * Math.min(Math.max(1, Math.abs(value)), value - lower, upper - value);
  const [below, above] = [value - step, value + step];
  return above > below ? (objective(above) - objective(below)) / (above - below) : 0;
}
