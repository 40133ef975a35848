/** Distributions of one real number, with Stan's parameters. */
import { checkFinite, checkPositive, DomainError } from "../errors.js";
import { boundedExp, LOG_SQRT_TWO_PI, logLogistic, timesLog } from "../numerics/log-space.js";
import { logBeta, logGamma } from "../numerics/special.js";
import type { Random } from "../random.js";
import type { Distribution, Support } from "./distribution.js";
import { type Law, Scalar } from "./scalar.js";

const realLine: Support = { kind: "real", lower: -Infinity, upper: Infinity };
const positive: Support = { kind: "real", lower: 0, upper: Infinity };
const unitInterval: Support = { kind: "real", lower: 0, upper: 1 };

const standardCauchy = (random: Random): number => Math.tan(Math.PI * (random.uniform() - 0.5));

export function normalLogDensity(x: number, mean: number, sd: number): number {
  const z = (x - mean) / sd;
  return -0.5 * z * z - Math.log(sd) - LOG_SQRT_TWO_PI;
}

function cauchyLogDensity(x: number, location: number, scale: number): number {
  const z = (x - location) / scale;
  return -Math.log(Math.PI * scale) - Math.log1p(z * z);
}

const normalLaw: Law = {
  name: "normal",
  support: () => realLine,
  logDensity: (x, [mean, sd]) => normalLogDensity(x, mean, sd),
  sample: (random, [mean, sd]) => mean + sd * random.normal(),
};
export function normal(mean: number, sd: number): Distribution {
  return new Scalar(normalLaw, [
    checkFinite("The mean of dist.normal", mean),
    checkPositive("The sd of dist.normal", sd),
  ]);
}

const halfNormalLaw: Law = {
  name: "halfNormal",
  support: () => positive,
  logDensity: (x, [scale]) => (x < 0 ? -Infinity : Math.LN2 + normalLogDensity(x, 0, scale)),
  sample: (random, [scale]) => scale * Math.abs(random.normal()),
};
export function halfNormal(scale: number): Distribution {
  return new Scalar(halfNormalLaw, [checkPositive("The scale of dist.halfNormal", scale)]);
}

const logNormalLaw: Law = {
  name: "logNormal",
  support: () => positive,
  logDensity: (x, [mean, sd]) => (x <= 0 ? -Infinity : normalLogDensity(Math.log(x), mean, sd) - Math.log(x)),
  sample: (random, [mean, sd]) => boundedExp(mean + sd * random.normal()),
};
/** `mean` and `sd` are those of the logarithm. */
export function logNormal(mean: number, sd: number): Distribution {
  return new Scalar(logNormalLaw, [
    checkFinite("The mean of dist.logNormal", mean),
    checkPositive("The sd of dist.logNormal", sd),
  ]);
}

const studentTLaw: Law = {
  name: "studentT",
  support: () => realLine,
  logDensity(x, [degrees, location, scale]) {
    const z = (x - location) / scale;
    const logConstant = -logBeta(degrees / 2, 0.5) - 0.5 * Math.log(degrees) - Math.log(scale);
    return logConstant - ((degrees + 1) / 2) * Math.log1p((z * z) / degrees);
  },
  sample: (random, [degrees, location, scale]) =>
    location + scale * random.normal() * boundedExp(0.5 * (Math.log(degrees / 2) - random.logGamma(degrees / 2))),
};
export function studentT(degrees: number, location: number, scale: number): Distribution {
  return new Scalar(studentTLaw, [
    checkPositive("The degrees of freedom of dist.studentT", degrees),
    checkFinite("The location of dist.studentT", location),
    checkPositive("The scale of dist.studentT", scale),
  ]);
}

const cauchyLaw: Law = {
  name: "cauchy",
  support: () => realLine,
  logDensity: (x, [location, scale]) => cauchyLogDensity(x, location, scale),
  sample: (random, [location, scale]) => location + scale * standardCauchy(random),
};
export function cauchy(location: number, scale: number): Distribution {
  return new Scalar(cauchyLaw, [
    checkFinite("The location of dist.cauchy", location),
    checkPositive("The scale of dist.cauchy", scale),
  ]);
}

