/** The log density of each distribution of one number, in operations that can be traced and that broadcast. */
import { TURN } from "../numerics/circle.js";
import { LOG_SQRT_TWO_PI } from "../numerics/log-space.js";
import {
  add,
  between,
  cos,
  div,
  exp,
  isWhole,
  log,
  log1m,
  log1p,
  logGamma,
  logit,
  logRising,
  logScaledBessel,
  mul,
  neg,
  positive,
  sin,
  softplus,
  square,
  sub,
  timesLog,
  where,
} from "./elementwise.js";
import type { Tensor } from "./traced.js";

type Formula = (...args: Tensor[]) => Tensor;

export interface TracedLaw {
  /** Of the support, given the parameters. The whole line if absent. */
  readonly bounds?: (...parameters: Tensor[]) => readonly [Tensor, Tensor];
  readonly isInteger?: boolean;
  /** Of an angle. Such a law has no bounds, since its density repeats with every turn. */
  readonly isCircular?: boolean;
  /**
   * Of a value within the support, and then the parameters. NaN if a parameter is outside its domain. A law whose mass
   * may crowd an edge then takes log(x) and log(1 − x), in case they are known better than x is.
   */
  readonly formula: Formula;
}

export const logBeta: Formula = (a, b) => sub(add(logGamma(a), logGamma(b)), logGamma(add(a, b)));
const logFactorial: Formula = (n) => logGamma(add(n, 1));
const squaredScore: Formula = (x, location, scale) => square(mul(sub(x, location), div(1, scale)));

// Whatever does not involve x is gathered first, so that it is computed once for a whole vector.
const normal: Formula = (x, mean, sd) => sub(mul(-0.5, squaredScore(x, mean, sd)), add(log(sd), LOG_SQRT_TWO_PI));

const cauchy: Formula = (x, location, scale) =>
  sub(sub(-Math.log(Math.PI), log(scale)), log1p(squaredScore(x, location, scale)));

const studentT: Formula = (x, degrees, location, scale) =>
  sub(
    sub(logRising(div(degrees, 2), 0.5), add(div(log(mul(Math.PI, degrees)), 2), log(scale))),
    mul(div(add(degrees, 1), 2), log1p(div(squaredScore(x, location, scale), degrees))),
  );

const gammaConstant: Formula = (shape, rate) => sub(mul(shape, log(rate)), logGamma(positive(shape)));

const negativeBinomial: Formula = (x, shape, rate) =>
  sub(
    logRising(positive(shape), x),
    add(logFactorial(x), mul(shape, log1p(div(1, positive(rate)))), mul(x, log1p(rate))),
  );

/** A count of 0 would hide that its logarithm is NaN. */
const countTimesLog: Formula = (count, logValue) =>
  where(between(logValue, -Infinity, Infinity), timesLog(count, logValue), Number.NaN);

/** sin²((x − direction) / 2). Unlike 1 − cos it is exact for close angles, and no sine here involves both of them. */
const haversine: Formula = (x, direction) => {
  const [half, halfDirection] = [mul(0.5, x), mul(0.5, direction)];
  return square(sub(mul(sin(half), cos(halfDirection)), mul(cos(half), sin(halfDirection))));
};

const nonNegative = { bounds: () => [0, Infinity] as const };
const aboveZero = { bounds: () => [Number.MIN_VALUE, Infinity] as const };
const counts = { ...nonNegative, isInteger: true };

export const TRACED_LAWS: Readonly<Record<string, TracedLaw>> = {
  normal: { formula: normal },
  cauchy: { formula: cauchy },
  studentT: { formula: studentT },
  halfNormal: { ...nonNegative, formula: (x, scale) => add(normal(x, 0, scale), Math.LN2) },
  halfCauchy: { ...nonNegative, formula: (x, scale) => add(cauchy(x, 0, scale), Math.LN2) },
  exponential: { ...nonNegative, formula: (x, rate) => sub(log(rate), mul(rate, x)) },
  logNormal: { ...aboveZero, formula: (x, mean, sd, logX = log(x)) => sub(normal(logX, mean, sd), logX) },
  gamma: {
    ...nonNegative,
    formula: (x, shape, rate, logX = log(x)) =>
      add(gammaConstant(shape, rate), sub(timesLog(sub(shape, 1), logX), mul(rate, x))),
  },
  inverseGamma: {
    ...aboveZero,
    formula: (x, shape, scale, logX = log(x)) =>
      sub(gammaConstant(shape, scale), add(mul(add(shape, 1), logX), div(scale, x))),
  },
  weibull: {
    ...nonNegative,
    formula(x, shape, scale, logX = log(x)) {
      const logRatio = sub(logX, log(scale));
      return add(sub(log(shape), log(scale)), sub(timesLog(sub(shape, 1), logRatio), exp(mul(shape, logRatio))));
    },
  },
  beta: {
    bounds: () => [0, 1],
    formula: (x, a, b, logX = log(x), logRest = log1m(x)) =>
      sub(add(timesLog(sub(a, 1), logX), timesLog(sub(b, 1), logRest)), logBeta(positive(a), positive(b))),
  },
  uniform: { bounds: (lower, upper) => [lower, upper], formula: (_, lower, upper) => neg(log(sub(upper, lower))) },
  flat: { bounds: (lower, upper) => [lower, upper], formula: () => 0 },

  vonMises: {
    isCircular: true,
    formula: (x, direction, concentration) =>
      sub(mul(mul(-2, concentration), haversine(x, direction)), add(logScaledBessel(concentration), Math.log(TURN))),
  },
  wrappedCauchy: {
    isCircular: true,
    formula: (x, direction, rho) =>
      sub(
        where(between(rho, 0, 1), sub(add(log1m(rho), log1p(rho)), Math.log(TURN)), Number.NaN),
        log(add(square(sub(1, rho)), mul(mul(4, rho), haversine(x, direction)))),
      ),
  },

  bernoulli: {
    isInteger: true,
    bounds: () => [0, 1],
    formula: (x, p) => neg(softplus(mul(sub(1, mul(2, x)), logit(p)))),
  },
  binomial: {
    isInteger: true,
    bounds: (trials) => [0, trials],
    formula: (x, trials, p) =>
      add(
        sub(logFactorial(trials), add(logFactorial(x), logFactorial(sub(trials, x)))),
        countTimesLog(x, log(p)),
        countTimesLog(sub(trials, x), log1m(p)),
      ),
  },
  poisson: { ...counts, formula: (x, rate) => sub(countTimesLog(x, log(rate)), add(rate, logFactorial(x))) },
  negativeBinomial: { ...counts, formula: negativeBinomial },
  negativeBinomial2: { ...counts, formula: (x, mean, shape) => negativeBinomial(x, shape, div(shape, mean)) },
  discreteUniform: {
    isInteger: true,
    bounds: (lower, upper) => [lower, upper],
    formula: (_, lower, upper) => neg(log(add(sub(upper, lower), 1))),
  },
};

export function logDensityUnder(
  { bounds, isInteger, formula }: TracedLaw,
  x: Tensor,
  parameters: readonly Tensor[],
): Tensor {
  const density = formula(x, ...parameters);
  if (!bounds) return density;
  const isWithin = between(x, ...bounds(...parameters));
  return where(isInteger ? mul(isWithin, isWhole(x)) : isWithin, density, -Infinity);
}
