/** Makes a table of a grid of cells, from text or from a sheet: names the columns and picks the rows of data. */
import { show } from "../errors.js";
import { range } from "../numerics/arrays.js";
import type { DataTable } from "../table.js";
import { columnOfCells, markOfCell } from "./cells.js";
import type { Column } from "./column.js";
import { tableFromColumns } from "./columns.js";
import { findEnd } from "./foot.js";
import { type Grid, SPACES } from "./grid.js";
import { joinNames } from "./header.js";
import { findLayout, type Layout } from "./layout.js";
import { isFirstRules, listed, type Reading } from "./reading.js";
import { type Place, pickRows, withoutTotals } from "./rows.js";
import { cellsOf, isBlank, isNumber, SAMPLE_ROWS, sampleOf } from "./sample.js";
import { type DecimalMark, decimalMarkOf } from "./spellings.js";

interface Origin {
  /** Absent for a sheet, which has rows where text has lines. */
  readonly delimiter?: string;
  /** Where else a column that is not found may be. */
  readonly advice?: string;
  /** The sheet with its merged cells filled. Titles and totals are told from the unfilled one. */
  readonly filled?: Grid;
  /** A sheet's own checks and notes for a column that is about to be read. */
  beforeReading?(column: number, name: string, rows: Uint32Array, asNumbers?: boolean): void;
  isHidden?(column: number): boolean;
}

interface Field {
  readonly name: string;
  readonly column: number;
}

export function tableFromGrid(written: Grid, reading: Reading, origin: Origin = {}): DataTable {
  const { delimiter, advice: elsewhere, filled = written } = origin;
  const { source, options, notes } = reading;
  const place: Place = (row) => `${delimiter === undefined ? "row" : "line"} ${written.line(row)}`;
  const sample = sampleOf(written, reading);
  const layout = findLayout(sample, reading);
  const { header, start } = layout;
  const top = header[0] ?? start;
  const grid = isFirstRules(reading) ? filled : { ...filled, height: findEnd(written, sample, start, reading, place) };
  const titles = range(top).filter((row) => grid.line(row) > (options.skip ?? 0) && !isBlank(grid, row));
  if (titles.length > 0) notes.add(`The text above ${place(top)} of ${source} was skipped as a title.`);

  const { fields, width, rowNames } = nameColumns(grid, layout, reading, delimiter);
  const names = listed(fields.map(({ name }) => name));
  if (header.length > 1)
    notes.add(
      `${source}, ${place(top)} to ${place(start - 1)} were read as one header, which gives the names ${names}.`,
    );
  const picked = pickRows(grid, start, width, fields.length, reading, place);
  const rows = isFirstRules(reading) ? withoutTotals(grid, picked, reading, place) : picked;
  if (grid.line(grid.height - 1) > grid.height) {
    const row = range(grid.height).findIndex((index) => grid.line(index + 1) > index + 2);
    notes.add(`${source}, ${place(row)}: a quoted cell runs over several lines, and was read as one value.`);
  }
  if (rows.length === 0) notes.add(`${source} has column names but no rows.`);

  const skipAdvice = `If the names are further down than ${place(top)}, pass --skip with the number of lines above them.`;
  const columnOf = ({ name, column }: Field): Column =>
    columnOfCells(
      {
        name,
        length: rows.length,
        cell: (index) => grid.cell(rows[index], column),
        locate: (index, withName = true) =>
          `${source}, ${place(rows[index])}${withName ? `, column ${show(name)}` : ""}`,
        markElsewhere: () => commonMark(grid, rows, reading) ?? (delimiter === ";" ? "either" : undefined),
        advice: skipAdvice,
        beforeReading: (asNumbers) => origin.beforeReading?.(column, name, rows, asNumbers),
        isHidden: origin.isHidden?.(column),
      },
      reading,
    );
  const columns = fields.map(columnOf);
  if (header.length === 0) {
    const mayBeDecimal = delimiter === "," && /^[+-]?\d+,\d+$/.test(cellsOf(grid, top).join());
    const advice =
      `If ${place(top)} holds the names, pass --header.` +
      (mayBeDecimal ? ' If the commas are decimal marks, pass --decimal ",".' : "");
    if (options.header === undefined) notes.add(`${source} seems to have no header, so it has ${names}. ${advice}`);
    return tableFromColumns(columns, reading, { advice: `${advice} ${elsewhere ?? ""}` });
  }
  const isDoubtful = options.header === undefined && (layout.allText || /\d/.test(String(grid.cell(top, 0))));
  const doubt = `The names were taken from ${place(top)} of ${source}. If it holds data, pass --no-header.`;
  const hasMoreNames = rows.length > 0 && !layout.allText && !cellsOf(sample.grid, rows[0]).some(isNumber);
  return tableFromColumns(columns, reading, {
    advice: elsewhere ?? (hasMoreNames || titles.length > 0 ? skipAdvice : undefined),
    noteIfUnnamed: isDoubtful ? doubt : undefined,
    rowNames: rowNames && columnOf(rowNames),
  });
}

/** The columns that hold data, and the number of cells that each row must have. */
function nameColumns(
  grid: Grid,
  { header, start, width: usual }: Layout,
  { source, notes }: Reading,
  delimiter: string | undefined,
): { fields: Field[]; width: number; rowNames?: Field } {
  const isEmpty = (column: number): boolean => {
    for (let row = start; row < grid.height; row++) if (grid.cell(row, column) !== "") return false;
    return true;
  };
  if (header.length === 0) {
    const used = range(usual).filter((column) => !isEmpty(column));
    const fields = range(used[used.length - 1] + 1 - used[0]).map((index) => ({
      name: `V${index + 1}`,
      column: used[0] + index,
    }));
    return { fields, width: used[used.length - 1] + 1 };
  }

  const names = header.length > 1 ? joinNames(grid, header) : cellsOf(grid, header[0]).map(String);
  if (delimiter === SPACES && names[0] === "#" && names.length > 1) names.shift();
  names[0] = names[0].replace(/^#+ +/, "");
  if (names.length === usual - 1 && !isEmpty(usual - 1) && canBeRowNames(grid, start)) names.unshift("");
  const used = range(names.length).filter((column) => names[column] !== "" || !isEmpty(column));
  const width = used[used.length - 1] + 1;
  const fields = used.map((column) => ({ name: names[column] || `V${column + 1}`, column }));
  if (names[used[0]] !== "" || !canBeRowNames(grid, start, used[0])) return { fields, width };
  notes.add(`The unnamed first column of ${source} was left out as row names.`);
  return { fields: fields.slice(1), width, rowNames: { name: "row names", column: used[0] } };
}

/** Row names are distinct words or whole numbers. */
function canBeRowNames(grid: Grid, start: number, column = 0): boolean {
  const rows = range(Math.min(SAMPLE_ROWS, grid.height - start)).filter((step) => !isBlank(grid, start + step));
  const cells = rows.map((step) => String(grid.cell(start + step, column)));
  return new Set(cells).size === cells.length && !cells.some(decimalMarkOf);
}

/** The decimal mark of the first rows: "either" if they use both. */
function commonMark(grid: Grid, rows: Uint32Array, reading: Reading): DecimalMark | "either" | undefined {
  const cells = [...rows.subarray(0, SAMPLE_ROWS)].flatMap((row) => cellsOf(grid, row));
  const marks = new Set(cells.map((cell) => markOfCell(cell, reading)));
  if (marks.has(",")) return marks.has(".") ? "either" : ",";
  return marks.has(".") ? "." : undefined;
}
