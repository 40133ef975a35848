/** Makes a table of a grid of cells, from text or from a sheet: names the columns and picks the rows of data. */
import { InputError, show } from "../errors.js";
import { range } from "../numerics/arrays.js";
import type { Table } from "../table.js";
import { columnOfCells } from "./cells.js";
import { tableFromColumns } from "./columns.js";
import { type Grid, SPACES } from "./grid.js";
import { cellsOf, findLayout, isBlank, isNumber, type Layout, SAMPLE_ROWS } from "./layout.js";
import { counted, listed, type Reading } from "./reading.js";
import { type DecimalMark, decimalMarkOf, parseNumber } from "./spellings.js";

interface Origin {
  /** Absent for a sheet, which has rows where text has lines. */
  readonly delimiter?: string;
  /** Where else a column that is not found may be. */
  readonly advice?: string;
}

interface Field {
  readonly name: string;
  readonly column: number;
}

type Place = (row: number) => string;

export function tableFromGrid(grid: Grid, reading: Reading, { delimiter, advice: elsewhere }: Origin = {}): Table {
  const { source, options, notes } = reading;
  const place: Place = (row) => `${delimiter === undefined ? "row" : "line"} ${grid.line(row)}`;
  const layout = findLayout(grid, reading);
  const top = layout.header ?? layout.start;
  const titles = range(top).filter((row) => grid.line(row) > (options.skip ?? 0) && !isBlank(grid, row));
  if (titles.length > 0) notes.add(`The text above ${place(top)} of ${source} was skipped as a title.`);

  const { fields, width } = nameColumns(grid, layout, reading, delimiter);
  const rows = withoutTotals(grid, pickRows(grid, layout.start, width, fields.length, reading, place), reading, place);
  if (grid.line(grid.height - 1) > grid.height) {
    const row = range(grid.height).findIndex((index) => grid.line(index + 1) > index + 2);
    notes.add(`${source}, ${place(row)}: a quoted cell runs over several lines, and was read as one value.`);
  }
  if (rows.length === 0) notes.add(`${source} has column names but no rows.`);

  const skipAdvice = `If the names are further down than ${place(top)}, pass --skip with the number of lines above them.`;
  const columns = fields.map(({ name, column }) =>
    columnOfCells(
      {
        name,
        length: rows.length,
        cell: (index) => grid.cell(rows[index], column),
        locate: (index, withName = true) =>
          `${source}, ${place(rows[index])}${withName ? `, column ${show(name)}` : ""}`,
        markElsewhere: () => commonMark(grid, rows) ?? (delimiter === ";" ? "either" : undefined),
        advice: skipAdvice,
      },
      reading,
    ),
  );
  if (layout.header === undefined) {
    const names = listed(fields.map(({ name }) => name));
    const mayBeDecimal = delimiter === "," && /^[+-]?\d+,\d+$/.test(cellsOf(grid, top).join());
    const advice =
      `If ${place(top)} holds the names, pass --header.` +
      (mayBeDecimal ? ' If the commas are decimal marks, pass --decimal ",".' : "");
    if (options.header === undefined) notes.add(`${source} seems to have no header, so it has ${names}. ${advice}`);
    return tableFromColumns(columns, reading, { advice: `${advice} ${elsewhere ?? ""}` });
  }
  const isDoubtful = options.header === undefined && (layout.allText || /\d/.test(String(grid.cell(top, 0))));
  const doubt = `The names were taken from ${place(top)} of ${source}. If it holds data, pass --no-header.`;
  const hasMoreNames = rows.length > 0 && !layout.allText && !cellsOf(grid, rows[0]).some(isNumber);
  return tableFromColumns(columns, reading, {
    advice: elsewhere ?? (hasMoreNames || titles.length > 0 ? skipAdvice : undefined),
    noteIfUnnamed: isDoubtful ? doubt : undefined,
  });
}

/** The columns that hold data, and the number of cells that each row must have. */
function nameColumns(
  grid: Grid,
  { header, start, width: usual }: Layout,
  { source, notes }: Reading,
  delimiter: string | undefined,
): { fields: Field[]; width: number } {
  const isEmpty = (column: number): boolean => {
    for (let row = start; row < grid.height; row++) if (grid.cell(row, column) !== "") return false;
    return true;
  };
  if (header === undefined) {
    const used = range(usual).filter((column) => !isEmpty(column));
    const fields = range(used[used.length - 1] + 1 - used[0]).map((index) => ({
      name: `V${index + 1}`,
      column: used[0] + index,
    }));
    return { fields, width: used[used.length - 1] + 1 };
  }

  const names = cellsOf(grid, header).map(String);
  if (delimiter === SPACES && names[0] === "#" && names.length > 1) names.shift();
  names[0] = names[0].replace(/^#+ +/, "");
  if (names.length === usual - 1 && !isEmpty(usual - 1) && canBeRowNames(grid, start)) names.unshift("");
  const used = range(names.length).filter((column) => names[column] !== "" || !isEmpty(column));
  const width = used[used.length - 1] + 1;
  if (names[used[0]] === "" && canBeRowNames(grid, start, used[0])) {
    used.shift();
    notes.add(`The unnamed first column of ${source} was left out as row names.`);
  }
  return { fields: used.map((column) => ({ name: names[column] || `V${column + 1}`, column })), width };
}

/** Row names are distinct words or whole numbers. */
function canBeRowNames(grid: Grid, start: number, column = 0): boolean {
  const rows = range(Math.min(SAMPLE_ROWS, grid.height - start)).filter((step) => !isBlank(grid, start + step));
  const cells = rows.map((step) => String(grid.cell(start + step, column)));
  return new Set(cells).size === cells.length && !cells.some(decimalMarkOf);
}

/** The rows that are observations. In a table of one column, an empty line is a missing step by default. */
function pickRows(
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
          `expected: ${show(cellsOf(grid, row))}. Correct it, or see --delimiter, --decimal and --skip.`,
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

/** Drops a last row that is labelled as a total, if it really is the sum of some column. */
function withoutTotals(grid: Grid, rows: Uint32Array, { source, notes }: Reading, place: Place): Uint32Array {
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

/** The decimal mark of the first rows: "either" if they use both. */
function commonMark(grid: Grid, rows: Uint32Array): DecimalMark | "either" | undefined {
  const cells = [...rows.subarray(0, SAMPLE_ROWS)].flatMap((row) => cellsOf(grid, row));
  const marks = new Set(cells.map((cell) => (typeof cell === "string" ? decimalMarkOf(cell) : undefined)));
  if (marks.has(",")) return marks.has(".") ? "either" : ",";
  return marks.has(".") ? "." : undefined;
}
