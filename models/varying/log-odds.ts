/** Shares between 0 and 1, held as log odds so that a sparse Dirichlet's tiny ones keep their digits. */
import { logLogistic } from "../../src/numerics/log-space.js";
import { logBeta } from "../../src/numerics/special.js";
import type { Random } from "../../src/random.js";

/** The log odds of a Beta(a, b) share. */
export function drawLogOdds(random: Random, a: number, b: number): number {
  return random.logGamma(a) - random.logGamma(b);
}

export function logOddsDensity(logOdds: number, a: number, b: number): number {
  return (a + b) * logLogistic(logOdds) - b * logOdds - logBeta(a, b);
}

/** log |d share / d log odds|. */
export function logShareSlope(logOdds: number): number {
  return 2 * logLogistic(logOdds) - logOdds;
}
