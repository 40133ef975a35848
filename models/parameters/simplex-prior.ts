/** The prior of a vector of probabilities, a Dirichlet or a constant, with its Gibbs and EM updates in logarithms. */

import { logSumExp as tracedLogSumExp, sum as tracedSum } from "../../src/autodiff/arrays.js";
import { mul, sub } from "../../src/autodiff/elementwise.js";
import type { Real } from "../../src/autodiff/traced.js";
import { dirichletLogConstant, dirichletLogDensity, drawLogDirichlet } from "../../src/distributions/dirichlet.js";
import { type Distribution, describeParameter, isDistribution } from "../../src/distributions/distribution.js";
import { checkSimplex, InputError, isList, show } from "../../src/errors.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { logSumExp, normaliseLogs, timesLog } from "../../src/numerics/log-space.js";
import { logRisingFactorial } from "../../src/numerics/special.js";
import type { Random } from "../../src/random.js";
import type { UpdateContext } from "./conditional.js";
import type { Field, Prior } from "./field.js";
import { redrawLogDirichlet } from "./redraw.js";
import { perState } from "./value-prior.js";

/** `dist.dirichlet(...)`, or the probabilities themselves. */
export type SimplexOption = Distribution<number[]> | readonly number[];
/** One Dirichlet prior for every row, an option for each, or a rule such as `overfitted.column(...)`. */
export type RowsOption = Distribution<number[]> | readonly SimplexOption[] | RowRule;

/** The priors of the rows of a square matrix of any size. */
export interface RowRule {
  readonly text: string;
  /** Of the Dirichlet distributions whose equal mixture is the prior of a row, counted from 0. */
  concentrations(row: number, size: number): number[][];
}

export interface SimplexPrior extends Prior<number[]> {
  /** Absent unless the prior is a single Dirichlet. */
  readonly concentration?: readonly number[];
  /** False at the structural zeros. */
  readonly allowed: readonly boolean[];
  drawGiven(counts: ArrayLike<number>, random: Random): number[];
  /** As `drawGiven`, or overrelaxed from `current` if the context asks for that. */
  update(current: number[], counts: ArrayLike<number>, context: UpdateContext): number[];
  /** The maximum-likelihood value; `current` if there are no counts. */
  maximise(counts: ArrayLike<number>, current: number[]): number[];
  /** The least concentration that is not a structural zero; Infinity if the probabilities are fixed. */
  readonly sparsest: number;
  /** The same prior with each smaller concentration raised to `floor`. */
  raisedTo(floor: number): SimplexPrior;
  /** The log probability of one sequence of outcomes with these counts, the probabilities integrated out. */
  logMarginal(counts: ArrayLike<number>): number;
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
    update: () => fixed,
    maximise: () => fixed,
    sparsest: Infinity,
    raisedTo: () => fixedSimplex(probabilities),
    logMarginal: (counts) => logMultinomial(counts, fixed),
  };
}

function dirichletPrior(concentration: number[], text: string): SimplexPrior {
  const [allowed, logConstant] = [concentration.map((alpha) => alpha > 0), dirichletLogConstant(concentration)];
  // A guessed starting path may cross a structural zero.
  const allowedCounts = (counts: ArrayLike<number>): number[] =>
    allowed.map((free, index) => (free ? counts[index] : 0));
  const posterior = (counts: ArrayLike<number>): number[] =>
    concentration.map((alpha, index) => (alpha > 0 ? alpha + counts[index] : 0));
  return {
    concentration,
    allowed,
    support: { kind: "simplex", allowed, inLogs: true },
    text,
    signature: concentration.map(String),
    logDensity: (logProbabilities) => dirichletLogDensity(logProbabilities, concentration, logConstant),
    traced: (logs) => [
      logConstant,
      ...concentration.map((alpha, j) => (alpha > 0 ? mul(alpha - 1, (logs as Real[])[j]) : 0)),
    ],
    draw: (random) => drawLogDirichlet(random, concentration),
    drawGiven: (counts, random) => drawLogDirichlet(random, posterior(counts)),
    update: (current, counts, context) => redrawLogDirichlet(current, posterior(counts), context),
    maximise(counts, current) {
      const usable = allowedCounts(counts);
      const total = sum(usable);
      return total > 0 ? usable.map((count) => Math.log(count / total)) : current;
    },
    sparsest: Math.min(...concentration.filter((alpha) => alpha > 0)),
    raisedTo: (floor) =>
      dirichletPrior(
        concentration.map((alpha) => (alpha > 0 ? Math.max(alpha, floor) : 0)),
        text,
      ),
    logMarginal(counts) {
      let total = -logRisingFactorial(sum(concentration), sum(counts));
      for (let index = 0; index < counts.length; index++)
        if (counts[index] > 0)
          total += allowed[index] ? logRisingFactorial(concentration[index], counts[index]) : -Infinity;
      return total;
    },
  };
}

