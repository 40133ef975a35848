/**
 * The priors of an intercept or a coefficient. Values are on the covariates' own scale, and coordinates are those of
 * centred and uncorrelated covariates, so that no sampler or optimiser meets the ridge that Unix seconds would make.
 */

import { sum as sumTerms } from "../../src/autodiff/arrays.js";
import { add, mul, square, sub } from "../../src/autodiff/elementwise.js";
import { termsOf } from "../../src/autodiff/observe.js";
import type { Real } from "../../src/autodiff/traced.js";
import { normal } from "../../src/distributions/continuous.js";
import { describeParameter, isDistribution, type Support } from "../../src/distributions/distribution.js";
import { checkFinite, InputError, isList, show } from "../../src/errors.js";
import { sum } from "../../src/numerics/arrays.js";
import { LOG_SQRT_TWO_PI } from "../../src/numerics/log-space.js";
import type { ParameterValues, Prior } from "../parameters/field.js";
import { type Domain, fixedPrior, scalarPrior } from "../parameters/value-prior.js";

/** Any real number. */
export const REALS: Domain = { lower: -Infinity, upper: Infinity, example: "dist.normal(0, 1)", check: checkFinite };

/** Where the coordinate of one value is 0, given the coefficients after it. It may be traced. */
export type Origin = (parameters: ParameterValues) => Real;

/** What a value has where the user gives it no prior. */
export interface Fallback {
  readonly sd: number;
  /** Set for an intercept, whose normal prior is about its origin. That is this value at the covariates' means. */
  readonly centre?: number;
}

const AT_MEANS = " at the covariates' means";

/** The prior of one number. `unit` is what it gains in a unit of its coordinate. */
export function coefficientPrior(
  name: string,
  given: unknown,
  { sd, centre }: Fallback,
  origin: Origin,
  unit: number,
  domain = REALS,
): Prior {
  const prior = scalarPrior(name, given ?? normal(0, sd), domain) as Prior;
  const { support } = prior;
  if (support?.kind !== "real" || !(support.isCircular || (support.lower === -Infinity && support.upper === Infinity)))
    return prior;
  const { lower, upper, isCircular } = support;
  const supportAt = (parameters: ParameterValues): Support => ({
    kind: "real",
    lower,
    upper,
    isCircular,
    origin: origin(parameters) as number,
    unit,
  });
  if (given !== undefined || centre === undefined) return { ...prior, supportAt };
  const [law, text] = [normal(0, sd), `${normal(centre, sd)}${AT_MEANS}`];
  return {
    support,
    supportAt,
    text,
    signature: text,
    logDensity: (value, parameters) => law.logDensity((value as number) - (origin(parameters) as number)),
    traced: (value, parameters) => termsOf(sub(value, origin(parameters)), law),
    draw: (random, parameters) => (origin(parameters) as number) + law.sample(random),
  };
}

/**
 * The prior of a value for each allowed category, which sum to 0: independent normals less their mean. For any other
 * law that density has no closed form.
 */
export function zeroSumPrior(
  name: string,
  given: unknown,
  fallback: Fallback,
  allowed: readonly boolean[],
  origins: readonly Origin[],
  unit: number,
): Prior {
  const count = allowed.filter(Boolean).length;
  const centred = (values: readonly number[]): number[] => {
    const mean = sum(values.filter((_, c) => allowed[c])) / count;
    return values.map((value, c) => (allowed[c] ? value - mean : 0));
  };
  const marked = (text: (c: number) => string): string[] => allowed.map((is, c) => (is ? text(c) : "never"));
  const numbers = isList(given) ? Array.from(given) : allowed.map(() => (count > 1 && given !== 0 ? undefined : 0));
  if (numbers.length === allowed.length && numbers.every((value) => typeof value === "number")) {
    const fixed = centred(numbers.map((value) => checkFinite(name, value)));
    return { ...(fixedPrior(fixed) as Prior), signature: marked((c) => String(fixed[c])) };
  }
  if (given !== undefined && !(isDistribution(given) && given.name === "normal"))
    throw new InputError(
      `${name} sums to 0 over the states, so it takes one dist.normal(0, sd) for all of them, or ${allowed.length} ` +
        `numbers that fix it, but got ${show(given)}.`,
    );
  const sd = given === undefined ? fallback.sd : (given.parameters[1] as number);
  const isAtMeans = given === undefined && fallback.centre !== undefined;
  const originAt = (parameters: ParameterValues): number[] => origins.map((origin) => origin(parameters) as number);
  const logConstant = 0.5 * Math.log(count) - (count - 1) * (Math.log(sd) + LOG_SQRT_TWO_PI);
  const logDensity = (values: unknown, parameters: ParameterValues): Real => {
    const deviations = (values as Real[]).map((value, c) => (isAtMeans ? sub(value, origins[c](parameters)) : value));
    return add(logConstant, mul(-0.5 / sd ** 2, sumTerms(deviations.map((deviation) => square(deviation)))));
  };
  const text = `normal(0, ${describeParameter(sd)})${isAtMeans ? AT_MEANS : ""}, less their mean`;
  return {
    support: { kind: "zeroSum", allowed },
    supportAt: (parameters) => ({ kind: "zeroSum", allowed, origin: originAt(parameters), unit }),
    text,
    signature: marked(() => text),
    logDensity: (values, parameters) => logDensity(values, parameters) as number,
    traced: logDensity,
    draw: (random, parameters) =>
      centred(allowed.map((_, c) => sd * random.normal() + (isAtMeans ? (origins[c](parameters) as number) : 0))),
  };
}
