/** Data as users give them, for a model and for the same model on other rows. */
import { InputError, isList, show } from "../../src/errors.js";
import { checkTrellisSize } from "../../src/trellis/forward.js";
import { forEachSequence } from "../../src/trellis/trellis.js";
import type { Observations } from "../families/family.js";
import { type Covariate, type Covariates, isNamed, type NamedCovariates, nameInKey } from "../parameters/covariates.js";
import { checkLengths, isObservations } from "./bind.js";
import type { Columns, Frame } from "./frame.js";
import type { KnownStates } from "./known.js";
import { layoutOf, type SequenceLabels } from "./layout.js";
import type { Structure } from "./structure.js";

/** What a model needs beside each observation, under the name of its option. */
export interface GivenCovariates<X = Covariates> {
  /** For a regression; or the covariates of `linear`, by name. */
  readonly x?: X;
  /** For a binomial family that was given the trials of each observation. */
  readonly trials?: ArrayLike<number>;
  /** For `linear` with an offset. */
  readonly offset?: ArrayLike<number>;
}

/** In any of the forms that `x` can take. */
export type AnyCovariates = GivenCovariates<Covariates | NamedCovariates>;

export const COVARIATE_KEYS = ["x", "trials", "offset"] as const;

/** Rows that a model was not fitted to. For a model with columns, `Y` is an object of them. */
export interface NewData<Y = Observations, X = Covariates> extends GivenCovariates<X> {
  readonly y: Y;
  /** Observations with the same label form one sequence. By default they all do. */
  readonly sequence?: SequenceLabels;
  /** The states that are known, as in the model's own option. */
  readonly known?: KnownStates;
}

/** In any of the forms that `y` and `x` can take. */
export type AnyData = NewData<Observations | Columns, Covariates | NamedCovariates>;

/** What was given, by name or by key. */
function byName(given: AnyCovariates): Record<string, unknown> {
  const options = COVARIATE_KEYS.flatMap((key) => (given[key] === undefined || isNamed(given[key]) ? [] : key));
  return { ...Object.fromEntries(options.map((key) => [key, given[key]])), ...(isNamed(given.x) && given.x) };
}

/** How many rows the covariates have, if any were given. */
export function rowsOfCovariates(given: AnyCovariates): number | undefined {
  return Object.values(byName(given)).find(isList)?.length;
}

/** The covariates of `count` observations, for a model that was fitted with `fitted`. */
export function readCovariates(
  owner: string,
  fitted: NamedCovariates,
  options: AnyCovariates,
  count: number,
): NamedCovariates {
  const [given, keys] = [byName(options), Object.keys(fitted)];
  const idle = Object.keys(given).find((name) => !keys.some((key) => key === name || nameInKey(key) === name));
  if (idle !== undefined) {
    const names = [...new Set(keys.map(nameInKey))];
    const cause = names.length > 0 ? `the model takes only ${names.join(", ")}` : "the model's family takes none";
    throw new InputError(`${owner} was given ${idle}, but ${cause} for each observation.`);
  }
  const entries = keys.map((key): [string, Covariate] => {
    const name = Object.hasOwn(given, key) ? key : nameInKey(key);
    const values = Object.hasOwn(given, name) ? given[name] : undefined;
    if (name !== key && values !== undefined) checkUnambiguous(owner, fitted, key, given);
    if (isList(values) && values.length === count) return [key, values as Covariate];
    const found = isList(values) ? values.length : values === undefined ? "none" : show(values);
    const advice = values === undefined ? " On the command line, --data names a file that has the covariates." : "";
    throw new InputError(`${owner} needs ${name} for each of its ${count} observations, but got ${found}.${advice}`);
  });
  return Object.fromEntries(entries);
}

