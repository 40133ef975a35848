/** Which of a table's columns look like observations, and which like a covariate. */

import type { Column } from "../../src/data/column.js";
import { type Contents, tryReading } from "../../src/data/columns.js";
import { holdsDates } from "../../src/data/dates.js";
import { listed } from "../../src/data/reading.js";
import { InputError } from "../../src/errors.js";
import { timeWordOf, wordsOf } from "../data/order/names.js";
import { namedSubjects } from "../data/order/subjects.js";
import { areAngles, isCircular, type WantedFamily } from "./families.js";
import { areNumbered, isBackground, itemsAmong } from "./items.js";
import { numbersIn, sharesOf } from "./values.js";

/** The columns to model, and what they are together if there are several. */
export interface Selection {
  readonly columns: readonly Column[];
  readonly pattern?: "items" | "track" | "trials";
  /** The columns that were not taken for items, though they are no times or identifiers. */
  readonly leftOut?: readonly string[];
}

const INDEX_NAME = /^(year|quarter|month|week|day|hour|minute|date|time|timestamp|index|row|t)$/i;
const IDENTIFIER_WORD = /^(id|identifier|uuid)$/;
/** Where an animal is says less about its state than how it moves. */
const PLACE_WORD = /^(lat|latitude|lon|long|lng|longitude|easting|northing|utm)$/;
const MOVEMENT_WORD = /^(speed|step|velocity)$/;
const MOST_CATEGORIES = 50;
const STEP_NAME = /^(step ?(length|len|size|dist|distance)?|sl|(ground )?speed|velocity|dist|distance)( k?m)?$/;
const TURN_NAME = /^((turn|turning|rel|relative) ?)?angle|^turn\b/;
const LATENCY_NAME = /^(log ?)?(rt|latency|(reaction|response) ?time)( m?s)?$/;
const ACCURACY_NAME = /^(is )?(corr|correct|acc|accuracy|error)$/;

/** Several columns are taken only where they plainly belong together, and a family that the user names suits them all. */
export function chooseColumns(contents: Contents, family?: WantedFamily): Selection {
  if (contents.columns.length === 1) return { columns: contents.columns };
  const candidates = candidatesOf(contents);
  const named = (pattern: RegExp): Column[] => candidates.filter(({ name }) => pattern.test(wordsOf(name).join(" ")));
  const holdsAngles = (column: Column): boolean => areAngles(column.name, numbersIn(column, contents) ?? []);
  const angles = isCircular(family) && candidates.find(holdsAngles);
  if (angles) return { columns: [angles] };

  if (family === undefined) {
    const step = named(STEP_NAME).find((column) => isMeasured(column, contents) && areLengths(column, contents));
    const turn = named(TURN_NAME).find((column) => holdsAngles(column) || mayBeTurns(column, contents));
    if (step && turn && areEquallyLong(step, turn)) return { columns: [step, turn], pattern: "track" };
    const latency = named(LATENCY_NAME).find((column) => isMeasured(column, contents));
    const accuracy = named(ACCURACY_NAME).find((column) => levelCount(column, contents) === 2);
    if (latency && accuracy && areEquallyLong(latency, accuracy))
      return { columns: [latency, accuracy], pattern: "trials" };
  }

  const first = firstObserved(candidates, contents);
  if (family === undefined || family === "categorical" || family === "bernoulli") {
    // Among items named by letter, "T" is not the time.
    const possible = shownOf(contents).filter((column) => candidates.includes(column) || column.name === "T");
    const items = itemsAmong(
      possible.filter((column) => !isBackground(column)),
      contents,
    );
    // Beside a measurement, or beside "y", a few columns of 0 and 1 are more likely its covariates.
    const leads =
      first && (first.name === "y" || !(items.includes(first) || isBackground(first) || areNumbered(items)));
    const leftOut = candidates.filter((column) => !items.includes(column)).map(({ name }) => name);
    if (items.length > 0 && !leads) return { columns: items, pattern: "items", leftOut };
  }
  if (first) return { columns: [first] };
  throw new InputError(
    `No column looks like observations. Name one with --column: ${listed(contents.columns.map(({ name }) => name))}.`,
  );
}

