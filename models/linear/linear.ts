/** `linear(...)`, which stands wherever a prior does and makes that parameter depend on covariates. */
import { checkFlag } from "../../samplers/block.js";
import type { Distribution } from "../../src/distributions/distribution.js";
import { checkKeys, InputError, isList, show } from "../../src/errors.js";
import { type Covariate, covariateKey, isNamed, type NamedCovariates } from "../parameters/covariates.js";

/** A prior or a number that fixes the value; or arrays of those, shaped like the variable. */
export type CoefficientOption = Distribution | number | readonly CoefficientOption[];

/** How a linear predictor gives a parameter: as it is, by its exponential, or by the logistic function. */
export type Link = "identity" | "log" | "logit";

export interface LinearOptions {
  /** The covariates by name, with a value for each observation. Text becomes indicators against its first level. */
  readonly x?: Readonly<Record<string, Covariate>>;
  /** The predictor where every covariate is 0. The default prior is one of the predictor at the covariates' means. */
  readonly intercept?: CoefficientOption;
  /** For every covariate, or by name. The default prior is scaled to each covariate's spread. */
  readonly coefficient?: CoefficientOption | Readonly<Record<string, CoefficientOption>>;
  /** The coefficients are the same in every state. The intercept never is. */
  readonly shared?: boolean;
  /** Added to the predictor as it is, such as a log exposure. */
  readonly offset?: ArrayLike<number>;
  /** For `transition`: a matrix with 1 for each move that can happen, and 0 for each that cannot. */
  readonly allowed?: readonly (readonly (number | boolean)[])[];
  /** In `family.custom`, in place of the link that the distribution implies. */
  readonly link?: Link;
}

/** A linear predictor that is not yet bound to a parameter. */
export interface Linear {
  readonly linear: LinearOptions;
}

/** The key of the offset among a predictor's covariates. */
export const OFFSET = "offset";

const LINKS = ["identity", "log", "logit"];

/**
 * Gives a parameter a linear predictor, on the scale that its support implies: identity, log, logit or multinomial logit.
 *
 * @example family.poisson({ rate: linear({ x: { dose: data.numbers("dose") } }) })
 */
export function linear(options: LinearOptions = {}): Linear {
  checkKeys("linear", options, ["x", "intercept", "coefficient", "shared", "offset", "allowed", "link"]);
  const { x = {}, offset, coefficient, link } = options;
  if (!isNamed(x))
    throw new InputError(`x in linear names each covariate, as in { age: data.numbers("age") }, but is ${show(x)}.`);
  for (const [name, values] of Object.entries({ ...x, ...(offset !== undefined && { offset }) }))
    if (!isList(values))
      throw new InputError(
        `The covariate ${show(name)} of linear needs a value for each observation, but is ${show(values)}.`,
      );
  const reserved = Object.keys(x).find((name) => name === "intercept" || name === OFFSET);
  if (reserved)
    throw new InputError(`A covariate of linear cannot be called ${show(reserved)}, which is one of its options.`);
  if (isNamed(coefficient) && !("logDensity" in coefficient))
    checkKeys("coefficient in linear", coefficient, Object.keys(x));
  if (link !== undefined && !LINKS.includes(link))
    throw new InputError(`link in linear takes "identity", "log" or "logit", but is ${show(link)}.`);
  checkFlag("shared in linear", options.shared);
  return Object.defineProperty({ linear: options }, "toString", { value: () => "linear(...)" });
}

/** It goes by shape, since a model file may import its own copy of the package. */
export function isLinear(value: unknown): value is Linear {
  return isNamed((value as Partial<Linear> | undefined)?.linear);
}

/** The covariates of those options that are linear, which are named as their parameters are. */
export function linearCovariates(options: object): NamedCovariates {
  const entries = Object.entries(options).flatMap(([parameter, option]) => {
    const { x, offset } = isLinear(option) ? option.linear : ({} as LinearOptions);
    return Object.entries({ ...x, ...(offset && { [OFFSET]: offset }) }).map(([name, values]) => [
      covariateKey(parameter, name),
      values,
    ]);
  });
  return Object.fromEntries(entries);
}

/** Refuses the options of `linear` that mean nothing for this parameter. */
export function refuseOptions(parameter: string, { linear }: Linear, ...keys: (keyof LinearOptions)[]): void {
  const idle = keys.find((key) => linear[key] !== undefined && linear[key] !== false);
  if (idle) throw new InputError(`linear takes no ${idle} for ${parameter}.`);
}

/** Refuses `linear(...)`, alone or in an array, for an option that cannot take it. `advice` says what to write instead. */
export function refuseLinear(name: string, option: unknown, advice: string): void {
  if ([option].flat(2).some(isLinear)) throw new InputError(`${name} cannot be linear(...). ${advice}`);
}
