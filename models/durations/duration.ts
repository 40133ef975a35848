/** The interface of a family of duration laws. A family that implements it works with every path kernel of `hsmm`. */

import type { Distribution } from "../../src/distributions/distribution.js";
import { InputError, show } from "../../src/errors.js";
import type { DurationLaw, Lengths } from "../../src/trellis/segments/law.js";
import type { Patterns } from "../linear/patterns.js";
import type { Conditional, UpdateContext } from "../parameters/conditional.js";
import type { NamedCovariates } from "../parameters/covariates.js";
import type { Field, ParameterValues } from "../parameters/field.js";
import type { Domain, ValuePrior } from "../parameters/value-prior.js";

export interface DurationFamily {
  /** Such as "Poisson durations". */
  readonly name: string;
  /** Those of its parameters that are linear. */
  readonly covariates?: NamedCovariates;
  /** Checks the priors, and scales those that were left out. */
  lawsFor(setting: Setting): Durations;
}

export interface Setting {
  readonly states: number;
  /** The length of the longest sequence. */
  readonly longest: number;
  /** The number of observations, where that is more. */
  readonly length?: number;
  /** What the names of the fields begin with. */
  readonly prefix: string;
}

/** The prefix of a law that is not part of another. */
export const PREFIX = "duration";

/** The duration laws of all the states of one model, with their priors. */
export interface Durations {
  readonly fields: readonly Field[];
  readonly notes: readonly string[];
  /** The most nodes in a state's graph. Absent unless every law has a graph. */
  readonly nodes?: number;
  /** Set if the laws depend on covariates. State k under pattern m is then numbered m × K + k, in `law` and in lengths. */
  readonly patterns?: Patterns;
  /** Such laws on the rows at these positions. */
  on?(covariates: NamedCovariates, positions: Int32Array): Durations;
  law(parameters: ParameterValues, state: number): DurationLaw;
  /** The Gibbs update of each field, under its name, given the lengths of each state's segments. */
  readonly conditionals: Readonly<Record<string, Conditional<ParameterValues, readonly Lengths[]>>>;
  /** The partial derivatives of the log-likelihood of the lengths, as `Part.gradient` gives them. */
  gradient?(parameters: ParameterValues, lengths: readonly Lengths[]): ParameterValues;
  /** The M step of EM: parameters under which the lengths are at least as likely. */
  maximise(parameters: ParameterValues, lengths: readonly Lengths[]): ParameterValues;
  /** The same from a start that may be anywhere, where `maximise` takes only one step. */
  roughFit?(parameters: ParameterValues, lengths: readonly Lengths[]): ParameterValues;
}

/** One real parameter of a law. */
export interface Parameter {
  /** What the user gave for it. */
  readonly option: unknown;
  readonly domain: Domain;
  /** If the option is linear: the default prior at the covariates' means, whose support implies the link. */
  readonly usual?: Distribution;
  /** The update under a conjugate prior, given the number of segments and the sum of their whole lengths. */
  readonly conjugate?: {
    accepts(prior: ValuePrior): unknown;
    draw(prior: ValuePrior, current: number, segments: number, steps: number, context: UpdateContext): number;
  };
}

export function fieldName({ prefix }: Pick<Setting, "prefix">, parameter: string): string {
  return `${prefix}${parameter[0].toUpperCase()}${parameter.slice(1)}`;
}

export function checkDurationFamily(name: string, given: unknown): DurationFamily {
  const family = given as DurationFamily | undefined;
  if (typeof family?.lawsFor === "function") return family;
  throw new InputError(
    `${name} takes a duration law, such as duration.poisson() with its brackets, but got ${show(given)}.`,
  );
}
