/** A first guess, from a table alone, at which column to model and with which family. */
import { type Column, type Contents, tryReading } from "../../src/data/columns.js";
import { holdsDates } from "../../src/data/dates.js";
import { listed } from "../../src/data/reading.js";
import { InputError, isInputError } from "../../src/errors.js";
import { timeWordOf, wordsOf } from "../data/order/names.js";
import { namedSubjects } from "../data/order/subjects.js";
import { sharesOf } from "./values.js";

export const FAMILIES = ["normal", "poisson", "categorical"] as const;
export type FamilyName = (typeof FAMILIES)[number];

export interface Guess {
  readonly column: string;
  readonly family: FamilyName;
  /** The values that are present, if the column holds numbers. */
  readonly numbers?: readonly number[];
}

const INDEX_NAME = /^(year|quarter|month|week|day|hour|minute|date|time|timestamp|index|row|t)$/i;
const IDENTIFIER_WORD = /^(id|identifier|uuid)$/;
/** Where an animal is says less about its state than how it moves. */
const PLACE_WORD = /^(lat|latitude|lon|long|lng|longitude|easting|northing|utm)$/;
const MOVEMENT_WORD = /^(speed|step|velocity)$/;
const MOST_CATEGORIES = 50;
/** Whole numbers that all lie above this are more likely rounded measurements than counts. */
const LEAST_OF_COUNTS = 10;

/** Reads the chosen column as the model will, which leaves the reader's notes on it or raises its error. */
export function guess(contents: Contents, wanted: { column?: string; family?: FamilyName }): Guess {
  const column = wanted.column === undefined ? chooseColumn(contents) : contents.find(wanted.column);
  const numbers = numbersIn(column, contents);
  const { nearly, hasAmounts } = sharesOf(column);
  const family = wanted.family ?? (numbers ? familyOf(numbers, hasAmounts) : nearly >= 0.5 ? "normal" : "categorical");
  try {
    if (family === "categorical") column.symbols();
    else column.numbers();
  } catch (error) {
    const mayBeLabels = isInputError(error) && !wanted.family && tryReading(contents.reading, column.symbols);
    if (!mayBeLabels) throw error;
    throw new InputError(`${error.message} If the column holds categories, pass --family categorical.`);
  }
  return { column: wanted.column ?? column.name, family, numbers };
}

function chooseColumn(contents: Contents): Column {
  const { reading } = contents;
  const shown = contents.columns.filter(({ cells }) => !cells?.isHidden);
  const columns = shown.length > 0 ? shown : contents.columns;
  if (contents.columns.length === 1) return columns[0];
  const has = (word: RegExp) => (column: Column) => wordsOf(column.name).some((part) => word.test(part));
  const subjects = namedSubjects(columns);
  const candidates = columns.filter(
    (column) => !(subjects.includes(column) || has(IDENTIFIER_WORD)(column) || isTime(column, contents)),
  );
  const isMeasured = (column: Column): boolean => {
    const numbers = numbersIn(column, contents);
    // A pair of numbers beside longer JSON fields is a setting.
    if (column.cells?.length === 2 && columns.some(({ cells }) => cells?.length !== 2)) return false;
    return numbers ? numbers.length > 1 && !isEvenlySpaced(numbers) : sharesOf(column).numbers > 0.75;
  };
  const isCategory = (column: Column): boolean => {
    const { size } = new Set(tryReading(reading, column.symbols));
    return !numbersIn(column, contents) && size > 1 && size <= MOST_CATEGORIES;
  };
  const isPlace = has(PLACE_WORD);
  const movements = candidates.some(isPlace) ? candidates.filter(has(MOVEMENT_WORD)) : [];
  // Beside subjects, a name such as "days" is passed over, but may be all that there is.
  const lengths = columns.filter(({ name }) => /^(years|months|weeks|days|hours|minutes|seconds|period)$/i.test(name));
  const found =
    [...movements, ...candidates.filter((column) => !isPlace(column)), ...candidates.filter(isPlace)].find(
      isMeasured,
    ) ??
    candidates.find((column) => sharesOf(column).nearly >= 0.5 && !numbersIn(column, contents)) ??
    candidates.find(isCategory) ??
    lengths.find(isMeasured);
  if (found) return found;
  throw new InputError(
    `No column looks like observations. Name one with --column: ${listed(contents.columns.map(({ name }) => name))}.`,
  );
}

/** A name such as "days" may be that of a measurement, unless the file has subjects or it mostly rises or falls. */
function isTime(column: Column, contents: Contents): boolean {
  if (INDEX_NAME.test(column.name) || (column.cells && holdsDates(column.cells))) return true;
  if (wordsOf(column.name).some((word) => /^(date|timestamp)$/.test(word))) return true;
  const word = timeWordOf(column.name);
  if (word === undefined) return false;
  const numbers = numbersIn(column, contents);
  if (!numbers || namedSubjects(contents.columns).length > 0 || /^(visit|occasion|time.+)$/.test(word)) return true;
  const rises = numbers.filter((value, at) => value > numbers[at - 1]).length;
  const falls = numbers.filter((value, at) => value < numbers[at - 1]).length;
  const restarts = numbers.filter((value, at) => value < numbers[at - 1] && value === numbers[0]).length;
  return Math.max(rises, falls) >= 3 * Math.min(rises, falls) || restarts === falls;
}

function familyOf(numbers: readonly number[], areAmounts: boolean): FamilyName {
  if (areAmounts) return "normal";
  if (numbers.every((value) => value === 0 || value === 1)) return "categorical";
  const areCounts = numbers.every((value) => Number.isInteger(value) && value >= 0);
  return areCounts && numbers.some((value) => value <= LEAST_OF_COUNTS) ? "poisson" : "normal";
}

/** A row counter, or a constant. */
function isEvenlySpaced(numbers: readonly number[]): boolean {
  const step = numbers[1] - numbers[0];
  if (numbers.length === 2) return step === 0 || step === 1;
  return numbers.every((value, at) => at === 0 || Math.abs(value - numbers[at - 1] - step) <= 1e-6 * Math.abs(step));
}

function numbersIn(column: Column, { reading }: Contents): number[] | undefined {
  return tryReading(reading, column.numbers)?.filter((value) => !Number.isNaN(value));
}
