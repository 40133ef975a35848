/** Reads the data options of a hidden-state model, and binds a family to each column. */
import { InputError, isInputError, isList, show } from "../../src/errors.js";
import { type Components, checkFamily, type Family, type Observations } from "../families/family.js";
import { prefixed } from "../families/prefixed.js";
import { covariatesOf, isNamed, keyWithin, type NamedCovariates } from "../parameters/covariates.js";
import type { ParameterValues } from "../parameters/field.js";
import { asName, someOf } from "../parameters/names.js";
import type { Column } from "./columns.js";
import type { Columns } from "./frame.js";

/** One family for every column, or one for each. */
export type Families = Family | Readonly<Record<string, Family>>;

/** A column as the user gave it. */
export interface GivenColumn {
  readonly name?: string;
  readonly y: Observations;
  readonly family: Family;
}

/** Whether the value can be the observations of one column. A text is its letters. */
export function isObservations(value: unknown): value is Observations {
  return isList(value) || typeof value === "string";
}

/** Refuses columns of unequal length. */
export function checkLengths(columns: readonly Pick<GivenColumn, "name" | "y">[]): number {
  const [first] = columns;
  const other = columns.find(({ y }) => y.length !== first.y.length);
  if (!other) return first.y.length;
  throw new InputError(
    `The columns of y must have one length, but ${show(first.name)} has ${first.y.length} values and ` +
      `${show(other.name)} has ${other.y.length}. Give a missing value as null.`,
  );
}

/** Pairs each column with its family. */
export function readColumns(y: Observations | Columns, family: Families): GivenColumn[] {
  const isByColumn =
    isNamed(family) &&
    Object.values(family).some((own) => typeof (own as Family)?.bind === "function" && typeof own !== "function");
  if (isObservations(y)) {
    if (isByColumn)
      throw new InputError(`family names the columns ${show(Object.keys(family))}, so y must be an object of them.`);
    return [{ y, family: checkFamily(family as Family) }];
  }
  if (!isNamed(y) || Object.keys(y).length === 0)
    throw new InputError(
      `y takes an array of observations, such as data.numbers("name"), or an object of such columns, but got ${show(y)}.`,
    );
  const names = Object.keys(y);
  const families = isByColumn ? (family as Record<string, Family>) : undefined;
  const spare = Object.keys(families ?? {}).find((name) => !Object.hasOwn(y, name));
  if (spare !== undefined)
    throw new InputError(`family names ${show(spare)}, which is no column of y. The columns are ${show(names)}.`);
  const columns = names.map((name) => {
    if (!isObservations(y[name]))
      throw new InputError(`The column ${show(name)} of y takes an array of observations, but got ${show(y[name])}.`);
    if (families && !Object.hasOwn(families, name))
      throw new InputError(`family has no entry for the column ${show(name)} of y.`);
    return { name, y: y[name], family: inColumn(name, () => checkFamily(families?.[name] ?? (family as Family))) };
  });
  checkLengths(columns);
  return columns;
}

/** Names the column in any error that the work raises. */
export function inColumn<Result>(name: string | undefined, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (name === undefined || !isInputError(error)) throw error;
    throw new InputError(`In the column ${show(name)} of y: ${error.message}`, { cause: error });
  }
}

/** The covariates that the families were given, under the keys that they will have once bound. */
export function familyCovariates(columns: readonly GivenColumn[]): NamedCovariates {
  return Object.fromEntries(
    columns.flatMap(({ name, family }) =>
      Object.entries(covariatesOf(family)).map(([key, values]) => [
        name === undefined ? key : keyWithin(asName(name), key),
        values,
      ]),
    ),
  );
}

/** Checks each family's priors, and scales those that were left out to its column. */
export function bindColumns(columns: readonly GivenColumn[], states: number): Column[] {
  return columns.map(({ name, y, family }) => {
    const components = inColumn(name, () => family.bind(y, states)) as Components<ParameterValues>;
    return name === undefined ? { components } : { name, components: prefixed(asName(name), components) };
  });
}

const MOST_NAMED = 3;

/** Such as "normal", "12-column categorical" or "gamma (step) and von Mises (angle)". */
export function describeFamilies(columns: readonly GivenColumn[]): string {
  const names = [...new Set(columns.map(({ family }) => family.name))];
  if (columns.length === 1) return names[0];
  if (names.length === 1 || columns.length > MOST_NAMED) return `${columns.length}-column ${names.join(" and ")}`;
  return columns.map(({ name, family }) => `${family.name} (${name})`).join(" and ");
}

/** The notes of the columns. One that several have is said once. */
export function columnNotes(columns: readonly Column[]): string[] {
  const owners = new Map<string, string[]>();
  for (const { name, components } of columns)
    for (const note of components.notes) {
      if (!owners.has(note)) owners.set(note, []);
      if (name !== undefined) owners.get(note)?.push(name);
    }
  return [...owners].map(([note, names]) => (names.length > 0 ? `${someOf(names)}: ${note}` : note));
}
