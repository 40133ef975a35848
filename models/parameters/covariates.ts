/** Known values that come with the observations, such as regressors, numbers of trials and offsets. */
import { isList } from "../../src/errors.js";

/** One covariate, or a row of them, for each observation. */
export type Covariates = ArrayLike<number | ArrayLike<number>>;

/** A covariate of `linear`: numbers or text. */
export type Covariate = ArrayLike<number | string | boolean | null | undefined>;

/**
 * Covariates by key. A key is the user's name for it, with its owner in front unless that is a plain family: "trials",
 * "transition: water" or "step_mean: offset".
 */
export type NamedCovariates = Readonly<Record<string, Covariates | Covariate>>;

/** The covariates of a part: one under the name of its option, or several by key. */
export interface OwnCovariates {
  readonly name: string;
  readonly values: Covariates;
  readonly byKey?: NamedCovariates;
}

/** The same, with a way to give the part, and its priors, to other observations. */
export interface Replaceable<Part> extends OwnCovariates {
  replace(values: Covariates, byKey?: NamedCovariates): Part;
}

const SEPARATOR = ": ";

/** The key of a covariate, which may have an owner already, within `owner`. */
export function keyWithin(owner: string, key: string): string {
  return `${owner}${key.includes(SEPARATOR) ? "_" : SEPARATOR}${key}`;
}

/** The key of the covariate that a parameter knows by `name`. */
export function covariateKey(parameter: string, name: string): string {
  return `${parameter}${SEPARATOR}${name}`;
}

/** What the user called it. */
export function nameInKey(key: string): string {
  return key.includes(SEPARATOR) ? key.slice(key.indexOf(SEPARATOR) + SEPARATOR.length) : key;
}

/** All of a part's covariates by key. */
export function covariatesOf({ covariates }: { readonly covariates?: OwnCovariates }): NamedCovariates {
  return covariates ? (covariates.byKey ?? { [covariates.name]: covariates.values }) : {};
}

/** The `covariates` of a part that has these, if there are any. */
export function keyed(byKey: NamedCovariates): OwnCovariates | undefined {
  return Object.keys(byKey).length > 0 ? { name: "x", values: [], byKey } : undefined;
}

/** The same for a part that `replace` builds again. */
export function replaceable<Part>(
  byKey: NamedCovariates,
  replace: (byKey: NamedCovariates) => Part,
): Replaceable<Part> | undefined {
  const own = keyed(byKey);
  return own && { ...own, replace: (_, others = byKey) => replace(others) };
}

/** The part on other observations, whose covariates are among these. */
export function withCovariates<Part extends { readonly covariates?: Replaceable<Part> }>(
  part: Part,
  all: NamedCovariates,
): Part {
  const { covariates } = part;
  if (!covariates) return part;
  const own = Object.entries(covariatesOf(part));
  if (own.every(([key, values]) => all[key] === values)) return part;
  const byKey = Object.fromEntries(own.map(([key]) => [key, all[key]]));
  return covariates.replace(byKey[covariates.name] as Covariates, byKey);
}

/** Applies a change, such as a choice of rows, to each covariate. */
export function mapCovariates(
  all: NamedCovariates,
  change: (values: ArrayLike<unknown>, key: string) => ArrayLike<unknown>,
): NamedCovariates {
  return Object.fromEntries(Object.entries(all).map(([key, values]) => [key, change(values, key) as Covariate]));
}

/** Whether the value is an object of named arrays, and not itself an array or a text. */
export function isNamed(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== "object" || value === null || isList(value)) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}
