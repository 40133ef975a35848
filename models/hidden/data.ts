/** The data of a hidden-state model, and the same model on other data. */
import { InputError, isList, show } from "../../src/errors.js";
import { checkTrellisSize } from "../../src/trellis/forward.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
import type { Components, Covariates, Family, Observations } from "../families/family.js";
import type { ParameterValues } from "../parameters/field.js";
import { layoutOf, type SequenceLabels } from "./layout.js";
import { Structure } from "./structure.js";

/** What a family needs beside each observation, under the name of its option. */
export interface GivenCovariates {
  /** For a regression. */
  readonly x?: Covariates;
  /** For a binomial family that was given the trials of each observation. */
  readonly trials?: ArrayLike<number>;
}

export const COVARIATE_KEYS = ["x", "trials"] as const;

export interface NewData extends GivenCovariates {
  readonly y: Observations;
  /** Observations with the same label form one sequence. By default they all do. */
  readonly sequence?: SequenceLabels;
}

/** The covariates of `count` observations, or undefined if the family has none. */
export function readCovariates(
  owner: string,
  { covariates }: Components<ParameterValues>,
  given: GivenCovariates,
  count: number,
): Covariates | undefined {
  const idle = COVARIATE_KEYS.find((key) => given[key] !== undefined && key !== covariates?.name);
  if (idle) throw new InputError(`${owner} was given ${idle}, but the model's family takes none for each observation.`);
  if (!covariates) return undefined;
  const values = given[covariates.name as keyof GivenCovariates];
  if (isList(values) && values.length === count) return values;
  const found = isList(values) ? values.length : show(values);
  const advice = values === undefined ? " On the command line, --data names a file that has them." : "";
  throw new InputError(
    `${owner} needs ${covariates.name} for each of its ${count} observations, but got ${found}.${advice}`,
  );
}

export function withCovariates(
  components: Components<ParameterValues>,
  values?: Covariates,
): Components<ParameterValues> {
  return values && components.covariates ? components.covariates.replace(values) : components;
}

/** The model's process and family, with the priors and the alphabet that its own data gave them, on other data. */
export function onData(owner: string, { process, components }: Structure, data: NewData): Structure {
  const { y, sequence } = data;
  if (!isList(y) && typeof y !== "string")
    throw new InputError(`y in ${owner} takes an array of observations, but got ${show(y)}.`);
  checkTrellisSize(y.length, process.stateOf?.length ?? process.states);
  const covariates = readCovariates(owner, components, data, y.length);
  return new Structure(process, withCovariates(components, covariates), y, layoutOf(y.length, sequence));
}

export function dataOf({ y, layout, components }: Structure): NewData {
  const { labels, ends, positions } = layout;
  const sequence = new Array<string | number>(y.length);
  let index = 0;
  forEachSequence(ends, (start, end) => {
    for (let t = start; labels && t < end; t++) sequence[positions[t]] = labels[index];
    index++;
  });
  return { y, sequence: labels && sequence, ...named(components.covariates) };
}

export function named(covariates?: { readonly name: string; readonly values: Covariates }): GivenCovariates {
  return covariates ? { [covariates.name]: covariates.values } : {};
}

const ATTEMPTED = Symbol.for("ergodic.attemptedData");

/**
 * Binds a family, and leaves the data on the error if that fails. A model file is also run to read new data, which may
 * be too few to scale a default prior to, though only the data are wanted then.
 */
export function bindKeepingData(family: Family, data: NewData, states: number): Components<ParameterValues> {
  try {
    return family.bind(data.y, states) as Components<ParameterValues>;
  } catch (error) {
    const value = { ...data, ...named(family.covariates) };
    throw error instanceof Error ? Object.defineProperty(error, ATTEMPTED, { value, configurable: true }) : error;
  }
}

/** What `bindKeepingData` left on this error, or on one that caused it. */
export function attemptedData(error: unknown): NewData | undefined {
  return error instanceof Error ? (Reflect.get(error, ATTEMPTED) ?? attemptedData(error.cause)) : undefined;
}
