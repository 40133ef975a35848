/** Makes a table of a sheet: fills its merged cells, and says what a column's cells hide. */
import { bisector } from "d3-array";
import { looksLikeDate } from "../../../src/data/dates.js";
import type { Cell, Grid } from "../../../src/data/grid.js";
import { tableFromGrid } from "../../../src/data/grid-table.js";
import { counted, isFirstRules, type Reading } from "../../../src/data/reading.js";
import { cellsOf, isBlank, isNumber } from "../../../src/data/sample.js";
import { isMissingNumber } from "../../../src/data/spellings.js";
import { InputError, show } from "../../../src/errors.js";
import type { DataTable } from "../../../src/table.js";
import type { Book } from "./book.js";
import type { CellStore } from "./cell-store.js";
import { dateText } from "./formats.js";
import type { Range, Sheet } from "./sheet.js";

const RECALCULATE =
  "Open the workbook in a spreadsheet, recalculate it and save it, or write values in place of formulas.";

/** `advice` says where else a column that is not found may be. */
export function tableFromSheet(sheet: Sheet, book: Book, reading: Reading, advice?: string): DataTable {
  const { source, notes } = reading;
  const { cells, strings } = sheet;
  const written: Grid = {
    height: cells.height,
    width(row) {
      for (let column = 0; column < cells.width; column++) if (cells.kind(row, column) !== "empty") return cells.width;
      return 0;
    },
    cell(row, column): Cell {
      const kind = cells.kind(row, column);
      const value = cells.value(row, column);
      if (kind === "number" || kind === "percent") return value;
      if (kind === "empty") return "";
      return kind === "text" ? strings[value] : dateText(value, kind, book.startsIn1904, reading);
    },
    line: (row) => row + 1,
    isComment: () => false,
  };
  const mergedAt = mergeFinder(isFirstRules(reading) ? [] : sheet.merged, cells.width);
  // A row that has nothing of its own is the lower half of a tall one, and not a second observation.
  const sourceOf = (row: number, column: number): Range | undefined =>
    cells.kind(row, column) === "empty" && written.width(row) > 0 ? mergedAt(row, column) : undefined;
  const filled: Grid = {
    ...written,
    cell(row, column) {
      const range = sourceOf(row, column);
      return range ? written.cell(range.top, range.left) : written.cell(row, column);
    },
  };

  const isCode = (value: number): boolean => reading.options.missing?.some((code) => Number(code) === value) ?? false;
  const isHidden = (column: number): boolean =>
    sheet.hiddenColumns.some(({ left, right }) => left <= column && column <= right);

  function beforeReading(column: number, name: string, rows: Uint32Array, asNumbers = false): void {
    const at = (row: number): string => `${source}, row ${row + 1}, column ${show(name)}`;
    const lacking = rows.find((row) => {
      const { top = row, left = column } = sourceOf(row, column) ?? {};
      return Number.isNaN(cells.value(top, left));
    });
    if (lacking !== undefined)
      throw new InputError(
        `${at(lacking)}: this formula was never calculated, so it has no saved value. ${RECALCULATE}`,
      );
    if (sheet.doubtful.has(column))
      notes.add(
        `Some formulas in ${show(name)} have 0 or nothing as their saved value, and may never have been calculated. ${RECALCULATE}`,
      );
    if (isHidden(column)) notes.add(`${show(name)} is a hidden column of ${source}.`);
    const copied = rows.find((row) => sourceOf(row, column) !== undefined && filled.cell(row, column) !== "");
    if (copied !== undefined)
      notes.add(`${at(copied)} is in a merged cell. The value of each merged cell was given to all that it covers.`);
    const percent = rows.find((row) => cells.kind(row, column) === "percent");
    if (percent !== undefined) {
      const value = cells.value(percent, column);
      const shown = Number((100 * value).toPrecision(12));
      const bare =
        asNumbers && !isFirstRules(reading)
          ? rowOnOtherScale(
              cells,
              column,
              rows.filter((row) => !isCode(cells.value(row, column))),
            )
          : undefined;
      if (bare !== undefined)
        throw new InputError(
          `${at(bare)}: ${cells.value(bare, column)} is a plain number, but row ${percent + 1} has ${shown}%, which ` +
            `is stored as ${value}. Write the whole column in one unit.`,
        );
      notes.add(`${show(name)} is shown as percentages but stored as fractions, so ${shown}% is read as ${value}.`);
    }
  }

  if (sheet.hiddenRows > 0)
    notes.add(`${source} has ${counted(sheet.hiddenRows, "hidden row")}. Hidden rows are read like any others.`);
  const height =
    sheet.hasNumber && reading.options.footer === undefined ? footnoteStart(written, mergedAt) : written.height;
  if (height < written.height)
    notes.add(
      `${source}, row ${height + 1} starts a footnote in merged cells (${show(written.cell(height, firstFilled(written, height)))}), which was left out.`,
    );
  return tableFromGrid({ ...written, height }, reading, {
    advice,
    filled: { ...filled, height },
    beforeReading,
    isHidden,
  });
}

function firstFilled(grid: Grid, row: number): number {
  return cellsOf(grid, row).findIndex((cell) => cell !== "");
}

/** The first of the last rows that each hold nothing but text merged across columns, or else the height. */
function footnoteStart(grid: Grid, mergedAt: ReturnType<typeof mergeFinder>): number {
  let start = grid.height;
  for (let row = grid.height - 1; row > 0; row--) {
    const column = firstFilled(grid, row);
    if (column < 0) continue;
    const text = grid.cell(row, column);
    const isProse = !isNumber(text) && !looksLikeDate(text) && !isMissingNumber(String(text));
    if (!isProse || !isBlank(grid, row, column + 1) || (mergedAt(row, column)?.right ?? column) === column) break;
    start = row;
  }
  return start;
}

/** A plain 0.06 among percentages has only lost its format, but a plain 6 is a hundred times too large. */
function rowOnOtherScale(cells: CellStore, column: number, rows: Uint32Array): number | undefined {
  const size = (row: number): number => Math.abs(cells.value(row, column));
  const most = rows.reduce((so, row) => (cells.kind(row, column) === "percent" ? Math.max(so, size(row)) : so), 0);
  const bound = Math.max(most, Math.min(1, 10 * most || 1));
  return rows.find((row) => cells.kind(row, column) === "number" && size(row) > bound);
}

/** Finds the merged range that covers a cell, by bisection among those of its column. */
function mergeFinder(merged: readonly Range[], width: number): (row: number, column: number) => Range | undefined {
  const sorted = merged.toSorted((a, b) => a.top - b.top);
  const byColumn = new Array<Range[] | undefined>(width);
  return (row, column) => {
    byColumn[column] ??= sorted.filter(({ left, right }) => left <= column && column <= right);
    const ranges = byColumn[column];
    const range = ranges[byTop.right(ranges, row) - 1];
    return range && row <= range.bottom ? range : undefined;
  };
}

const byTop = bisector((range: Range) => range.top);
