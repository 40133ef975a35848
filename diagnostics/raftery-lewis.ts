/** Raftery and Lewis's (1992) estimate of how long a chain must run to locate a quantile. */
import normalQuantile from "@stdlib/stats-base-dists-normal-quantile";
import { checkKeys, InputError, show } from "../src/errors.js";
import { type Chains, perChain } from "./chains.js";
import { quantileOfSorted } from "./ranks.js";

export interface RafteryLewisOptions {
  /** The quantile to estimate: 0.025. */
  readonly quantile?: number;
  /** The error allowed in its cumulative probability: 0.005. */
  readonly accuracy?: number;
  /** The chance of reaching that accuracy: 0.95. */
  readonly probability?: number;
}

export interface RafteryLewis {
  readonly burnIn: number;
  /** The draws needed, burn-in included. */
  readonly total: number;
  /** The draws that would be needed if they were independent. */
  readonly minimum: number;
  /** total / minimum. */
  readonly dependence: number;
}

/** How near to stationarity the burn-in brings the indicator. */
const TOLERANCE = 0.001;
const FEWEST_IN_TAIL = 10;

/** For each chain, the run length. The chain may be shorter than `minimum` if ten of its draws are in the tail. */
export function rafteryLewis(chains: Chains, options: RafteryLewisOptions = {}): (RafteryLewis | null)[] {
  checkKeys("rafteryLewis", options, ["quantile", "accuracy", "probability"]);
  const { quantile = 0.025, accuracy = 0.005, probability = 0.95 } = options;
  for (const [name, value] of Object.entries({ quantile, accuracy, probability }))
    if (!(typeof value === "number" && value > 0 && value < 1))
      throw new InputError(`${name} must be a number above 0 and below 1, but is ${show(value)}.`);
  const precision = (normalQuantile((1 + probability) / 2, 0, 1) / accuracy) ** 2;
  const minimum = Math.ceil(precision * quantile * (1 - quantile));

  return perChain(chains, (chain) => {
    if (chain.length < Math.min(minimum, FEWEST_IN_TAIL / Math.min(quantile, 1 - quantile))) return null;
    const cut = quantileOfSorted(chain.toSorted(), quantile);
    const below = chain.map((value) => Number(value <= cut));
    let thin = 1;
    while (prefersSecondOrder(patternCounts(below, thin, 3))) thin++;
    const [stayAbove, enter, leave, stayBelow] = patternCounts(below, thin, 2);
    const [alpha, beta] = [enter / (stayAbove + enter), leave / (leave + stayBelow)];
    if (!(alpha > 0 && beta > 0 && alpha + beta < 2)) return null;
    const steps = Math.log((TOLERANCE * (alpha + beta)) / Math.max(alpha, beta)) / Math.log(Math.abs(1 - alpha - beta));
    const burnIn = thin * Math.ceil(steps);
    const total = burnIn + thin * Math.ceil((precision * alpha * beta * (2 - alpha - beta)) / (alpha + beta) ** 3);
    return { burnIn, total, minimum, dependence: total / minimum };
  });
}

/** How often each run of `width` thinned bits occurs, indexed by the run as a binary number. */
function patternCounts(bits: Float64Array, thin: number, width: number): number[] {
  const counts = new Array<number>(2 ** width).fill(0);
  for (let index = 0, pattern = 0; index < bits.length; index += thin) {
    pattern = (2 * pattern + bits[index]) % counts.length;
    if (index >= (width - 1) * thin) counts[pattern]++;
  }
  return counts;
}

/** Whether BIC prefers a second-order chain: the likelihood-ratio test that the outer bits are independent. */
function prefersSecondOrder(triples: readonly number[]): boolean {
  let deviance = 0;
  let total = 0;
  for (const [pattern, count] of triples.entries()) {
    const otherLast = triples[pattern ^ 0b001];
    const otherFirst = triples[pattern ^ 0b100];
    const sameMiddle = count + otherLast + otherFirst + triples[pattern ^ 0b101];
    if (count > 0)
      deviance += 2 * count * Math.log((count * sameMiddle) / ((count + otherLast) * (count + otherFirst)));
    total += count;
  }
  return total > 1 && deviance >= 2 * Math.log(total);
}
