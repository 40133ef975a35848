/** Makes a table of a sheet: fills its merged cells, and says what a column's cells hide. */
import { bisector } from "d3-array";
import type { Cell, Grid } from "../../../src/data/grid.js";
import { tableFromGrid } from "../../../src/data/grid-table.js";
import { counted, isFirstRules, type Reading } from "../../../src/data/reading.js";
import { InputError, show } from "../../../src/errors.js";
import type { DataTable } from "../../../src/table.js";
import type { Book } from "./book.js";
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

  function beforeReading(column: number, name: string, rows: Uint32Array): void {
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
    const copied = rows.find((row) => sourceOf(row, column) !== undefined && filled.cell(row, column) !== "");
    if (copied !== undefined)
      notes.add(`${at(copied)} is in a merged cell. The value of each merged cell was given to all that it covers.`);
    const percent = rows.find((row) => cells.kind(row, column) === "percent");
    if (percent !== undefined) {
      const value = cells.value(percent, column);
      const shown = Number((100 * value).toPrecision(12));
      notes.add(`${show(name)} is shown as percentages but stored as fractions, so ${shown}% is read as ${value}.`);
    }
  }

  if (sheet.hiddenRows > 0)
    notes.add(`${source} has ${counted(sheet.hiddenRows, "hidden row")}. Hidden rows are read like any others.`);
  return tableFromGrid(written, reading, { advice, filled, beforeReading });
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
