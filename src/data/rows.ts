/** Picks the rows of a grid that are observations, and checks that each has its cells. */
import { InputError, show } from "../errors.js";
import { range } from "../numerics/arrays.js";
import type { Grid } from "./grid.js";
import { counted, type Reading } from "./reading.js";
import { cellsOf, isBlank } from "./sample.js";
import { type DecimalMark, parseNumber } from "./spellings.js";

/** What messages call a row, such as "line 7". */
export type Place = (row: number) => string;

/** The rows that are observations. In a table of one column, an empty line is a missing step by default. */
export function pickRows(
  grid: Grid,
  start: number,
  width: number,
  columns: number,
  reading: Reading,
  place: Place,
): Uint32Array {
  const { source, options, notes } = reading;
  const keepBlanks = (options.blankLines ?? (columns === 1 ? "missing" : "skip")) === "missing";
  // A lone "" is how CSV writers mark a missing value in a table of one column.
  const isEmptyRow = (row: number): boolean => isBlank(grid, row) && !(width === 1 && grid.width(row) === 1);
  const isRemark = (row: number): boolean => {
    if (!grid.isComment(row)) return false;
    return grid.width(row) !== width || (grid.cell(row, 0) !== "#" && isBlank(grid, row, 1));
  };
  let end = grid.height;
  while (end > start && (isEmptyRow(end - 1) || isRemark(end - 1))) end--;

  const rows = new Uint32Array(end - start);
  let [count, blanks, firstBlank] = [0, 0, 0];
  for (let row = start; row < end; row++) {
    if (isEmptyRow(row)) {
      if (blanks++ === 0) firstBlank = row;
      if (!keepBlanks) continue;
    } else if (isRemark(row)) {
      notes.add(`Lines of ${source} that start with "# " were skipped as comments.`);
      continue;
    } else if (grid.width(row) < width || !isBlank(grid, row, width)) {
      throw new InputError(
        `${source}, ${place(row)} has ${counted(grid.width(row), "cell")} where ${width} ${width === 1 ? "is" : "are"} ` +
          `expected: ${show(cellsOf(grid, row))}. Correct it, or see --delimiter, --decimal, --skip and --footer.`,
      );
    }
    rows[count++] = row;
  }
  if (blanks > 0 && options.blankLines === undefined)
    notes.add(
      `${source} has ${counted(blanks, "empty row")} among its values, the first at ${place(firstBlank)}. ` +
        (keepBlanks
          ? "Each was read as a missing step; --blank-lines skip leaves them out."
          : "Each was left out; --blank-lines missing reads them as missing steps."),
    );
  return rows.subarray(0, count);
}

/** All that the first rules knew of a foot: a last row that is labelled as a total, and is the sum of some column. */
export function withoutTotals(grid: Grid, rows: Uint32Array, { source, notes }: Reading, place: Place): Uint32Array {
  if (rows.length < 3) return rows;
  const last = rows[rows.length - 1];
  const body = rows.subarray(0, -1);
  if (!/^((grand )?totals?|sum):?$/i.test(String(grid.cell(last, 0)))) return rows;
  const isSum = (column: number, mark: DecimalMark): boolean => {
    const value = (row: number): number | undefined => parseNumber(String(grid.cell(row, column)), mark);
    const total = body.reduce((sum, row) => sum + (value(row) ?? 0), 0);
    return Math.abs(total - (value(last) ?? NaN)) <= 1e-6 * Math.abs(total);
  };
  if (!range(grid.width(last)).some((column) => isSum(column, ".") || isSum(column, ","))) {
    notes.add(`${source}, ${place(last)} is labelled as a total but is not the sum of the rows, and was kept as data.`);
    return rows;
  }
  notes.add(`${source}, ${place(last)} holds totals, and was left out.`);
  return body;
}
