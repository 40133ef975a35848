/** A first guess, from a table alone, at which column to model and with which family. */
import { listed } from "../../src/data/reading.js";
import { InputError, isInputError } from "../../src/errors.js";
import type { Table } from "../../src/table.js";

export const FAMILIES = ["normal", "poisson", "categorical"] as const;
export type FamilyName = (typeof FAMILIES)[number];

export interface Guess {
  readonly column: string;
  readonly family: FamilyName;
  /** The values that are present, if the column holds numbers. */
  readonly numbers?: readonly number[];
  /** A column that seems to say which sequence each row belongs to. */
  readonly sequence?: string;
}

const SEQUENCE_NAME = /^(record|subject|patient|individual|animal|series|track|session|trial|id)([ _.]?id)?$/i;
const INDEX_NAME = /^(year|quarter|month|week|day|hour|minute|date|time|timestamp|index|row|t)$/i;
const MOST_CATEGORIES = 50;
/** Whole numbers that all lie above this are more likely rounded measurements than counts. */
const LEAST_OF_COUNTS = 10;

export function guess(table: Table, wanted: { column?: string; family?: FamilyName }): Guess {
  const column = wanted.column ?? chooseColumn(table);
  const numbers = numbersIn(table, column);
  // Reading the column raises the reader's own error, if it is absent or has a stray word among its numbers.
  const isSymbolic = wanted.family
    ? wanted.family === "categorical"
    : !numbers && !isMostlyNumbers(table.symbols(column));
  if (!isSymbolic) table.numbers(column);
  const sequence = table.columns.find(
    (name) => name !== column && isSequence(table, name, table.symbols(column).length),
  );
  return { column, family: wanted.family ?? familyOf(numbers), numbers, sequence };
}

function chooseColumn(table: Table): string {
  const candidates = table.columns.filter((name) => !SEQUENCE_NAME.test(name) && !INDEX_NAME.test(name));
  const isMeasured = (name: string): boolean => {
    const numbers = numbersIn(table, name);
    return numbers ? numbers.length > 1 && !isEvenlySpaced(numbers) : isMostlyNumbers(symbolsIn(table, name));
  };
  const isCategory = (name: string): boolean => {
    const { size } = new Set(symbolsIn(table, name));
    return !numbersIn(table, name) && size > 1 && size <= MOST_CATEGORIES;
  };
  const only = table.columns.length === 1 ? table.columns[0] : undefined;
  const found = only ?? candidates.find(isMeasured) ?? candidates.find(isCategory);
  if (found !== undefined) return found;
  throw new InputError(`No column looks like observations. Name one with --column: ${listed(table.columns)}.`);
}

function familyOf(numbers: readonly number[] | undefined): FamilyName {
  if (!numbers || numbers.every((value) => value === 0 || value === 1)) return "categorical";
  const areCounts = numbers.every((value) => Number.isInteger(value) && value >= 0);
  return areCounts && numbers.some((value) => value <= LEAST_OF_COUNTS) ? "poisson" : "normal";
}

function isSequence(table: Table, name: string, length: number): boolean {
  const labels = SEQUENCE_NAME.test(name) ? symbolsIn(table, name) : [];
  const { size } = new Set(labels);
  return labels.length === length && size > 1 && size <= length / 2 && !labels.includes(null);
}

/** A row counter, or a constant. */
function isEvenlySpaced(numbers: readonly number[]): boolean {
  const step = numbers[1] - numbers[0];
  return numbers.every((value, at) => at === 0 || Math.abs(value - numbers[at - 1] - step) <= 1e-6 * Math.abs(step));
}

function isMostlyNumbers(symbols: readonly (string | null)[]): boolean {
  const present = symbols.filter((symbol) => symbol !== null);
  return present.filter((symbol) => /^[-+]?[\d.,]+(e[-+]?\d+)?$/i.test(symbol)).length > 0.75 * present.length;
}

function numbersIn(table: Table, name: string): number[] | undefined {
  return unlessRefused(() => table.numbers(name).filter((value) => !Number.isNaN(value)));
}

function symbolsIn(table: Table, name: string): (string | null)[] {
  return unlessRefused(() => table.symbols(name)) ?? [];
}

function unlessRefused<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (isInputError(error)) return undefined;
    throw error;
  }
}
