/** Maximum-likelihood fits of a hidden-state model. They honour fixed values and structural zeros, and ignore priors. */

import {
  checkInteger,
  checkKeys,
  checkNonNegative,
  checkPositive,
  InputError,
  isList,
  show,
} from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { createRandom, type Random } from "../../src/random.js";
import type { ParameterValues } from "../parameters/field.js";
import { drawFromPrior } from "../parameters/field-entries.js";
import {
  type Estimate,
  type GivenParameters,
  readParameters,
  structureOf,
  type WithStructure,
} from "./at-parameters.js";
import { type Climb, type ClimbSettings, climb, climbStochastically, ranked } from "./climb.js";
import { powered } from "./powered.js";
import { checkObserved, type DescribedMaximum, describeMaximum, guessStart, inAscendingOrder } from "./search.js";
import type { Structure } from "./structure.js";

export interface EmOptions {
  /** How many starting points to try: 10, or only `start` if that is given. */
  readonly restarts?: number;
  /** Parameters to start from, or "segmental" to refine each start by segmental k-means. */
  readonly start?: GivenParameters | Estimate | "segmental";
  /** The power of each observation's density, which lets recent ones count for more. Transitions are not weighted. */
  readonly weights?: ArrayLike<number>;
  /** The most iterations from each start: 1,000 for EM, and 200 for stochastic EM. */
  readonly iterations?: number;
  /** EM stops when the log-likelihood has less than this left to gain. 1e-8 by default. */
  readonly tolerance?: number;
  /** The least variance of a state. By default a millionth of that of the data, and runs that reach it rank last. */
  readonly varianceFloor?: number;
  /** 1 by default, so that a fit can be repeated. */
  readonly seed?: number;
}

export interface EmFit extends DescribedMaximum {
  /** The log-likelihood of the best run, at its start and after each iteration. */
  readonly trace: readonly number[];
  readonly warnings: string[];
}

export function em(model: WithStructure, options: EmOptions = {}): EmFit {
  const structure = weighted(structureOf("em", model), options.weights);
  const best = bestOfRestarts("em", structure, options, 1000, climb);
  const unfinished = `EM had not converged after ${best.trace.length - 1} iterations. Raise iterations.`;
  return describeFit(structure, best, best.converged ? [] : [unfinished]);
}

/** The best parameters that stochastic EM visits. Its noise carries it off plateaus; pass the result to `em` to polish it. */
export function stochasticEm(model: WithStructure, options: Omit<EmOptions, "tolerance"> = {}): EmFit {
  const structure = weighted(structureOf("stochasticEm", model), options.weights);
  return describeFit(structure, bestOfRestarts("stochasticEm", structure, options, 200, climbStochastically), []);
}

function weighted(structure: Structure, weights?: ArrayLike<number>): Structure {
  if (weights === undefined) return structure;
  const { process, layout, length } = structure;
  if (!isList(weights) || weights.length !== length)
    throw new InputError(`weights needs a number for each of the ${length} observations, but is ${show(weights)}.`);
  const powers = Float64Array.from(layout.positions, (position) => checkNonNegative("Each weight", weights[position]));
  return structure.under(process, (observed) => powered(observed, powers, process.states));
}

type Climber = (structure: Structure, start: ParameterValues, settings: ClimbSettings, random: Random) => Climb;

type BestClimb = Climb & { readonly hasHigherSpike: boolean };

function bestOfRestarts(
  owner: string,
  structure: Structure,
  options: EmOptions,
  iterations: number,
  run: Climber,
): BestClimb {
  checkKeys(owner, options, [
    "restarts",
    "start",
    "weights",
    "iterations",
    ...(run === climb ? ["tolerance"] : []),
    "varianceFloor",
    "seed",
  ]);
  checkObserved(owner, structure);
  const settings = {
    iterations: checkInteger("iterations", options.iterations ?? iterations, 1),
    tolerance: checkPositive("tolerance", options.tolerance ?? 1e-8),
    varianceFloor:
      options.varianceFloor === undefined ? undefined : checkPositive("varianceFloor", options.varianceFloor),
  };
  const random = createRandom(options.seed ?? 1);
  const start = options.start === "segmental" ? undefined : options.start;
  const numbering = structure.process.tree || structure.known ? "best" : undefined;
  const guess = (attempt: number): ParameterValues =>
    guessStart(structure, attempt, random, { isSegmental: options.start === "segmental", numbering });
  const climbs = arrayOf(checkInteger("restarts", options.restarts ?? (start ? 1 : 10), 1), (attempt) => {
    const from =
      start && attempt === 0
        ? { ...drawFromPrior(structure.fields, random), ...readParameters(structure, start) }
        : guess(attempt);
    return run(structure, from, settings, random);
  });
  const [highest] = climbs.toSorted((a, b) => b.logLikelihood - a.logLikelihood || 0);
  const best = settings.varianceFloor === undefined ? ranked(climbs)[0] : highest;
  structure.possibleForward(best.parameters);
  return { ...best, hasHigherSpike: highest.logLikelihood > best.logLikelihood };
}

function describeFit(
  structure: Structure,
  { parameters, logLikelihood, trace, isDegenerate, hasHigherSpike }: BestClimb,
  warnings: string[],
): EmFit {
  if (isDegenerate)
    warnings.push("A variance is at its floor, so the likelihood depends on varianceFloor. Try fewer states.");
  if (hasHigherSpike)
    warnings.push("Runs in which a variance collapsed were passed over. To admit them, set varianceFloor.");
  return { ...describeMaximum(structure, inAscendingOrder(structure, parameters), logLikelihood), trace, warnings };
}
