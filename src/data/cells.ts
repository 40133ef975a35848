/** Reads a column of cells as numbers, symbols or dates, and says what it assumed. */

import { InputError, isList, show } from "../errors.js";
import { amountReader, digitsOf } from "./amounts.js";
import type { Cells, Column } from "./column.js";
import { readDates } from "./dates.js";
import { counted, isFirstRules, type Reading } from "./reading.js";
import { type DecimalMark, decimalMarkOf, isMissingNumber, isMissingSymbol, parseNumber } from "./spellings.js";
import { signOfThousands } from "./thousands.js";

export function columnOfCells(cells: Cells, reading: Reading): Column {
  return {
    name: cells.name,
    locate: cells.locate,
    numbers: () => readNumbers(cells, reading),
    symbols: () => readSymbols(cells, reading),
    dates() {
      cells.beforeReading?.();
      const values = readDates(cells, reading);
      noteMissing(cells, reading, values, (date) => date === null);
      return values;
    },
    cells,
  };
}

export function readNumbers(cells: Cells, reading: Reading): number[] {
  cells.beforeReading?.(true);
  const mark = reading.options.decimal ?? findDecimalMark(cells, reading);
  const spellings = reading.options.missing ?? [];
  // By value too, so that -999 also stands for -999.0.
  const codes = spellings.map((text) => parseNumber(text, mark) ?? parseNumber(text, "."));
  const amounts = amountReader(cells, reading, mark);

  function toNumber(cell: unknown, index: number): number {
    if (typeof cell === "number") return cell;
    if (cell === null || cell === undefined) return NaN;
    if (typeof cell === "string") {
      const value = parseNumber(cell, mark);
      if (value !== undefined) return value;
      if (isMissingNumber(cell) || spellings.includes(cell)) return NaN;
      const amount = isFirstRules(reading) ? undefined : amounts.read(cell, index);
      if (amount !== undefined) return amount;
    }
    if (typeof cell === "boolean" || (typeof cell === "string" && /^(true|false)$/i.test(cell)))
      return /^t/i.test(String(cell)) ? 1 : 0;
    throw new InputError(
      `${cells.locate(index)}: ${show(cell)} is not a number. ${remedy(cells, index, mark, reading)}`,
    );
  }

  const values = new Array<number>(cells.length);
  for (let index = 0; index < values.length; index++) {
    const value = toNumber(cells.cell(index), index);
    values[index] = codes.includes(value) ? NaN : value;
  }
  amounts.finish(values);
  noteMissing(cells, reading, values, Number.isNaN);
  return values;
}

function remedy(cells: Cells, index: number, mark: DecimalMark, reading: Reading): string {
  const cell = cells.cell(index);
  if (isList(cell)) return "Read a matrix with matrix().";
  if (typeof cell === "string" && decimalMarkOf(digitsOf(cell, reading)))
    return `The column is read with ${show(mark)} as its decimal mark: use one mark throughout, and see --decimal.`;
  const advice = index === 0 && cells.advice ? ` ${cells.advice}` : "";
  return `Correct it or, if it stands for a missing value, name it with --missing.${advice}`;
}

function readSymbols(cells: Cells, reading: Reading): (string | null)[] {
  cells.beforeReading?.();
  // Equal symbols share one string, and each is examined once.
  const known = new Map<unknown, string | null>([[null, null]]);
  const values = new Array<string | null>(cells.length);
  for (let index = 0; index < values.length; index++) {
    const cell = cells.cell(index) ?? null;
    let symbol = known.get(cell);
    if (symbol === undefined) {
      if (typeof cell === "object") throw new InputError(`${cells.locate(index)}: ${show(cell)} is not a symbol.`);
      const text = String(cell).normalize();
      symbol = isMissingSymbol(text) || reading.options.missing?.includes(text) ? null : text;
      if (known.size < 1e5) known.set(cell, symbol);
    }
    values[index] = symbol;
  }
  noteMissing(cells, reading, values, (symbol) => symbol === null);
  return values;
}

function noteMissing<Item>(cells: Cells, reading: Reading, values: Item[], isMissing: (item: Item) => boolean): void {
  let count = 0;
  for (const value of values) if (isMissing(value)) count++;
  if (count === 0) return;
  const first = values.findIndex(isMissing);
  const cell = cells.cell(first);
  const spelling = cell ? `${show(cell)} at ` : "at ";
  reading.notes.add(
    `${show(cells.name)} has ${counted(count, "missing value")} in ${values.length}. ` +
      `The first is ${spelling}${cells.locate(first, false)}.`,
  );
}

/** The decimal mark that a cell gives away. */
export function markOfCell(cell: unknown, reading: Reading): DecimalMark | "either" | undefined {
  return typeof cell === "string" && /[.,]/.test(cell) ? decimalMarkOf(digitsOf(cell, reading)) : undefined;
}

/** The first number that can be read only one way decides for its column. */
function findDecimalMark(cells: Cells, reading: Reading): DecimalMark {
  let doubtful: number | undefined;
  let mark: DecimalMark | undefined;
  for (let index = 0; index < cells.length && !mark; index++) {
    const found = markOfCell(cells.cell(index), reading);
    if (found === "either") doubtful ??= index;
    else mark = found;
  }
  if (!mark && doubtful !== undefined) mark = settleDoubt(cells, doubtful, reading);
  if (mark === ",") reading.notes.add(`${reading.source} was read with decimal commas.`);
  return mark ?? ".";
}

/** A mark is taken as decimal where the file agrees. It is never taken as a thousands mark on outside evidence. */
function settleDoubt(cells: Cells, index: number, reading: Reading): DecimalMark {
  const text = digitsOf(String(cells.cell(index)), reading);
  const written = text.includes(",") ? "," : ".";
  const elsewhere = cells.markElsewhere?.();
  const sign =
    written === "." && elsewhere === undefined && !isFirstRules(reading) ? signOfThousands(cells, reading) : undefined;
  if (sign === "weak")
    reading.notes.add(
      `In ${show(cells.name)}, ${show(cells.cell(index))} is read as ${parseNumber(text, ".")}. If the point marks thousands, pass --decimal ",".`,
    );
  if ((elsewhere ?? ".") === written && sign !== "strong") return written;
  throw new InputError(
    `${cells.locate(index)}: ${show(cells.cell(index))} may mean ${parseNumber(text, ".")} or ${parseNumber(text, ",")}. ` +
      `Pass --decimal "." for the first or --decimal "," for the second.`,
  );
}
