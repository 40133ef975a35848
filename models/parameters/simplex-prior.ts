/** The prior of a vector of probabilities, a Dirichlet or a constant, with its Gibbs and EM updates in logarithms. */
import { dirichletLogDensity, drawLogDirichlet } from "../../src/distributions/dirichlet.js";
import { type Distribution, describeParameter, isDistribution } from "../../src/distributions/distribution.js";
import { checkSimplex, InputError, isList, show } from "../../src/errors.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import type { Field, Prior } from "./field.js";
import { perState } from "./value-prior.js";

/** `dist.dirichlet(...)`, or the probabilities themselves. */
export type SimplexOption = Distribution<number[]> | readonly number[];
/** One Dirichlet prior for every row, or an option for each. */
export type RowsOption = Distribution<number[]> | readonly SimplexOption[];

export interface SimplexPrior extends Prior<number[]> {
  /** Absent if the probabilities are fixed. */
  readonly concentration?: readonly number[];
  /** False at the structural zeros. */
  readonly allowed: readonly boolean[];
  drawGiven(counts: ArrayLike<number>, random: Random): number[];
  /** The maximum-likelihood value; `current` if there are no counts. */
  maximise(counts: ArrayLike<number>, current: number[]): number[];
}

export function simplexPrior(name: string, given: unknown, size: number): SimplexPrior {
  const isDirichlet = isDistribution(given) && given.name === "dirichlet";
  if (!isDirichlet && !isList(given))
    throw new InputError(
      `${name} takes dist.dirichlet(...) or an array of fixed probabilities, but got ${show(given)}.`,
    );
  const values = isDirichlet ? (given.parameters[0] as number | number[]) : checkSimplex(name, given);
  if (typeof values !== "number" && values.length !== size)
    throw new InputError(`${name} needs ${size} entries, but ${show(given)} has ${values.length}.`);
  const entries = typeof values === "number" ? arrayOf(size, () => values) : values;
  return isDirichlet ? dirichletPrior(entries, String(given)) : fixedSimplex(entries);
}

function fixedSimplex(probabilities: number[]): SimplexPrior {
  const fixed = probabilities.map(Math.log);
  return {
    fixed,
    allowed: probabilities.map((probability) => probability > 0),
    text: `fixed at ${describeParameter(probabilities)}`,
    signature: probabilities.map((probability) => `=${probability}`),
    logDensity: () => 0,
    draw: () => fixed,
    drawGiven: () => fixed,
    maximise: () => fixed,
  };
}

function dirichletPrior(concentration: number[], text: string): SimplexPrior {
  const allowed = concentration.map((alpha) => alpha > 0);
  // A guessed starting path may cross a structural zero.
  const allowedCounts = (counts: ArrayLike<number>): number[] =>
    allowed.map((free, index) => (free ? counts[index] : 0));
  return {
    concentration,
    allowed,
    support: { kind: "simplex", allowed },
    text,
    signature: concentration.map(String),
    logDensity: (logProbabilities) => dirichletLogDensity(logProbabilities, concentration),
    draw: (random) => drawLogDirichlet(random, concentration),
    drawGiven: (counts, random) =>
      drawLogDirichlet(
        random,
        allowedCounts(counts).map((count, index) => count + concentration[index]),
      ),
    maximise(counts, current) {
      const usable = allowedCounts(counts);
      const total = sum(usable);
      return total > 0 ? usable.map((count) => Math.log(count / total)) : current;
    },
  };
}

export function rowPriors(name: string, given: unknown, rows: number, size: number): SimplexPrior[] {
  return perState(name, given, rows).map((row, index) =>
    simplexPrior(isList(given) ? `Row ${index + 1} of ${name}` : name, row, size),
  );
}

/** A vector of probabilities or, with one prior for each state, a matrix of such rows. */
export function simplexField(
  name: string,
  prior: SimplexPrior | readonly SimplexPrior[],
  stateAxes: Field["stateAxes"],
): Field {
  const isVector = "text" in prior;
  return {
    name,
    key: `log${name[0].toUpperCase()}${name.slice(1)}`,
    shape: isVector ? [prior.allowed.length] : [prior.length, prior[0].allowed.length],
    stateAxes,
    prior,
    check(value) {
      for (const row of isVector ? [value] : (value as number[][]))
        checkSimplex(isVector ? name : `each row of ${name}`, row);
    },
  };
}
