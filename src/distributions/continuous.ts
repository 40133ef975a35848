/** Distributions of one real number, with Stan's parameters. */
import type { Formula } from "../autodiff/densities.js";
import {
  add,
  div,
  exp,
  log,
  log1m,
  log1p,
  logBeta,
  logGamma,
  logRising,
  mul,
  neg,
  positive,
  square,
  sub,
  timesLog,
} from "../autodiff/elementwise.js";
import { checkFinite, checkPositive, DomainError } from "../errors.js";
import { boundedExp, LOG_SQRT_TWO_PI, logLogistic } from "../numerics/log-space.js";
import type { Random } from "../random.js";
import type { Distribution } from "./distribution.js";
import { aboveZero, fromZero, Law } from "./law.js";
import { Scalar } from "./scalar.js";

/** A Cauchy variate with a location of 0 and a scale of 1. */
export const standardCauchy = (random: Random): number => Math.tan(Math.PI * (random.uniform() - 0.5));

const squaredScore: Formula = (x, location, scale) => square(mul(sub(x, location), div(1, scale)));
const normalFormula: Formula = (x, mean, sd) =>
  sub(mul(-0.5, squaredScore(x, mean, sd)), add(log(sd), LOG_SQRT_TWO_PI));
const cauchyFormula: Formula = (x, location, scale) =>
  sub(sub(-Math.log(Math.PI), log(scale)), log1p(squaredScore(x, location, scale)));
const gammaConstant: Formula = (shape, rate) => sub(mul(shape, log(rate)), logGamma(positive(shape)));

export const normalLaw = new Law({
  name: "normal",
  formula: normalFormula,
  sample: (random, [mean, sd]) => mean + sd * random.normal(),
});
export function normal(mean: number, sd: number): Distribution {
  return new Scalar(normalLaw, [
    checkFinite("The mean of dist.normal", mean),
    checkPositive("The sd of dist.normal", sd),
  ]);
}

/** With no check of the parameters. */
export function normalLogDensity(x: number, mean: number, sd: number): number {
  return normalLaw.plain(2)(x, [mean, sd]);
}

export const halfNormalLaw = new Law({
  name: "halfNormal",
  bounds: fromZero,
  formula: (x, scale) => add(normalFormula(x, 0, scale), Math.LN2),
  sample: (random, [scale]) => scale * Math.abs(random.normal()),
});
export function halfNormal(scale: number): Distribution {
  return new Scalar(halfNormalLaw, [checkPositive("The scale of dist.halfNormal", scale)]);
}

export const logNormalLaw = new Law({
  name: "logNormal",
  bounds: aboveZero,
  formula: (x, mean, sd, logX = log(x)) => sub(normalFormula(logX, mean, sd), logX),
  sample: (random, [mean, sd]) => boundedExp(mean + sd * random.normal()),
});
/** `mean` and `sd` are those of the logarithm. */
export function logNormal(mean: number, sd: number): Distribution {
  return new Scalar(logNormalLaw, [
    checkFinite("The mean of dist.logNormal", mean),
    checkPositive("The sd of dist.logNormal", sd),
  ]);
}

export const studentTLaw = new Law({
  name: "studentT",
  formula: (x, degrees, location, scale) =>
    sub(
      sub(logRising(mul(0.5, degrees), 0.5), add(mul(0.5, add(log(degrees), Math.log(Math.PI))), log(scale))),
      mul(mul(0.5, add(degrees, 1)), log1p(div(squaredScore(x, location, scale), degrees))),
    ),
  sample: (random, [degrees, location, scale]) =>
    location + scale * random.normal() * boundedExp(0.5 * (Math.log(degrees / 2) - random.logGamma(degrees / 2))),
});
export function studentT(degrees: number, location: number, scale: number): Distribution {
  return new Scalar(studentTLaw, [
    checkPositive("The degrees of freedom of dist.studentT", degrees),
    checkFinite("The location of dist.studentT", location),
    checkPositive("The scale of dist.studentT", scale),
  ]);
}

export const cauchyLaw = new Law({
  name: "cauchy",
  formula: cauchyFormula,
  sample: (random, [location, scale]) => location + scale * standardCauchy(random),
});
export function cauchy(location: number, scale: number): Distribution {
  return new Scalar(cauchyLaw, [
    checkFinite("The location of dist.cauchy", location),
    checkPositive("The scale of dist.cauchy", scale),
  ]);
}

