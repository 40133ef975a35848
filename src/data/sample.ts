/** The first rows of a grid, and what they show of its columns. */
import { arrayOf, range } from "../numerics/arrays.js";
import { amountOf, digitsOf } from "./amounts.js";
import type { Cell, Grid } from "./grid.js";
import type { Reading } from "./reading.js";
import { isMissingNumber, looksLikeNumber } from "./spellings.js";

export const SAMPLE_ROWS = 200;

/** What the header and the foot are told from. */
export interface Sample {
  /** With each amount, such as $5, cut down to its digits. */
  readonly grid: Grid;
  /** The first rows that are neither empty nor comments. */
  readonly rows: readonly number[];
  /** The usual number of cells in a row. */
  readonly width: number;
  /** The columns that hold mostly numbers. */
  readonly numeric: readonly number[];
  isWord(cell: Cell): boolean;
}

/** The sample starts below the lines to skip. */
export function sampleOf(written: Grid, reading: Reading): Sample {
  const { skip = 0, missing } = reading.options;
  const rows: number[] = [];
  for (let row = 0; row < written.height && rows.length < SAMPLE_ROWS; row++)
    if (written.line(row) > skip && !isBlank(written, row) && !written.isComment(row)) rows.push(row);
  const width = commonest(rows.map(written.width));
  // A lone amount above plain numbers is a name, such as "97.5%".
  const hasAmounts = arrayOf(width, (column) => {
    const found = rows.filter((row) => amountOf(String(written.cell(row, column))));
    return (
      found.length > 1 || found[0] === rows.at(-1) || /^\(\d.*[.,]\d+\)$/.test(String(written.cell(rows[0], column)))
    );
  });
  const grid: Grid = {
    ...written,
    cell(row, column) {
      const cell = written.cell(row, column);
      return hasAmounts[column] && typeof cell === "string" ? digitsOf(cell, reading) : cell;
    },
  };
  const isWord = (cell: Cell): boolean =>
    !isNumber(cell) && !isMissingNumber(String(cell)) && !missing?.includes(String(cell));
  // The first row is left out, since it is the one in question.
  const below = rows.length > 1 ? rows.slice(1) : rows;
  const numeric = range(width).filter((column) => {
    const cells = below.map((row) => grid.cell(row, column));
    return cells.some(isNumber) && cells.filter(isNumber).length >= cells.filter(isWord).length;
  });
  return { grid, rows, width, numeric, isWord };
}

export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  let best = 0;
  for (const value of values) {
    counts.set(value, (counts.get(value) ?? 0) + 1);
    if ((counts.get(value) ?? 0) >= (counts.get(best) ?? 0)) best = value;
  }
  return best;
}

export function cellsOf(grid: Grid, row: number): Cell[] {
  return arrayOf(grid.width(row), (column) => grid.cell(row, column));
}

/** Whether a row has no text from a column on. */
export function isBlank(grid: Grid, row: number, from = 0): boolean {
  for (let column = from; column < grid.width(row); column++) if (grid.cell(row, column) !== "") return false;
  return true;
}

export function isNumber(cell: Cell): boolean {
  return typeof cell === "number" || looksLikeNumber(cell);
}