/** Two parts of a model may use one name for different values, such as a covariate and its lag. */
function checkUnambiguous(owner: string, fitted: NamedCovariates, key: string, given: object): void {
  const textOf = (own: string): string => JSON.stringify(Array.from<unknown>(fitted[own]));
  const rival = Object.keys(fitted).find(
    (other) =>
      nameInKey(other) === nameInKey(key) &&
      !Object.hasOwn(given, other) &&
      fitted[other] !== fitted[key] &&
      textOf(other) !== textOf(key),
  );
  if (rival !== undefined)
    throw new InputError(
      `The model has different covariates that are both called ${nameInKey(key)}, so ${owner} needs each under its ` +
        `own key in x: ${show(key)} and ${show(rival)}.`,
    );
}

/** The covariates as `NewData` holds them. */
export function asGiven(covariates: NamedCovariates): AnyCovariates {
  const isPlain = Object.keys(covariates).every((key) => key === nameInKey(key));
  return isPlain ? covariates : { x: covariates };
}

/** Refuses a `known` that has not an entry for each observation. */
export function checkKnown(known: KnownStates | undefined, length: number): KnownStates | undefined {
  if (known === undefined || (isList(known) && known.length === length)) return known;
  throw new InputError(
    `known needs an entry for each of the ${length} observations, but got ${isList(known) ? known.length : show(known)}.`,
  );
}

function observationsOf(owner: string, { columns }: Structure, y: AnyData["y"]): Observations[] {
  const names = columns.flatMap(({ name }) => name ?? []);
  if (names.length === 0) {
    if (isObservations(y)) return [y];
    throw new InputError(`y in ${owner} takes an array of observations, but got ${show(y)}.`);
  }
  const given = y as Columns;
  if (
    !isNamed(given) ||
    Object.keys(given).length !== names.length ||
    !names.every((name) => isObservations(given[name]))
  )
    throw new InputError(`y in ${owner} takes an object with the columns ${show(names)}, but got ${show(y)}.`);
  checkLengths(names.map((name) => ({ name, y: given[name] })));
  return names.map((name) => given[name]);
}

/** The model's process and families, with the priors and the alphabets that its own data gave them, on other data. */
export function onData(owner: string, structure: Structure, data: AnyData): Structure {
  const y = observationsOf(owner, structure, data.y);
  const [{ length }, { process }] = [y[0], structure];
  checkTrellisSize(length, process.stateOf?.length ?? process.states);
  const covariates = readCovariates(owner, structure.frame.covariates, data, length);
  return structure.on({ y, covariates, known: checkKnown(data.known, length) }, layoutOf(length, data.sequence));
}

/** One array for each column, in the form in which the model was given `y`. */
export function shapedLikeY<Item>({ columns }: Structure, items: readonly Item[]): Item | Record<string, Item> {
  if (columns[0].name === undefined) return items[0];
  return Object.fromEntries(columns.map(({ name }, index) => [name, items[index]]));
}

/** The structure's own data, as `onData` takes them. */
export function dataOf(structure: Structure): AnyData {
  const { y, covariates, known }: Frame = structure.frame;
  const { labels, ends, positions } = structure.layout;
  const sequence = new Array<string | number>(y[0].length);
  let index = 0;
  forEachSequence(ends, (start, end) => {
    for (let t = start; labels && t < end; t++) sequence[positions[t]] = labels[index];
    index++;
  });
  return {
    y: shapedLikeY(structure, y),
    sequence: labels && sequence,
    ...asGiven(covariates),
    ...(known && { known }),
  };
}

const ATTEMPTED = Symbol.for("ergodic.attemptedData");

/**
 * Builds a model, and leaves the data on the error if that fails. A model file is also run to read new data, which may
 * be too few to scale a default prior to, though only the data are wanted then.
 */
export function keepingData<Result>(data: AnyData, build: () => Result): Result {
  try {
    return build();
  } catch (error) {
    throw error instanceof Error ? Object.defineProperty(error, ATTEMPTED, { value: data, configurable: true }) : error;
  }
}

/** What `keepingData` left on this error, or on one that caused it. */
export function attemptedData(error: unknown): AnyData | undefined {
  return error instanceof Error ? (Reflect.get(error, ATTEMPTED) ?? attemptedData(error.cause)) : undefined;
}
