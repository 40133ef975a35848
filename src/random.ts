/** Seeded random streams. Every variate of a stream comes from one Mersenne Twister, so one array saves it all. */
import gamma from "@stdlib/random-base-gamma";
import ziggurat from "@stdlib/random-base-improved-ziggurat";
import mt19937 from "@stdlib/random-base-mt19937";
import poisson from "@stdlib/random-base-poisson";
import { checkInteger } from "./errors.js";
import { drawBinomial } from "./numerics/binomial-variate.js";

export interface Random {
  /** Uniform on (0, 1), never 0 or 1. */
  uniform(): number;
  /** Uniform on 0, ..., count - 1. */
  integer(count: number): number;
  /** Standard normal. */
  normal(): number;
  /** The logarithm of a Gamma(shape, 1) variate, which stays finite where the variate itself would underflow. */
  logGamma(shape: number): number;
  poisson(rate: number): number;
  binomial(trials: number, probability: number): number;
  /** An index from 0, with probability proportional to its weight. */
  index(weights: ArrayLike<number>): number;
  /** A copy of the generator's state. */
  save(): Uint32Array;
  restore(saved: ArrayLike<number>): void;
}

/** Streams with the same seed and different numbers are independent. Chain n uses stream n. */
export function createRandom(seed: number, stream = 0): Random {
  checkInteger("seed", seed, 0);
  checkInteger("stream", stream, 0, 2 ** 32 - 1);
  const key = new Uint32Array([seed % 2 ** 32, Math.floor(seed / 2 ** 32), stream]);
  // Given `prng` in place of a shared state, stdlib's ziggurat would keep a second generator that cannot be saved.
  const shared = { state: mt19937.factory({ seed: key }).state, copy: false };
  // stdlib's types leave `normalized` off what its factory returns.
  const halfOpen = (mt19937.factory(shared) as unknown as { normalized: () => number }).normalized;
  const gammaVariate = gamma.factory(shared);

  function uniform(): number {
    const value = halfOpen();
    return value > 0 ? value : uniform();
  }
  const poissonVariate = poisson.factory({ prng: uniform });

  const random: Random = {
    uniform,
    integer: (count) => Math.floor(uniform() * count),
    normal: ziggurat.factory(shared),
    logGamma(shape) {
      if (isHuge(shape)) return Math.log(shape - 1 / 3) + 3 * Math.log1p(random.normal() / Math.sqrt(9 * shape - 3));
      if (shape >= 1) return Math.log(gammaVariate(shape, 1));
      return Math.log(gammaVariate(shape + 1, 1)) + Math.log(uniform()) / shape;
    },
    poisson(rate) {
      if (!isHuge(rate)) return rate === 0 ? 0 : poissonVariate(rate);
      const score = random.normal();
      return Math.round(rate + Math.sqrt(rate) * score + (score * score - 1) / 6);
    },
    binomial: (trials, probability) => drawBinomial(random, trials, probability),
    index: (weights) => pickIndex(weights, uniform()),
    save: () => shared.state.slice(),
    restore: (saved) => shared.state.set(saved),
  };
  return random;
}

/**
 * From here on, rounding spoils the acceptance tests of stdlib's gamma and Poisson variates. A normal with its skewness
 * corrected (Wilson and Hilferty 1931; Cornish and Fisher 1938) is then off by less than 1e-10 in probability.
 */
function isHuge(mean: number): boolean {
  return mean > 1e10 && mean < Infinity;
}

/** Inverts the cumulative weights at `u`. Rounding never selects an index of weight 0. */
function pickIndex(weights: ArrayLike<number>, u: number): number {
  let total = 0;
  for (let index = 0; index < weights.length; index++) total += weights[index];
  if (!(total > 0 && total < Infinity)) throw new Error(`Cannot draw an index from weights that sum to ${total}.`);
  let remaining = u * total;
  let chosen = 0;
  for (let index = 0; index < weights.length && remaining >= 0; index++) {
    if (weights[index] === 0) continue;
    chosen = index;
    remaining -= weights[index];
  }
  return chosen;
}

/** A seed for a run that was given none, short enough to type again. */
export function freshSeed(): number {
  return 1 + Math.floor(Math.random() * 999_999_999);
}
