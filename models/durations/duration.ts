/** The interface of a family of duration laws. A family that implements it works with every path kernel of `hsmm`. */
import { InputError, show } from "../../src/errors.js";
import type { DurationLaw, Lengths } from "../../src/trellis/segments/law.js";
import type { Conditional } from "../parameters/conditional.js";
import type { Field, ParameterValues } from "../parameters/field.js";

export interface DurationFamily {
  /** Such as "Poisson durations". */
  readonly name: string;
  /** Checks the priors, and scales those that were left out. */
  lawsFor(setting: Setting): Durations;
}

export interface Setting {
  readonly states: number;
  /** The length of the longest sequence. */
  readonly longest: number;
  /** What the names of the fields begin with. */
  readonly prefix: string;
}

/** The duration laws of all the states of one model, with their priors. */
export interface Durations {
  readonly fields: readonly Field[];
  readonly notes: readonly string[];
  /** The most nodes in a state's graph. Absent unless every law has a graph. */
  readonly nodes?: number;
  law(parameters: ParameterValues, state: number): DurationLaw;
  /** The Gibbs update of each field, under its name, given the lengths of each state's segments. */
  readonly conditionals: Readonly<Record<string, Conditional<ParameterValues, readonly Lengths[]>>>;
  /** The partial derivatives of the log-likelihood of the lengths, as `Part.gradient` gives them. */
  gradient?(parameters: ParameterValues, lengths: readonly Lengths[]): ParameterValues;
  /** The M step of EM: parameters under which the lengths are at least as likely. */
  maximise(parameters: ParameterValues, lengths: readonly Lengths[]): ParameterValues;
}

export function fieldName({ prefix }: Setting, parameter: string): string {
  return `${prefix}${parameter[0].toUpperCase()}${parameter.slice(1)}`;
}

export function checkDurationFamily(name: string, given: unknown): DurationFamily {
  const family = given as DurationFamily | undefined;
  if (typeof family?.lawsFor === "function") return family;
  throw new InputError(
    `${name} takes a duration law, such as duration.poisson() with its brackets, but got ${show(given)}.`,
  );
}
