/** The two paths from a posterior to something easier: a weaker likelihood, or a less sparse prior. */
import { InputError } from "../../src/errors.js";
import type { Rung } from "../../src/model.js";
import { logPosterior, type Model } from "../../src/model.js";
import { timesLog } from "../../src/numerics/log-space.js";

export type Tempered = "likelihood" | "prior";

export interface Targets<State> {
  /** The level of the model itself. */
  readonly coldest: number;
  /** The default level of the other end. */
  readonly hottest: number;
  at(level: number): Rung<State>;
}

const HOTTEST_POWER = 1e-3;
/** States fill and empty freely here. Going on to 1 would nearly double the rungs, and mix no better. */
const HOTTEST_CONCENTRATION = 0.3;

export function targetsOf<State>(model: Model<State>, over: Tempered): Targets<State> {
  if (model.varying)
    throw new InputError(
      `temper cannot follow the jumps of a model whose number of ${model.varying.variable} varies. ` +
        "Fix that number generously, and give the weights or transitions a sparse prior.",
    );
  if (over === "likelihood")
    return {
      coldest: 1,
      hottest: HOTTEST_POWER,
      at: (power) => model.tempering?.likelihood(power) ?? powered(model, power),
    };
  const prior = model.tempering?.prior;
  if (!prior)
    throw new InputError(
      `Prior tempering needs a mixture or an HMM with a Dirichlet prior on its weights or transitions, which this ` +
        `model (${model.description}) is not. Use over: "likelihood".`,
    );
  const { sparsest, raisedTo } = prior;
  return { coldest: sparsest, hottest: Math.max(HOTTEST_CONCENTRATION, 10 * sparsest), at: raisedTo };
}

/**
 * prior × likelihood^power, for any model. It keeps only the capabilities that are known to stay true, so a kernel that
 * needs another, such as the model's own Gibbs updates, says that it is missing.
 */
function powered<State>(model: Model<State>, power: number): Rung<State> {
  if (model.improper?.length && power < 1)
    throw new InputError(
      `temper needs a proper prior, since a weakened likelihood may not make up for that of ${model.improper.join(", ")}.`,
    );
  const { gradient } = model;
  const rung: Model<State> = {
    description: `${model.description}, with its likelihood tempered`,
    priors: model.priors,
    variables: model.variables,
    circular: model.circular,
    kernel: model.kernel,
    isTempered: true,
    initialState: (random) => model.initialState(random),
    logPrior: (state) => model.logPrior(state),
    logLikelihood: (state) => raise(model.logLikelihood(state), power),
    report: (state) => model.report(state),
    coordinates: model.coordinates?.bind(model),
    gradient:
      gradient &&
      ((state, options) => gradient.call(model, state, { ...options, power: power * (options?.power ?? 1) })),
    labels: model.labels,
  };
  return {
    model: rung,
    logWeight: (state) => logPosterior(rung, state),
    settle: model.hidden && ((state, random) => model.hidden?.redraw(state, random) ?? state),
  };
}

/** A density raised to a power, in logarithms. What is ruled out stays so at a power of 0. */
export function raise(logDensity: number, power: number): number {
  return logDensity > -Infinity ? timesLog(power, logDensity) : logDensity;
}
