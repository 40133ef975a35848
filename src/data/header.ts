/** Headers of several rows: units under the names, groups above them, and the levels that pandas writes. */
import { arrayOf, range } from "../numerics/arrays.js";
import { looksLikeDate } from "./dates.js";
import type { Cell, Grid } from "./grid.js";
import { cellsOf, isBlank, isNumber, type Sample } from "./sample.js";

const MOST_ROWS = 5;
const BASE_UNIT =
  "[kcdmµμunph]?(?:m|g|l|L|s|mol|Pa|W|V|Hz|J)|t|h|hrs?|sec|min|d|yr|ha|ft|in|mi|lbs?|oz|mph|kph|bpm|pp[mbt]|psu|psi|" +
  "m?bar|mmHg|dB|IU|U|kWh|kcal|deg(?:rees?)? ?[CF]?|[°º] ?[CF]?|rad|[%‰]|pct|percent|\\p{Sc}|USD|EUR|GBP|[CK]";
const UNIT = new RegExp(`^(?:(?:${BASE_UNIT})(?:\\^?-?[1-3]|[²³])?(?:[/ ·*](?=.)|$))+$`, "u");
/** Such as $000, £'000s or "USD m". */
const SCALE = /^(?:(?:\p{Sc}|USD|EUR|GBP|CHF) ?(?:['’]?000s?|[kKmM]|[mb]n|[mb]illions?|thousands?)|['’]000s?)$/u;
const UNIT_WORD =
  /^((milli|centi|kilo)?(met(re|er)|gram|lit(re|er)|second)s|minutes|hours|days|weeks|months|years|celsius|kelvin|dollars|euros|(thousand|million|billion)s|counts?|units?)$/i;

/** Whether text is a unit of measurement, such as kg or m/s. */
export function isUnit(text: string): boolean {
  return text.length <= 20 && (UNIT.test(text) || SCALE.test(text));
}

/** The rows of the header that has `main` among them. */
export function headerRows(sample: Sample, main: number): number[] {
  const rows = belongsAbove(sample, main) ? [main - 1, main] : [main];
  const below = sample.rows.filter((row) => row > main);
  const next = below.slice(0, MOST_ROWS);
  // Below pandas' levels, which may be numbers such as years, comes a row with the name of the index alone.
  const indexRow = next.findIndex(
    (row, at) =>
      (at > 0 || rows.length > 1 || looksLikeDate(sample.grid.cell(below[below.length >> 1], 0))) &&
      namesIndex(sample, row, next.slice(0, at), below.slice(at + 1)),
  );
  if (indexRow >= 0) return [...rows, ...next.slice(0, indexRow + 1)];
  for (const [at, row] of next.entries()) {
    if (!isLevel(sample, row, below.slice(at + 1), at > 0 || hasTwins(cellsOf(sample.grid, main)))) break;
    rows.push(row);
  }
  return rows;
}

/** The row above was taken for a title, but holds the names of these units, or the groups that tell twins apart. */
function belongsAbove({ grid, width, rows, isWord }: Sample, main: number): boolean {
  if (!rows.includes(main - 1) || !isBlank(grid, main - 1, width)) return false;
  const [above, names] = [cellsOf(grid, main - 1), cellsOf(grid, main)];
  const filled = names.filter((name) => name !== "").map(String);
  if (hasTwins(names)) return above.filter((cell) => cell !== "").length > 1;
  const areUnits = filled.every((name) => isUnit(name) || isBracketed(name)) && filled.some((name) => name.length > 1);
  return areUnits && above.length === width && above.every(isWord);
}

/** A row of words where the data have numbers. One stray word must not pass for it, or a bad value would be lost. */
function isLevel(
  { grid, numeric, isWord }: Sample,
  row: number,
  below: readonly number[],
  isExpected: boolean,
): boolean {
  const cells = cellsOf(grid, row);
  const recurs = (column: number): boolean =>
    below.slice(MOST_ROWS).some((other) => grid.cell(other, column) === cells[column]);
  if (below.length === 0 || cells.some((cell) => isNumber(cell) || looksLikeDate(cell))) return false;
  if (cells.some((cell, column) => isWord(cell) && recurs(column))) return false;
  const words = numeric.map((column) => String(cells[column] ?? "")).filter(isWord);
  if (words.length === 0 || words.some((word) => isFailedValue(word) && !SCALE.test(word))) return false;
  const hasDates = cells.some((_, column) => looksLikeDate(grid.cell(below[below.length >> 1], column)));
  const areDistinct =
    new Set(words).size > 1 &&
    (words.some((word) => isUnit(word) || isUnit(word.toLowerCase())) ||
      cells.every((cell, column) => cell === "" || numeric.includes(column)));
  return (
    isExpected ||
    hasDates ||
    areDistinct ||
    words.every((word) => isUnit(word) || isBracketed(word) || UNIT_WORD.test(word))
  );
}

function namesIndex(sample: Sample, row: number, levels: readonly number[], below: readonly number[]): boolean {
  const { grid, numeric, isWord } = sample;
  const isName = (cell: Cell): boolean => isWord(cell) && !looksLikeDate(cell);
  const names = cellsOf(grid, row).filter((cell) => cell !== "");
  if (below.length === 0 || names.length === 0 || !names.every(isName) || !isBlank(grid, row, names.length))
    return false;
  if (!numeric.some((column) => column >= names.length)) return false;
  const key = grid.cell(below[0], 0);
  if (isNumber(key) || looksLikeDate(key))
    return levels.every((level) => grid.cell(level, 0) === "" || isName(grid.cell(level, 0)));
  return levels.every((level) => isLevel(sample, level, below, true));
}

/** One name for each column. The top row's names stand alone where they tell the columns apart. */
export function joinNames(grid: Grid, rows: readonly number[]): string[] {
  const width = Math.max(...rows.map(grid.width));
  const levels = rows.map((row) => arrayOf(width, (column) => String(grid.cell(row, column))));
  const last = levels[levels.length - 1];
  const indexes = levels.length > 2 && last[0] !== "" ? last.indexOf("") : -1;
  const indexNames = indexes > 0 && last.slice(indexes).join("") === "" ? (levels.pop() ?? []).slice(0, indexes) : [];
  const [top, second = []] = levels;
  // A group's name is often written over its first column alone.
  for (let column = indexNames.length + 1; column < width; column++)
    if (top[column] === "" && second[column] && second[column - 1]) top[column] = top[column - 1];
  return range(width).map((column) => {
    if (column < indexNames.length) return indexNames[column];
    if (top[column] !== "" && top.indexOf(top[column], indexNames.length) === top.lastIndexOf(top[column]))
      return top[column];
    return [...new Set(levels.map((level) => level[column]))].filter((name) => name !== "").join(" ");
  });
}

function hasTwins(names: readonly Cell[]): boolean {
  const filled = names.filter((name) => name !== "");
  return new Set(filled).size < filled.length;
}

function isBracketed(text: string): boolean {
  return /^(\(.*\)|\[.*\])$/.test(text);
}

/** Such as <0.5, #DIV/0!, TRUE or "about 5": what stands in a row of data, and not among names. */
function isFailedValue(text: string): boolean {
  return /^([<>≤≥~#]|[+-]?[.,]?\d(?!\/|0+s?\b)|(true|false|n\.?d\.?|error)$)|\s\d+([.,]\d+)?$/i.test(text);
}
