/** The data as a model file sees them: named columns, whatever the format of the file. */
import { InputError, show } from "./errors.js";

/**
 * Names match exactly first, then ignoring letter case and stray spaces. The name may be left out when there is
 * one column. Each call returns a new array, which remembers the file and line of its entries for error messages.
 */
export interface Table {
  readonly columns: readonly string[];
  /** What the reader assumed or did. Reading a column may change the notes, so look at them last. */
  readonly notes: readonly string[];
  has(name: string): boolean;
  /** NaN where a value is missing. */
  numbers(name?: string): number[];
  /** null where a value is missing. */
  symbols(name?: string): (string | null)[];
  /** One row per observation, from several columns or from one JSON matrix. With no names, from every column. */
  matrix(...names: string[]): number[][];
  /** A scalar of a JSON file, or a column of one value. */
  number(name?: string): number;
  /** Optional only so that a table can be written by hand without it. See `DataTable`. */
  dates?(name?: string): (Date | null)[];
}

/** A table that this package made, as is every table that a model file is given. */
export interface DataTable extends Table {
  /** null where a date is missing. A date with no time zone is in UTC, and a month or a quarter is its first day. */
  dates(name?: string): (Date | null)[];
}

/** Stands in for the data of a run that was given none. */
export function emptyTable(): DataTable {
  const refuse = (name?: string): never => {
    const wanted = name === undefined ? "data" : `the column ${show(name)}`;
    throw new InputError(`The model reads ${wanted}, but no data were given. Pass --data FILE.`);
  };
  return {
    columns: [],
    notes: [],
    has: () => false,
    numbers: refuse,
    symbols: refuse,
    dates: refuse,
    matrix: refuse,
    number: refuse,
  };
}
