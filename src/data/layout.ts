/** Tells from the top of a grid which rows are titles, which are the header, and where the data start. */
import { InputError } from "../errors.js";
import { range } from "../numerics/arrays.js";
import type { Cell, Grid } from "./grid.js";
import { headerRows } from "./header.js";
import { isFirstRules, type Reading } from "./reading.js";
import { cellsOf, isBlank, isNumber, type Sample } from "./sample.js";

export interface Layout {
  /** The rows of names: none, one or several. */
  readonly header: readonly number[];
  /** The first row of data. */
  readonly start: number;
  /** The usual number of cells in a row. */
  readonly width: number;
  /** True if no column holds numbers, so that nothing sets a header apart from the data. */
  readonly allText: boolean;
}

export function findLayout(sample: Sample, reading: Reading): Layout {
  const { source, options } = reading;
  const { grid, rows, width, numeric } = sample;
  if (rows.length === 0) throw new InputError(`${source} holds no data${options.skip ? " below --skip" : ""}.`);
  const allText = numeric.length === 0;
  const withHeader = (main: number): Layout => {
    const header = allText || isFirstRules(reading) ? [main] : headerRows(sample, main);
    return { header, start: header[header.length - 1] + 1, width, allText };
  };
  const withoutHeader = (start: number): Layout => ({ header: [], start, width, allText });
  if (options.header !== undefined) return options.header ? withHeader(rows[0]) : withoutHeader(rows[0]);

  const candidates = options.skip === undefined ? rows : rows.slice(0, 1);
  const header = allText ? headerOfText(sample, candidates) : headerOfNumbers(sample, candidates);
  if (header !== undefined)
    return allText && recursBelow(grid, header, rows) ? withoutHeader(header) : withHeader(header);
  const start = rows.find((row) => grid.width(row) >= width) ?? rows[0];
  // pandas numbers the columns that have no names.
  if (grid.cell(start, 0) === "" && String(grid.cell(start, 1)) === "0" && hasRowNumbers(grid, start + 1))
    return withHeader(start);
  // NumPy writes the names as a comment.
  const names = start > 0 && grid.isComment(start - 1) ? cellsOf(grid, start - 1) : [];
  const isNames = names.filter((name) => name !== "#").length === width && !names.some(isProse);
  return isNames ? withHeader(start - 1) : withoutHeader(start);
}

/**
 * Of the rows above the first numbers, the one with the most words. On a tie the first wins, so that a bad value
 * under the header is reported and not taken for a name, unless an empty row, a "#" or its wording marks the first as a title.
 */
function headerOfNumbers({ grid, width, numeric, isWord }: Sample, candidates: readonly number[]): number | undefined {
  let header: number | undefined;
  let best = 0;
  for (const row of candidates) {
    const cells = cellsOf(grid, row);
    // R writes no name above its row names, which shifts the header one place to the left.
    const shift = cells.length === width - 1 ? 1 : 0;
    if (!numeric.some((column) => isWord(cells[column] ?? "") || isWord(cells[column - shift] ?? ""))) {
      if (cells.length >= width && numeric.some((column) => cells[column] !== "")) break;
      continue;
    }
    if (isLoneTitle(grid, row, width)) continue;
    const fits = cells.length >= width - 1 && isBlank(grid, row, width);
    const rank = fits ? cells.filter(isWord).length + (cells[0] === "" ? 1 : 0) : 0.5;
    const followsTitle = header !== undefined && (isBlank(grid, row - 1) || readsAsTitle(cellsOf(grid, header), cells));
    if (rank > best || (rank === best && followsTitle && !cells.some(isNumber))) [header, best] = [row, rank];
  }
  return header;
}

/** A comment, or a phrase above distinct names of one word each. */
function readsAsTitle(above: readonly Cell[], below: readonly Cell[]): boolean {
  const isPhrase = above.join(" ").split(/\s+/).length >= above.length + 2;
  const areNames =
    below.every((cell) => /^\p{L}[\p{L}\d_.]*$/u.test(String(cell))) && new Set(below).size === below.length;
  return String(above[0]).startsWith("#") || (isPhrase && areNames);
}

/** Among text, a title stands out only by being alone in its row or, in one column, a phrase above an empty line. */
function headerOfText({ grid, width }: Sample, candidates: readonly number[]): number {
  const isTitle = (row: number): boolean => {
    if (width === 1) return String(grid.cell(row, 0)).includes(" ") && row + 1 < grid.height && isBlank(grid, row + 1);
    return grid.width(row) === 1 ? isLoneTitle(grid, row, width) : isBlank(grid, row, 1);
  };
  return candidates.slice(0, 10).find((row) => !isTitle(row)) ?? candidates[0];
}

/** One cell above several columns, unless it names the one column beside R's row numbers. */
function isLoneTitle(grid: Grid, row: number, width: number): boolean {
  return grid.width(row) === 1 && width > 1 && !(width === 2 && hasRowNumbers(grid, row + 1));
}

function isProse(cell: Cell): boolean {
  return isNumber(cell) || /[:=]/.test(String(cell));
}

function hasRowNumbers(grid: Grid, start: number): boolean {
  const rows = range(Math.max(0, Math.min(20, grid.height - start))).filter((step) => !isBlank(grid, start + step));
  const first = rows.length > 0 ? Number(grid.cell(start, 0)) : NaN;
  return (first === 0 || first === 1) && rows.every((step) => Number(grid.cell(start + step, 0)) === first + step);
}

/** Whether each cell of a row is one of the few symbols that fill its column. */
function recursBelow(grid: Grid, first: number, rows: readonly number[]): boolean {
  const below = rows.filter((row) => row > first);
  return cellsOf(grid, first).every((cell, column) => {
    const symbols = new Set(below.map((row) => grid.cell(row, column)));
    return symbols.has(cell) && symbols.size <= Math.max(4, below.length / 4);
  });
}
