/** Distributions of one whole number, with Stan's parameters. */
import type { Formula } from "../autodiff/densities.js";
import {
  add,
  between,
  div,
  log,
  log1m,
  log1p,
  logChance,
  logFactorial,
  logRising,
  mul,
  neg,
  positive,
  sub,
  timesLog,
  where,
} from "../autodiff/elementwise.js";
import { checkFinite, checkNonNegative, checkPositive, checkProbability, DomainError, show } from "../errors.js";
import { boundedExp } from "../numerics/log-space.js";
import type { Random } from "../random.js";
import type { Distribution } from "./distribution.js";
import { fromZero, Law } from "./law.js";
import { Scalar } from "./scalar.js";

/** A count may depend on another parameter, so a bad one rejects a proposal like any other bad value. */
function checkWhole(name: string, value: number, least: number): number {
  checkFinite(name, value);
  if (Number.isInteger(value) && value >= least) return value;
  const bound = least > -Infinity ? ` of at least ${least}` : "";
  throw new DomainError(`${name} must be a whole number${bound}, but is ${show(value)}.`);
}

/** A count of 0 would hide that its logarithm is NaN. */
const countTimesLog: Formula = (count, logValue) =>
  where(between(logValue, -Infinity, Infinity), timesLog(count, logValue), Number.NaN);

export const bernoulliLaw = new Law({
  name: "bernoulli",
  isInteger: true,
  bounds: () => [0, 1],
  formula: (x, probability) => logChance(x, probability),
  sample: (random, [probability]) => (random.uniform() < probability ? 1 : 0),
});
export function bernoulli(probability: number): Distribution {
  return new Scalar(bernoulliLaw, [checkProbability("The probability of dist.bernoulli", probability)]);
}

export const binomialLaw = new Law({
  name: "binomial",
  isInteger: true,
  bounds: (trials) => [0, trials],
  formula: (x, trials, probability) =>
    add(
      sub(sub(logFactorial(trials), logFactorial(x)), logFactorial(sub(trials, x))),
      countTimesLog(x, log(probability)),
      countTimesLog(sub(trials, x), log1m(probability)),
    ),
  sample: (random, [trials, probability]) => random.binomial(trials, probability),
});
export function binomial(trials: number, probability: number): Distribution {
  return new Scalar(binomialLaw, [
    checkWhole("The number of trials of dist.binomial", trials, 0),
    checkProbability("The probability of dist.binomial", probability),
  ]);
}

export const poissonLaw = new Law({
  name: "poisson",
  isInteger: true,
  bounds: fromZero,
  formula: (x, rate) => sub(sub(countTimesLog(x, log(rate)), rate), logFactorial(x)),
  sample: (random, [rate]) => random.poisson(rate),
});
export function poisson(rate: number): Distribution {
  return new Scalar(poissonLaw, [checkNonNegative("The rate of dist.poisson", rate)]);
}

const negativeBinomialFormula: Formula = (x, shape, rate) =>
  sub(sub(sub(logRising(positive(shape), x), logFactorial(x)), mul(shape, log1p(div(1, rate)))), mul(x, log1p(rate)));

function drawNegativeBinomial(random: Random, shape: number, rate: number): number {
  return random.poisson(boundedExp(random.logGamma(shape) - Math.log(rate)));
}

export const negativeBinomialLaw = new Law({
  name: "negativeBinomial",
  isInteger: true,
  bounds: fromZero,
  formula: (x, shape, rate) => negativeBinomialFormula(x, shape, positive(rate)),
  sample: (random, [shape, rate]) => drawNegativeBinomial(random, shape, rate),
});
/** A Poisson count whose own rate is gamma(shape, rate), as Stan's `neg_binomial`. Its mean is shape / rate. */
export function negativeBinomial(shape: number, rate: number): Distribution {
  return new Scalar(negativeBinomialLaw, [
    checkPositive("The shape of dist.negativeBinomial", shape),
    checkPositive("The rate of dist.negativeBinomial", rate),
  ]);
}

export const negativeBinomial2Law = new Law({
  name: "negativeBinomial2",
  isInteger: true,
  bounds: fromZero,
  formula: (x, mean, shape) => negativeBinomialFormula(x, shape, div(shape, positive(mean))),
  sample: (random, [mean, shape]) => drawNegativeBinomial(random, shape, shape / mean),
});
/** The same law by its mean, as Stan's `neg_binomial_2`. Its variance is mean + mean² / shape. */
export function negativeBinomial2(mean: number, shape: number): Distribution {
  return new Scalar(negativeBinomial2Law, [
    checkPositive("The mean of dist.negativeBinomial2", mean),
    checkPositive("The shape of dist.negativeBinomial2", shape),
  ]);
}

export const discreteUniformLaw = new Law({
  name: "discreteUniform",
  isInteger: true,
  bounds: (lower, upper) => [lower, upper],
  formula: (_, lower, upper) => neg(log(add(sub(upper, lower), 1))),
  sample: (random, [lower, upper]) => lower + random.integer(upper - lower + 1),
});
/** Both bounds are included. */
export function discreteUniform(lower: number, upper: number): Distribution {
  checkWhole("The lower bound of dist.discreteUniform", lower, -Infinity);
  return new Scalar(discreteUniformLaw, [lower, checkWhole("The upper bound of dist.discreteUniform", upper, lower)]);
}
