/** The posterior of a labeller's weights under independent normal priors, as a model that any kernel can sample. */
import { nuts } from "../samplers/hamiltonian/nuts.js";
import { counted } from "../src/data/reading.js";
import { normalLogDensity } from "../src/distributions/continuous.js";
import { variableName } from "../src/draws.js";
import { checkPositive, InputError, isList, show } from "../src/errors.js";
import { checkKernel, type Kernel } from "../src/kernel.js";
import type { Model } from "../src/model.js";
import { arrayOf } from "../src/numerics/arrays.js";
import type { Differentiable } from "../src/numerics/lbfgs.js";
import { dot } from "../src/numerics/matrix.js";
import { type Design, type TrainingSet, trainingSet } from "./design.js";
import type { Example } from "./examples.js";

export interface WeightState {
  readonly weight: readonly number[];
}

export interface ModelOptions<Token> {
  readonly examples: readonly Example<Token>[];
  /** Each weight has the prior N(0, priorSd). 1 by default. */
  readonly priorSd?: number;
  /** Replaces NUTS. */
  readonly kernel?: Kernel<WeightState>;
}

export const MODEL_KEYS = ["examples", "priorSd", "kernel"];

/** What the functions of this package work with. It may change in any release. */
export interface Training<Token> extends TrainingSet<Token> {
  readonly title: string;
  readonly priorSd: number;
}

export interface LabellerModel<Token> extends Model<WeightState> {
  /** What each of weight[1], weight[2] ... stands for. */
  weightNames(): string[];
  /** The Hessian of the log posterior at `weights`, times `direction`: -Cov(F, direction · F) - direction / priorSd². */
  hessianTimes(weights: ArrayLike<number>, direction: ArrayLike<number>): Float64Array;
  readonly training: Training<Token>;
}

export function trainingOf<Token>(owner: string, model: LabellerModel<Token>): Training<Token> {
  if (model?.training) return model.training;
  throw new InputError(`${owner} needs a model from crf(...) or hierarchicalCrf(...), but got ${show(model)}.`);
}

export function checkWeights(name: string, values: unknown, size: number): Float64Array {
  if (isList(values) && values.length === size && Array.prototype.every.call(values, Number.isFinite))
    return Float64Array.from(values as ArrayLike<number>);
  throw new InputError(`${name} must be an array of ${size} finite numbers, but is ${show(values)}.`);
}

/** Adds the gradient of the log prior to `gradient`, and returns the log prior. */
export function addPrior(weights: ArrayLike<number>, priorSd: number, gradient?: Float64Array): number {
  const precision = priorSd ** -2;
  if (gradient) for (let j = 0; j < weights.length; j++) gradient[j] -= precision * weights[j];
  return weights.length * normalLogDensity(0, 0, priorSd) - 0.5 * precision * dot(weights, weights);
}

/** log p(labels | tokens, weights) × power. Its gradient is the observed features less the expected ones. */
function logLikelihoodOf<Token>({ design, sequences, observed }: Training<Token>, power: number): Differentiable {
  return (weights, gradient) => {
    gradient.fill(0);
    if (power === 0) return 0;
    const value = dot(observed, weights) - design.addExpected(sequences, weights, gradient);
    for (let j = 0; j < gradient.length; j++) gradient[j] = power * (observed[j] - gradient[j]);
    // Weights that are so large that the scores overflow are only ever proposals.
    return Number.isFinite(value) ? power * value : -Infinity;
  };
}

export function logPosteriorOf<Token>(training: Training<Token>, power = 1): Differentiable {
  const logLikelihood = logLikelihoodOf(training, power);
  return (weights, gradient) => logLikelihood(weights, gradient) + addPrior(weights, training.priorSd, gradient);
}

export function weightModel<Token>(
  title: string,
  design: Design<Token>,
  options: ModelOptions<Token>,
): LabellerModel<Token> {
  const priorSd = checkPositive("priorSd", options.priorSd ?? 1);
  const training = { ...trainingSet(design, options.examples), title, priorSd };
  const { size } = design;
  let names: string[] | undefined;
  const variables = (): string[] => (names ??= arrayOf(size, (j) => variableName("weight", [j])));
  const checkBlock = (block: readonly string[] = []): void => {
    const unknown = block.find((name) => name !== "weight");
    if (unknown !== undefined) throw new InputError(`This model has no parameter ${show(unknown)}, only "weight".`);
  };
  return {
    training,
    description: `${title}, ${counted(size, "weight")}, ${counted(training.tokens, "token")} in ${counted(training.sequences.length, "sequence")}`,
    priors: { weight: `normal(0, ${priorSd})` },
    // Training by L-BFGS never reads these, and there may be millions.
    get variables() {
      return variables();
    },
    kernel: checkKernel("kernel", options.kernel ?? nuts()),
    weightNames: () => design.weightNames(),
    initialState: (random) => ({
      weight: arrayOf(size, () => Math.min(priorSd, 1 / training.largestValue) * random.normal()),
    }),
    logPrior: ({ weight }) => addPrior(weight, priorSd),
    logLikelihood: ({ weight }) => logLikelihoodOf(training, 1)(Float64Array.from(weight), new Float64Array(size)),
    report: ({ weight }) => [...weight],
    restore: (values) => ({ weight: Array.from(values) }),
    coordinates(block) {
      checkBlock(block);
      return {
        names: variables(),
        isInteger: arrayOf(size, () => false),
        read: ({ weight }) => [...weight],
        write: (position) => ({ state: { weight: [...position] }, logJacobian: 0 }),
      };
    },
    gradient(_, { over, power } = {}) {
      checkBlock(over);
      return logPosteriorOf(training, power);
    },
    hessianTimes(weights, direction) {
      const [at, along] = [checkWeights("weights", weights, size), checkWeights("direction", direction, size)];
      const product = along.map((value) => value / priorSd ** 2);
      for (const sequence of training.sequences) design.addCovariance(sequence, at, along, product);
      return product.map((value) => -value);
    },
  };
}
