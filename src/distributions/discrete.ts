/** Distributions of one whole number, with Stan's parameters. */
import {
  checkFinite,
  checkNonNegative,
  checkPositive,
  checkProbability,
  checkSimplex,
  DomainError,
  show,
} from "../errors.js";
import { boundedExp, timesLog } from "../numerics/log-space.js";
import { logChoose, logFactorial, logRisingFactorial } from "../numerics/special.js";
import type { Random } from "../random.js";
import type { Distribution, Support } from "./distribution.js";
import { type Law, Scalar } from "./scalar.js";

const integers = (lower: number, upper: number): Support => ({ kind: "integer", lower, upper });

const within = (x: number, lower: number, upper: number): boolean => Number.isInteger(x) && x >= lower && x <= upper;

/** A count may depend on another parameter, so a bad one rejects a proposal like any other bad value. */
function checkWhole(name: string, value: number, least: number): number {
  checkFinite(name, value);
  if (within(value, least, Infinity)) return value;
  const bound = least > -Infinity ? ` of at least ${least}` : "";
  throw new DomainError(`${name} must be a whole number${bound}, but is ${show(value)}.`);
}

export function binomialLogMass(x: number, trials: number, probability: number): number {
  if (!within(x, 0, trials)) return -Infinity;
  return logChoose(trials, x) + timesLog(x, Math.log(probability)) + timesLog(trials - x, Math.log1p(-probability));
}

const bernoulliLaw: Law = {
  name: "bernoulli",
  support: () => integers(0, 1),
  logDensity: (x, [probability]) => (x === 1 ? Math.log(probability) : x === 0 ? Math.log1p(-probability) : -Infinity),
  sample: (random, [probability]) => (random.uniform() < probability ? 1 : 0),
};
export function bernoulli(probability: number): Distribution {
  return new Scalar(bernoulliLaw, [checkProbability("The probability of dist.bernoulli", probability)]);
}

const binomialLaw: Law = {
  name: "binomial",
  support: ([trials]) => integers(0, trials),
  logDensity: (x, [trials, probability]) => binomialLogMass(x, trials, probability),
  sample: (random, [trials, probability]) => random.binomial(trials, probability),
};
export function binomial(trials: number, probability: number): Distribution {
  return new Scalar(binomialLaw, [
    checkWhole("The number of trials of dist.binomial", trials, 0),
    checkProbability("The probability of dist.binomial", probability),
  ]);
}

const poissonLaw: Law = {
  name: "poisson",
  support: () => integers(0, Infinity),
  logDensity: (x, [rate]) =>
    within(x, 0, Infinity) ? timesLog(x, Math.log(rate)) - rate - logFactorial(x) : -Infinity,
  sample: (random, [rate]) => random.poisson(rate),
};
export function poisson(rate: number): Distribution {
  return new Scalar(poissonLaw, [checkNonNegative("The rate of dist.poisson", rate)]);
}

function negativeBinomialLogMass(x: number, shape: number, rate: number): number {
  if (!within(x, 0, Infinity)) return -Infinity;
  return logRisingFactorial(shape, x) - logFactorial(x) - shape * Math.log1p(1 / rate) - x * Math.log1p(rate);
}

function drawNegativeBinomial(random: Random, shape: number, rate: number): number {
  return random.poisson(boundedExp(random.logGamma(shape) - Math.log(rate)));
}

const negativeBinomialLaw: Law = {
  name: "negativeBinomial",
  support: () => integers(0, Infinity),
  logDensity: (x, [shape, rate]) => negativeBinomialLogMass(x, shape, rate),
  sample: (random, [shape, rate]) => drawNegativeBinomial(random, shape, rate),
};
/** A Poisson count whose own rate is gamma(shape, rate), as Stan's `neg_binomial`. Its mean is shape / rate. */
export function negativeBinomial(shape: number, rate: number): Distribution {
  return new Scalar(negativeBinomialLaw, [
    checkPositive("The shape of dist.negativeBinomial", shape),
    checkPositive("The rate of dist.negativeBinomial", rate),
  ]);
}

const negativeBinomial2Law: Law = {
  name: "negativeBinomial2",
  support: () => integers(0, Infinity),
  logDensity: (x, [mean, shape]) => negativeBinomialLogMass(x, shape, shape / mean),
  sample: (random, [mean, shape]) => drawNegativeBinomial(random, shape, shape / mean),
};
/** The same law by its mean, as Stan's `neg_binomial_2`. Its variance is mean + mean² / shape. */
export function negativeBinomial2(mean: number, shape: number): Distribution {
  return new Scalar(negativeBinomial2Law, [
    checkPositive("The mean of dist.negativeBinomial2", mean),
    checkPositive("The shape of dist.negativeBinomial2", shape),
  ]);
}

const categoricalLaw: Law = {
  name: "categorical",
  support: (probabilities) => integers(1, probabilities.length),
  logDensity: (x, probabilities) => (within(x, 1, probabilities.length) ? Math.log(probabilities[x - 1]) : -Infinity),
  sample: (random, probabilities) => 1 + random.index(probabilities),
};
/** Its values count from 1, as in Stan. */
export function categorical(probabilities: ArrayLike<number>): Distribution {
  return new Scalar(categoricalLaw, checkSimplex("the probabilities of dist.categorical", probabilities));
}

const discreteUniformLaw: Law = {
  name: "discreteUniform",
  support: ([lower, upper]) => integers(lower, upper),
  logDensity: (x, [lower, upper]) => (within(x, lower, upper) ? -Math.log(upper - lower + 1) : -Infinity),
  sample: (random, [lower, upper]) => lower + random.integer(upper - lower + 1),
};
/** Both bounds are included. */
export function discreteUniform(lower: number, upper: number): Distribution {
  checkWhole("The lower bound of dist.discreteUniform", lower, -Infinity);
  return new Scalar(discreteUniformLaw, [lower, checkWhole("The upper bound of dist.discreteUniform", upper, lower)]);
}