/** An equal mixture of Dirichlet priors with the same support. Which of them holds is summed out. */
function mixedPrior(parts: readonly SimplexPrior[]): SimplexPrior {
  if (parts.length === 1) return parts[0];
  const logMean = (logs: number[]): number => logSumExp(logs) - Math.log(parts.length);
  const logMarginals = (counts: ArrayLike<number>): number[] => parts.map((part) => part.logMarginal(counts));
  const drawGiven: SimplexPrior["drawGiven"] = (counts, random) =>
    parts[random.index(normaliseLogs(logMarginals(counts)).map(Math.exp))].drawGiven(counts, random);
  return {
    ...parts[0],
    concentration: undefined,
    signature: parts[0].allowed.map((_, index) => parts.map(({ signature }) => signature[index]).join()),
    logDensity: (...entry) => logMean(parts.map((part) => part.logDensity(...entry))),
    traced: (...entry) =>
      sub(tracedLogSumExp(parts.map((part) => tracedSum(part.traced?.(...entry) ?? 0))), Math.log(parts.length)),
    draw: (random, ...rest) => parts[random.integer(parts.length)].draw(random, ...rest),
    drawGiven,
    update: (_, counts, { random }) => drawGiven(counts, random),
    sparsest: sparsestOf(parts),
    raisedTo: (floor) => mixedPrior(parts.map((part) => part.raisedTo(floor))),
    logMarginal: (counts) => logMean(logMarginals(counts)),
  };
}

export function sparsestOf(priors: readonly SimplexPrior[]): number {
  return Math.min(...priors.map(({ sparsest }) => sparsest));
}

/** The log probability of one sequence of outcomes with these counts. */
export function logMultinomial(counts: ArrayLike<number>, logProbabilities: readonly number[]): number {
  return sum(logProbabilities.map((logProbability, k) => timesLog(counts[k], logProbability)));
}

export function rowPriors(name: string, given: unknown, rows: number, size: number): SimplexPrior[] {
  const rule = given as RowRule | undefined;
  if (typeof rule?.concentrations === "function") {
    if (rows !== size) throw new InputError(`${rule.text} is a prior for a square matrix, which ${name} is not.`);
    return arrayOf(rows, (row) =>
      mixedPrior(rule.concentrations(row, size).map((concentration) => dirichletPrior(concentration, rule.text))),
    );
  }
  return perState(name, given, rows).map((row, index) =>
    simplexPrior(isList(given) ? `Row ${index + 1} of ${name}` : name, row, size),
  );
}

/** A vector of probabilities or, with a prior for each, an array of such rows. `rows` is the shape of that array. */
export function simplexField(
  name: string,
  prior: SimplexPrior | readonly SimplexPrior[],
  stateAxes: number,
  rows: readonly number[] = "text" in prior ? [] : [prior.length],
): Field {
  const isVector = "text" in prior;
  return {
    name,
    key: `log${name[0].toUpperCase()}${name.slice(1)}`,
    shape: [...rows, (isVector ? prior : prior[0]).allowed.length],
    priorAxes: rows.length,
    stateAxes,
    prior,
    check(value) {
      for (const row of isVector ? [value] : (value as number[][]).flat(rows.length - 1))
        checkSimplex(isVector ? name : `each row of ${name}`, row);
    },
  };
}