/** The first column of numbers that is not `taken`, and has a value beside every observation, as a covariate must. */
export function chooseCovariate(contents: Contents, taken: readonly Column[]): Column | undefined {
  const length = taken[0].cells?.length;
  return candidatesOf(contents).find(
    (column) =>
      length !== undefined &&
      !taken.includes(column) &&
      !isPlace(column) &&
      numbersIn(column, contents)?.length === length &&
      isMeasured(column, contents),
  );
}

function shownOf({ columns }: Contents): readonly Column[] {
  const shown = columns.filter(({ cells }) => !cells?.isHidden);
  return shown.length > 0 ? shown : columns;
}

/** All but the times, the subjects and other identifiers. */
function candidatesOf(contents: Contents): Column[] {
  const columns = shownOf(contents);
  const subjects = namedSubjects(columns);
  return columns.filter(
    (column) => !(subjects.includes(column) || hasWord(column, IDENTIFIER_WORD) || isTime(column, contents)),
  );
}

function firstObserved(candidates: readonly Column[], contents: Contents): Column | undefined {
  const measured = (column: Column): boolean => isMeasured(column, contents);
  const isCategory = (column: Column): boolean => {
    const { size } = new Set(tryReading(contents.reading, column.symbols));
    return !numbersIn(column, contents) && size > 1 && size <= MOST_CATEGORIES;
  };
  const places = candidates.filter(isPlace);
  const movements = places.length > 0 ? candidates.filter((column) => hasWord(column, MOVEMENT_WORD)) : [];
  // Beside subjects, a name such as "days" is passed over, but may be all that there is.
  const lengths = shownOf(contents).filter(({ name }) =>
    /^(years|months|weeks|days|hours|minutes|seconds|period)$/i.test(name),
  );
  return (
    [...movements, ...candidates.filter((column) => !isPlace(column)), ...places].find(measured) ??
    candidates.find((column) => sharesOf(column).nearly >= 0.5 && !numbersIn(column, contents)) ??
    candidates.find(isCategory) ??
    lengths.find(measured)
  );
}

function isMeasured(column: Column, contents: Contents): boolean {
  // A pair of numbers beside longer JSON fields is a setting.
  if (column.cells?.length === 2 && shownOf(contents).some(({ cells }) => cells?.length !== 2)) return false;
  const numbers = numbersIn(column, contents);
  return numbers ? numbers.length > 1 && !isEvenlySpaced(numbers) : sharesOf(column).numbers > 0.75;
}

/** A "step" that mostly rises by 1 counts the rows of each track. */
function areLengths(column: Column, contents: Contents): boolean {
  const numbers = numbersIn(column, contents) ?? [];
  const counted = numbers.filter((value, at) => value === numbers[at - 1] + 1).length;
  return numbers.every((value) => value >= 0) && counted <= numbers.length / 2;
}

/** Small turns to either side, or numbers with a fault that the reader should name. */
function mayBeTurns(column: Column, contents: Contents): boolean {
  return isMeasured(column, contents) && (numbersIn(column, contents)?.some((value) => value < 0) ?? true);
}

function levelCount(column: Column, { reading }: Contents): number {
  return new Set(tryReading(reading, column.symbols)?.filter((level) => level !== null)).size;
}

function areEquallyLong(one: Column, other: Column): boolean {
  return one.cells?.length === other.cells?.length;
}

function hasWord({ name }: Column, word: RegExp): boolean {
  return wordsOf(name).some((part) => word.test(part));
}

function isPlace(column: Column): boolean {
  return hasWord(column, PLACE_WORD);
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

/** A row counter, or a constant. */
function isEvenlySpaced(numbers: readonly number[]): boolean {
  const step = numbers[1] - numbers[0];
  if (numbers.length === 2) return step === 0 || step === 1;
  return numbers.every((value, at) => at === 0 || Math.abs(value - numbers[at - 1] - step) <= 1e-6 * Math.abs(step));
}
