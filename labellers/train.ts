/** From a model of the weights to a labeller: at the mode, with Laplace draws, or with the draws of a run. */
import { type Draws, drawsOf, type Fit, rowsOf } from "../src/draws.js";
import { checkInteger, checkKeys, checkPositive, InputError, isList, show } from "../src/errors.js";
import { type Differentiable, maximise } from "../src/numerics/lbfgs.js";
import { type DrawOptions, readDrawOptions } from "./choices.js";
import { type Labeller, logLinearLabeller } from "./labeller.js";
import { laplaceDraws } from "./laplace.js";
import { addPrior, checkWeights, type LabellerModel, logPosteriorOf, trainingOf } from "./weight-model.js";

export interface ClimbOptions {
  /** Of L-BFGS. 500 by default. */
  readonly maxIterations?: number;
  /** Stops when a step promises to gain less than this share of the log posterior. 1e-6 by default. */
  readonly tolerance?: number;
  onIteration?(iteration: number, logPosterior: number): void;
}

export const CLIMB_KEYS = ["maxIterations", "tolerance", "onIteration"];

/** `draws` is the number of draws from the Laplace approximation, 0 by default. */
export interface TrainOptions extends ClimbOptions, DrawOptions {}

export function climb(
  logPosterior: Differentiable,
  start: Float64Array,
  priorSd: number,
  options: ClimbOptions,
): { weights: Float64Array; warnings: string[] } {
  // The prior's constant grows with the number of weights, and must not loosen the tolerance.
  const constant = addPrior(new Float64Array(start.length), priorSd);
  const objective: Differentiable = (weights, gradient) => logPosterior(weights, gradient) - constant;
  const { position, converged, iterations } = maximise(objective, start, {
    maxIterations: checkInteger("maxIterations", options.maxIterations ?? 500, 1),
    tolerance: checkPositive("tolerance", options.tolerance ?? 1e-6),
    onIteration: (iteration, value) => void options.onIteration?.(iteration, value + constant),
  });
  const warning = `Training stopped short of the mode after ${iterations} iterations. Raise maxIterations, or rescale the features.`;
  return { weights: position, warnings: converged ? [] : [warning] };
}

export function train<Token>(model: LabellerModel<Token>, options: TrainOptions = {}): Labeller<Token> {
  const training = trainingOf("train", model);
  checkKeys("train", options, [...CLIMB_KEYS, "draws", "seed"]);
  const { draws, random } = readDrawOptions(options, 0);
  const { weights, warnings } = climb(
    logPosteriorOf(training),
    new Float64Array(training.design.size),
    training.priorSd,
    options,
  );
  return logLinearLabeller(training.design, {
    description: `${model.description}; posterior mode${draws > 0 ? ` and ${draws} Laplace draws` : ""}`,
    weights,
    draws: laplaceDraws(training, weights, draws, random),
    warnings,
  });
}

/** A labeller from the draws of `sample(model)` or of a run folder, or from one array of weights. */
export function labellerFrom<Token>(
  model: LabellerModel<Token>,
  source: Fit | Draws | ArrayLike<number>,
  options: { readonly draws?: number } = {},
): Labeller<Token> {
  const { design } = trainingOf("labellerFrom", model);
  checkKeys("labellerFrom", options, ["draws"]);
  if (isList(source) || typeof source !== "object" || source === null) {
    const weights = checkWeights("The weights", source, design.size);
    return logLinearLabeller(design, { description: `${model.description}; given weights`, weights });
  }
  const all = drawsOf(source as Fit | Draws);
  const found = Object.keys(all).filter((name) => name.startsWith("weight["));
  if (found.length !== design.size || !model.variables.every((name) => name in all))
    throw new InputError(`These draws are not of this model: they have ${found.length} weights, not ${design.size}.`);
  const rows = rowsOf(all, model.variables).flat();
  if (rows.length === 0) throw new InputError(`A labeller needs at least one draw, but got ${show(source)}.`);
  const weights = new Float64Array(design.size);
  for (const row of rows) for (let j = 0; j < row.length; j++) weights[j] += row[j] / rows.length;
  const count = Math.min(rows.length, checkInteger("draws", options.draws ?? 200, 1));
  const draws = Array.from({ length: count }, (_, draw) =>
    checkWeights("Each draw", rows[Math.floor(((draw + 0.5) * rows.length) / count)], design.size),
  );
  return logLinearLabeller(design, { description: `${model.description}; ${count} posterior draws`, weights, draws });
}