const halfCauchyLaw: Law = {
  name: "halfCauchy",
  support: () => positive,
  logDensity: (x, [scale]) => (x < 0 ? -Infinity : Math.LN2 + cauchyLogDensity(x, 0, scale)),
  sample: (random, [scale]) => scale * Math.abs(standardCauchy(random)),
};
export function halfCauchy(scale: number): Distribution {
  return new Scalar(halfCauchyLaw, [checkPositive("The scale of dist.halfCauchy", scale)]);
}

const exponentialLaw: Law = {
  name: "exponential",
  support: () => positive,
  logDensity: (x, [rate]) => (x < 0 ? -Infinity : Math.log(rate) - rate * x),
  sample: (random, [rate]) => -Math.log(random.uniform()) / rate,
};
export function exponential(rate: number): Distribution {
  return new Scalar(exponentialLaw, [checkPositive("The rate of dist.exponential", rate)]);
}

const gammaLaw: Law = {
  name: "gamma",
  support: () => positive,
  logDensity: (x, [shape, rate]) =>
    x < 0 || x === Infinity
      ? -Infinity
      : shape * Math.log(rate) - logGamma(shape) + timesLog(shape - 1, Math.log(x)) - rate * x,
  sample: (random, [shape, rate]) => boundedExp(random.logGamma(shape) - Math.log(rate)),
};
export function gamma(shape: number, rate: number): Distribution {
  return new Scalar(gammaLaw, [
    checkPositive("The shape of dist.gamma", shape),
    checkPositive("The rate of dist.gamma", rate),
  ]);
}

const inverseGammaLaw: Law = {
  name: "inverseGamma",
  support: () => positive,
  logDensity: (x, [shape, scale]) =>
    x <= 0 ? -Infinity : shape * Math.log(scale) - logGamma(shape) - (shape + 1) * Math.log(x) - scale / x,
  sample: (random, [shape, scale]) => boundedExp(Math.log(scale) - random.logGamma(shape)),
};
export function inverseGamma(shape: number, scale: number): Distribution {
  return new Scalar(inverseGammaLaw, [
    checkPositive("The shape of dist.inverseGamma", shape),
    checkPositive("The scale of dist.inverseGamma", scale),
  ]);
}

const weibullLaw: Law = {
  name: "weibull",
  support: () => positive,
  logDensity(x, [shape, scale]) {
    if (x < 0 || x === Infinity) return -Infinity;
    const logRatio = Math.log(x) - Math.log(scale);
    return Math.log(shape) - Math.log(scale) + timesLog(shape - 1, logRatio) - Math.exp(shape * logRatio);
  },
  sample: (random, [shape, scale]) => boundedExp(Math.log(scale) + Math.log(-Math.log(random.uniform())) / shape),
};
export function weibull(shape: number, scale: number): Distribution {
  return new Scalar(weibullLaw, [
    checkPositive("The shape of dist.weibull", shape),
    checkPositive("The scale of dist.weibull", scale),
  ]);
}

const betaLaw: Law = {
  name: "beta",
  support: () => unitInterval,
  logDensity: (x, [a, b]) =>
    x < 0 || x > 1 ? -Infinity : timesLog(a - 1, Math.log(x)) + timesLog(b - 1, Math.log1p(-x)) - logBeta(a, b),
  // Kept off 0 and 1, where a density with a small shape is infinite.
  sample: (random, [a, b]) =>
    Math.min(boundedExp(logLogistic(random.logGamma(a) - random.logGamma(b))), 1 - Number.EPSILON / 2),
};
export function beta(a: number, b: number): Distribution {
  return new Scalar(betaLaw, [
    checkPositive("The first shape of dist.beta", a),
    checkPositive("The second shape of dist.beta", b),
  ]);
}

const uniformLaw: Law = {
  name: "uniform",
  support: ([lower, upper]) => ({ kind: "real", lower, upper }),
  logDensity: (x, [lower, upper]) => (x < lower || x > upper ? -Infinity : -Math.log(upper - lower)),
  sample: (random, [lower, upper]) => lower + (upper - lower) * random.uniform(),
};
export function uniform(lower: number, upper: number): Distribution {
  if (checkFinite("The lower bound of dist.uniform", lower) >= checkFinite("The upper bound of dist.uniform", upper))
    throw new DomainError(
      `The lower bound of dist.uniform must be below the upper, but they are ${lower} and ${upper}.`,
    );
  return new Scalar(uniformLaw, [lower, upper]);
}