export const halfCauchyLaw = new Law({
  name: "halfCauchy",
  bounds: fromZero,
  formula: (x, scale) => add(cauchyFormula(x, 0, scale), Math.LN2),
  sample: (random, [scale]) => scale * Math.abs(standardCauchy(random)),
});
export function halfCauchy(scale: number): Distribution {
  return new Scalar(halfCauchyLaw, [checkPositive("The scale of dist.halfCauchy", scale)]);
}

export const exponentialLaw = new Law({
  name: "exponential",
  bounds: fromZero,
  formula: (x, rate) => sub(log(rate), mul(rate, x)),
  sample: (random, [rate]) => -Math.log(random.uniform()) / rate,
});
export function exponential(rate: number): Distribution {
  return new Scalar(exponentialLaw, [checkPositive("The rate of dist.exponential", rate)]);
}

export const gammaLaw = new Law({
  name: "gamma",
  bounds: fromZero,
  formula: (x, shape, rate, logX = log(x)) =>
    add(gammaConstant(shape, rate), sub(timesLog(sub(shape, 1), logX), mul(rate, x))),
  sample: (random, [shape, rate]) => boundedExp(random.logGamma(shape) - Math.log(rate)),
});
export function gamma(shape: number, rate: number): Distribution {
  return new Scalar(gammaLaw, [
    checkPositive("The shape of dist.gamma", shape),
    checkPositive("The rate of dist.gamma", rate),
  ]);
}

export const inverseGammaLaw = new Law({
  name: "inverseGamma",
  bounds: aboveZero,
  formula: (x, shape, scale, logX = log(x)) =>
    sub(gammaConstant(shape, scale), add(mul(add(shape, 1), logX), div(scale, x))),
  sample: (random, [shape, scale]) => boundedExp(Math.log(scale) - random.logGamma(shape)),
});
export function inverseGamma(shape: number, scale: number): Distribution {
  return new Scalar(inverseGammaLaw, [
    checkPositive("The shape of dist.inverseGamma", shape),
    checkPositive("The scale of dist.inverseGamma", scale),
  ]);
}

export const weibullLaw = new Law({
  name: "weibull",
  bounds: fromZero,
  formula(x, shape, scale, logX = log(x)) {
    const logRatio = sub(logX, log(scale));
    return add(sub(log(shape), log(scale)), sub(timesLog(sub(shape, 1), logRatio), exp(mul(shape, logRatio))));
  },
  sample: (random, [shape, scale]) => boundedExp(Math.log(scale) + Math.log(-Math.log(random.uniform())) / shape),
});
export function weibull(shape: number, scale: number): Distribution {
  return new Scalar(weibullLaw, [
    checkPositive("The shape of dist.weibull", shape),
    checkPositive("The scale of dist.weibull", scale),
  ]);
}

export const betaLaw = new Law({
  name: "beta",
  bounds: () => [0, 1],
  formula: (x, a, b, logX = log(x), logRest = log1m(x)) =>
    sub(add(timesLog(sub(a, 1), logX), timesLog(sub(b, 1), logRest)), logBeta(positive(a), positive(b))),
  // Kept off 0 and 1, where a density with a small shape is infinite.
  sample: (random, [a, b]) =>
    Math.min(boundedExp(logLogistic(random.logGamma(a) - random.logGamma(b))), 1 - Number.EPSILON / 2),
});
export function beta(a: number, b: number): Distribution {
  return new Scalar(betaLaw, [
    checkPositive("The first shape of dist.beta", a),
    checkPositive("The second shape of dist.beta", b),
  ]);
}

export const uniformLaw = new Law({
  name: "uniform",
  bounds: (lower, upper) => [lower, upper],
  formula: (_, lower, upper) => neg(log(sub(upper, lower))),
  sample: (random, [lower, upper]) => lower + (upper - lower) * random.uniform(),
});
export function uniform(lower: number, upper: number): Distribution {
  if (checkFinite("The lower bound of dist.uniform", lower) >= checkFinite("The upper bound of dist.uniform", upper))
    throw new DomainError(
      `The lower bound of dist.uniform must be below the upper, but they are ${lower} and ${upper}.`,
    );
  return new Scalar(uniformLaw, [lower, upper]);
}
