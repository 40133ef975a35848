/** Importance sampling over the allocations of a mixture (Emond, Raftery and Steele 2001). It uses no Markov chain. */
import { InputError } from "../../src/errors.js";
import { arrayOf, range, sum } from "../../src/numerics/arrays.js";
import { logAddExp, logSumExp } from "../../src/numerics/log-space.js";
import { logFactorial } from "../../src/numerics/special.js";
import type { Random } from "../../src/random.js";
import type { Path } from "../../src/trellis/transitions.js";
import { type Allocations, missingCapability } from "../capabilities.js";
import type { Estimator } from "../estimator.js";
import { average, weightWarnings } from "./average.js";

export interface AllocationLaw {
  draw(random: Random, out: Path): void;
  logMass(z: Path): number;
}

/** The sum over labellings takes 2^K steps for every draw. */
const MOST_COMPONENTS = 12;
const PILOT_SHARE = 0.2;
/** Of the prior, this bounds every weight by a multiple of the likelihood. */
const LEAST_SHARE = 0.05;

/**
 * The law of an allocation that `draw` makes and a random permutation then renames. logFactors(z)[j][l] is the log
 * probability that `draw` gives label j to the observations that z labels l, less anything that does not depend on the
 * pairing. The sum over permutations is the permanent of that matrix.
 */
export function symmetrised(
  count: number,
  draw: AllocationLaw["draw"],
  logFactors: (z: Path) => readonly ArrayLike<number>[],
): AllocationLaw {
  return {
    draw(random, out) {
      draw(random, out);
      const unused = range(count);
      const names = arrayOf(count, () => unused.splice(random.integer(unused.length), 1)[0]);
      for (let i = 0; i < out.length; i++) out[i] = names[out[i]];
    },
    logMass: (z) => logPermanent(logFactors(z)) - logFactorial(count),
  };
}

/** partial[S] sums the ways to pair the first |S| rows with the set S of columns. */
function logPermanent(logMatrix: readonly ArrayLike<number>[]): number {
  const partial = new Float64Array(2 ** logMatrix.length).fill(-Infinity);
  partial[0] = 0;
  for (let set = 1; set < partial.length; set++) {
    const columns = range(logMatrix.length).filter((column) => set & (1 << column));
    for (const column of columns)
      partial[set] = logAddExp(partial[set], partial[set ^ (1 << column)] + logMatrix[columns.length - 1][column]);
  }
  return partial[partial.length - 1];
}

/**
 * Draws from a mixture of the prior and the given laws. The paper sets the shares so that the mixture matches the
 * posterior at its mode, which can give shares outside [0, 1]. Here they minimise the variance over a pilot.
 */
export function allocationEstimator(
  lawsFor: (allocations: Allocations, responsibilities: number[][]) => AllocationLaw[],
): Estimator {
  return {
    budget: ["draws"],
    estimate({ model, random }, { draws = 10_000 }) {
      const advice = 'It suits a mixture(...) with conjugate priors. Use "bridge".';
      if (!model.allocations) throw missingCapability(model, "Sampling allocations", "allocations", advice);
      const allocations = model.allocations();
      if (allocations.count > MOST_COMPONENTS)
        throw new InputError(`Sampling allocations takes at most ${MOST_COMPONENTS} components. Use "bridge".`);
      const laws: AllocationLaw[] = [
        { draw: allocations.drawPrior, logMass: allocations.logPrior },
        ...lawsFor(allocations, allocations.responsibilities(random.integer(2 ** 31))),
      ];
      const z = new Uint16Array(allocations.length);
      const sample = (shares: readonly number[], count: number): Sampled[] =>
        arrayOf(count, () => {
          laws[random.index(shares)].draw(random, z);
          const logMasses = laws.map((law) => law.logMass(z));
          const logMixture = logSumExp(logMasses.map((logMass, index) => logMass + Math.log(shares[index])));
          const ratios = logMasses.map((logMass) => Math.exp(logMass - logMixture));
          return { logWeight: allocations.logJoint(z) - logMixture, ratios };
        });
      const equal = laws.map(() => 1 / laws.length);
      const shares = bestShares(sample(equal, Math.ceil(PILOT_SHARE * draws)), equal);
      const weights = average({ independent: sample(shares, draws).map(({ logWeight }) => logWeight) });
      return {
        logEvidence: weights.logMean,
        standardError: weights.error,
        warnings: weightWarnings(weights, "allocations", 'Raise draws, or use "bridge".'),
      };
    },
  };
}

interface Sampled {
  readonly logWeight: number;
  /** Each law's mass over that of the mixture that was drawn from. */
  readonly ratios: readonly number[];
}

/** The second moment of the weights is convex in the shares, and each of these steps lowers it. */
function bestShares(pilot: readonly Sampled[], start: readonly number[]): number[] {
  const logTotal = logSumExp(pilot.map(({ logWeight }) => logWeight));
  let shares = [...start];
  for (let step = 0; step < 30 && Number.isFinite(logTotal); step++) {
    const slopes = shares.map(() => 0);
    for (const { logWeight, ratios } of pilot) {
      const weight = Math.exp(logWeight - logTotal) / sum(ratios.map((ratio, law) => ratio * shares[law]));
      for (let law = 0; law < slopes.length; law++) slopes[law] += weight * weight * ratios[law];
    }
    const raised = shares.map((share, law) => share * Math.sqrt(slopes[law]) + Number.MIN_VALUE);
    shares = raised.map((value) => value / sum(raised));
  }
  return shares.map((share) => LEAST_SHARE + (1 - LEAST_SHARE * shares.length) * share);
}
