/** The prior of an unknown count: a distribution of whole numbers, cut down to a range that can be stored. */
import { type Distribution, isDistribution } from "../../src/distributions/distribution.js";
import { InputError, show } from "../../src/errors.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import type { Random } from "../../src/random.js";

export interface CountPrior {
  readonly least: number;
  readonly most: number;
  readonly text: string;
  readonly notes: readonly string[];
  /** -Infinity outside the range. */
  logMass(count: number): number;
  /** A draw from among the lowest `choices` counts. */
  draw(random: Random, choices: number): number;
}

/** A prior with no upper bound is cut where less than this is left of it. */
const NEGLIGIBLE_TAIL = 1e-9;

/** `lowest` and `highest` are the counts that the model can have at all. */
export function countPrior(name: string, given: unknown, lowest: number, highest: number): CountPrior {
  if (!isDistribution(given) || given.support.kind !== "integer")
    throw new InputError(
      `The prior of ${name} must be a distribution of whole numbers, such as dist.discreteUniform(1, 10), ` +
        `but is ${show(given)}.`,
    );
  const { lower, upper } = given.support;
  const first = Math.max(lower, lowest);
  const logMasses = arrayOf(Math.max(0, Math.min(upper, highest) - first + 1), (index) =>
    (given as Distribution).logDensity(first + index),
  );
  const [start, end] = [logMasses.findIndex(Number.isFinite), logMasses.findLastIndex(Number.isFinite) + 1];
  const outOfRange = new InputError(`${name} can be from ${lowest} to ${highest}, but ${given} goes beyond that.`);
  if (start < 0 || (upper > highest && upper < Infinity) || lower < Math.min(lowest, 0)) throw outOfRange;
  const kept = logMasses.slice(start, upper < Infinity ? end : endOfMass(logMasses, given as Distribution, first));
  if (upper === Infinity && kept.length === 0) throw outOfRange;

  const [least, most] = [first + start, first + start + kept.length - 1];
  const gap = kept.indexOf(-Infinity);
  if (gap >= 0)
    throw new InputError(`Jumps could not get past ${name} = ${least + gap}, since ${given} gives it probability 0.`);
  const isCut = lower < lowest || upper === Infinity;
  const logTotal = logSumExp(kept);
  return {
    least,
    most,
    text: isCut ? `${given}, from ${least} to ${most}` : String(given),
    notes: isCut ? [`The prior of ${name}, ${given}, was restricted to the values from ${least} to ${most}.`] : [],
    logMass: (count) => (kept[count - least] ?? -Infinity) - logTotal,
    draw(random, choices) {
      const offered = kept.slice(0, choices);
      const largest = Math.max(...offered);
      return least + random.index(offered.map((logMass) => Math.exp(logMass - largest)));
    },
  };
}

/** How many of the masses to keep of a prior on 0, 1, 2, ..., or 0 if too much of it lies beyond them all. */
function endOfMass(logMasses: readonly number[], prior: Distribution, first: number): number {
  const possible = 1 - sum(arrayOf(first, (count) => Math.exp(prior.logDensity(count))));
  let left = possible;
  // The second term allows for rounding, where nearly all the mass lies below the first count.
  const limit = NEGLIGIBLE_TAIL * possible + 1e-14;
  for (const [index, logMass] of logMasses.entries()) {
    left -= Math.exp(logMass);
    if (left < limit) return index + 1;
  }
  return 0;
}
