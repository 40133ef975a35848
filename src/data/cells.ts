/** Reads a column of cells as numbers or as symbols, and says what it assumed. */
import { InputError, isList, show } from "../errors.js";
import type { Column } from "./columns.js";
import { counted, type Reading } from "./reading.js";
import { type DecimalMark, decimalMarkOf, isMissingNumber, isMissingSymbol, parseNumber } from "./spellings.js";

export interface Cells {
  readonly name: string;
  readonly length: number;
  /** Trimmed text, or a value from a format that has types. */
  cell(index: number): unknown;
  locate: Column["locate"];
  /** What the rest of the file says about the decimal mark. "either" makes even 1.234 ambiguous. */
  markElsewhere?(): DecimalMark | "either" | undefined;
  /** What to try when the first cell is no number. */
  readonly advice?: string;
}

export function columnOfCells(cells: Cells, reading: Reading): Column {
  return {
    name: cells.name,
    locate: cells.locate,
    numbers: () => readNumbers(cells, reading),
    symbols: () => readSymbols(cells, reading),
  };
}

export function readNumbers(cells: Cells, reading: Reading): number[] {
  const mark = reading.options.decimal ?? findDecimalMark(cells, reading);
  const spellings = reading.options.missing ?? [];
  // By value too, so that -999 also stands for -999.0.
  const codes = spellings.map((text) => parseNumber(text, mark) ?? parseNumber(text, "."));

  function toNumber(cell: unknown, index: number): number {
    if (typeof cell === "number") return cell;
    if (cell === null || cell === undefined) return NaN;
    if (typeof cell === "string") {
      const value = parseNumber(cell, mark);
      if (value !== undefined) return value;
      if (isMissingNumber(cell) || spellings.includes(cell)) return NaN;
    }
    if (typeof cell === "boolean" || (typeof cell === "string" && /^(true|false)$/i.test(cell)))
      return /^t/i.test(String(cell)) ? 1 : 0;
    throw new InputError(`${cells.locate(index)}: ${show(cell)} is not a number. ${remedy(cells, index, mark)}`);
  }

  const values = new Array<number>(cells.length);
  for (let index = 0; index < values.length; index++) {
    const value = toNumber(cells.cell(index), index);
    values[index] = codes.includes(value) ? NaN : value;
  }
  noteMissing(cells, reading, values, Number.isNaN);
  return values;
}

function remedy(cells: Cells, index: number, mark: DecimalMark): string {
  const cell = cells.cell(index);
  if (isList(cell)) return "Read a matrix with matrix().";
  if (typeof cell === "string" && decimalMarkOf(cell))
    return `The column is read with ${show(mark)} as its decimal mark: use one mark throughout, and see --decimal.`;
  const advice = index === 0 && cells.advice ? ` ${cells.advice}` : "";
  return `Correct it or, if it stands for a missing value, name it with --missing.${advice}`;
}

function readSymbols(cells: Cells, reading: Reading): (string | null)[] {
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

/** The first number that can be read only one way decides for its column. */
function findDecimalMark(cells: Cells, { source, notes }: Reading): DecimalMark {
  let doubtful: number | undefined;
  let mark: DecimalMark | undefined;
  for (let index = 0; index < cells.length && !mark; index++) {
    const cell = cells.cell(index);
    const found = typeof cell === "string" ? decimalMarkOf(cell) : undefined;
    if (found === "either") doubtful ??= index;
    else mark = found;
  }
  if (!mark && doubtful !== undefined) mark = settleDoubt(cells, doubtful);
  if (mark === ",") notes.add(`${source} was read with decimal commas.`);
  return mark ?? ".";
}

/** A mark is taken as decimal where the file agrees. It is never taken as a thousands mark on outside evidence. */
function settleDoubt(cells: Cells, index: number): DecimalMark {
  const text = String(cells.cell(index));
  const written = text.includes(",") ? "," : ".";
  if ((cells.markElsewhere?.() ?? ".") === written) return written;
  throw new InputError(
    `${cells.locate(index)}: ${show(text)} may mean ${parseNumber(text, ".")} or ${parseNumber(text, ",")}. ` +
      `Pass --decimal "." for the first or --decimal "," for the second.`,
  );
}
