/** Judges whether one row near the foot of a table is an observation, or a summary of the rows above it. */
import { range } from "../numerics/arrays.js";
import { looksLikeDate } from "./dates.js";
import type { Matcher } from "./matcher.js";
import { cellsOf, isBlank, isNumber, SAMPLE_ROWS, type Sample } from "./sample.js";
import { isMissingNumber } from "./spellings.js";
import { type Label, readLabel, STATISTICS, type Statistic } from "./statistics.js";

/** How unlikely an accident must be to leave a row out on two other signs, on one or on none, or to remark on it. */
const CHANCE = { even: 0.5, marked: 0.1, unmarked: 1e-4, remarked: 0.003 };
const ALL = Object.keys(STATISTICS) as Statistic[];
/** Observations often equal the others, such as the greatest so far. */
const TELLING: readonly Statistic[] = ["sum", "mean", "sd", "populationSd"];

/** The rows above a possible foot. */
export interface Above {
  readonly sample: Sample;
  readonly start: number;
  readonly end: number;
  /** The columns of numbers or dates, where a word can be no observation. */
  readonly typed: readonly number[];
  readonly match: Matcher;
}

/** "possible" belongs to a foot that another row has begun, and "doubtful" too, but is worth a note if it is kept. */
export type Verdict = "summary" | "doubtful" | "possible" | "data";

/** The word in a row that names a statistic, or else its first word. */
export function labelOf(row: number, { sample }: Above): { text: string; column: number } | undefined {
  const words = cellsOf(sample.grid, row).flatMap((cell, column) =>
    sample.isWord(cell) && !looksLikeDate(cell) ? { text: String(cell), column } : [],
  );
  return words.find(({ text }) => readLabel(text)) ?? words[0];
}

/** Whether a row is the first below the only empty lines among the last rows. */
export function isSetOff(row: number, { sample: { grid }, start }: Above): boolean {
  let above = row - 1;
  while (above > start && isBlank(grid, above)) above--;
  return above < row - 1 && !range(Math.min(above - start, SAMPLE_ROWS)).some((step) => isBlank(grid, above - step));
}

/** Whether a cell is also in its column above the foot. All ways of writing a missing value count as one. */
export function occursAbove(row: number, column: number, { sample: { grid }, start, end }: Above): boolean {
  const cell = grid.cell(row, column);
  for (let other = start; other < end; other++) {
    const found = grid.cell(other, column);
    if ((cell === "" ? isMissingNumber(String(found)) : found === cell) && !isBlank(grid, other)) return true;
  }
  return false;
}

/** Without `testsValues`, a row that has no label, gap or empty line to set it off is data. */
export function judge(row: number, above: Above, testsValues: boolean): Verdict {
  const { sample, start, end, typed } = above;
  const { grid } = sample;
  const columns = sample.numeric.filter((column) => isNumber(grid.cell(row, column)));
  const label = labelOf(row, above);
  const named = label && readLabel(label.text);
  if (cellsOf(grid, row).some(looksLikeDate)) {
    // An export may give its total the date of the last row.
    const isTotal =
      label && named?.isPlain && named.statistics.includes("sum") && !occursAbove(row, label.column, above);
    const isSum = (column: number): boolean => (above.match("sum", row, column, end) ?? 1) < CHANCE.remarked;
    return isTotal && columns.some(isSum) ? "summary" : "data";
  }
  const isStray = label !== undefined && typed.includes(label.column);
  // After an observation's own number or name, a word such as "max" is a bad value, which must be reported.
  if (isStray && range(label.column).some((column) => grid.cell(row, column) !== "")) return "data";
  if (named && isStray && (named.isPlain || label.column === 0)) return "summary";
  if (columns.length === 0) return label && !occursAbove(row, label.column, above) ? "possible" : "data";

  // Formulas that were never calculated, under plain values and with nothing beside them.
  const isLoneFormula = (column: number): boolean =>
    Number.isNaN(grid.cell(row, column)) &&
    !range(end - start).some((step) => Number.isNaN(grid.cell(start + step, column)));
  if (!label && columns.every(isLoneFormula)) return "summary";

  const isApart = isSetOff(end, above);
  // Every observation has its name, number or date here, and this row has none.
  const lacksKey = (column: number): boolean =>
    (grid.cell(row, column) === "" || (isStray && column === label.column)) &&
    (column < columns[0] || !typed.includes(column)) &&
    !occursAbove(row, column, above);
  const hasGap = end - start > 2 && range(sample.width).some(lacksKey);
  const isMarked = isApart || hasGap;
  const byLabel = named && judgeLabelled(row, { ...label, ...named }, columns, isMarked, above);
  if (byLabel) return byLabel;
  if (!isMarked && !testsValues) return "data";

  const least = (names: readonly Statistic[]): number =>
    Math.min(...names.map((name) => chanceOfRow(name, row, columns, above)));
  const chance = least(isMarked ? TELLING : label ? ["sum"] : ["sum", "mean"]);
  // In one column an empty line is also a missing value, and so a weak sign.
  const bar = !isMarked ? CHANCE.unmarked : sample.width > 1 ? CHANCE.marked : CHANCE.remarked;
  if (chance < bar) return "summary";
  const anyChance = isMarked || (row > end && !label) ? least(ALL) : chance;
  const lacksDate = hasGap && typed.some((column) => looksLikeDate(grid.cell(start, column)) && lacksKey(column));
  if (anyChance === Infinity) return (isApart && hasGap) || lacksDate ? "doubtful" : hasGap ? "possible" : "data";
  if (isApart && hasGap && anyChance < CHANCE.even) return "summary";
  return lacksDate || (hasGap && anyChance < CHANCE.even) || chance < (isApart ? CHANCE.marked : CHANCE.remarked)
    ? "doubtful"
    : "possible";
}

/** For a label in a column of text, where "Max" may be a name, "SE" a wind and "Average" a grade. */
function judgeLabelled(
  row: number,
  { text, column, statistics, isPlain }: { text: string; column: number } & Label,
  columns: readonly number[],
  isMarked: boolean,
  above: Above,
): Verdict | undefined {
  const { sample, start, end, match } = above;
  const { grid } = sample;
  const chances = columns.flatMap((at) => statistics.flatMap((name) => match(name, row, at, end) ?? []));
  const chance = Math.min(...chances);
  if (occursAbove(row, column, above)) {
    if (isPlain && statistics.includes("sum") && chance < CHANCE.remarked) return "summary";
    return isPlain && /total|mean/i.test(text) ? "doubtful" : "data";
  }
  // It need not be the sum of the rows above, since they may have subtotals among them.
  if (/^grand total:?$/i.test(text)) return "summary";
  const others = range(Math.min(end - start, SAMPLE_ROWS)).map((step) => grid.cell(start + step, column));
  const isShort = text.length <= 3 && !/^(sum|avg)$/i.test(text);
  // SE is Sweden under DE and FR, however near its value is to their standard error.
  const isCode = (cell: unknown): boolean => /^[A-Z]+$/.test(String(cell)) && String(cell).length === text.length;
  if (isShort && !isMarked && isCode(text) && others.filter(isCode).length > others.length / 2)
    return chance < CHANCE.marked ? "doubtful" : chance < Infinity ? "possible" : "data";
  // A short word is to be expected among categories, and less so among names that are each used once.
  const mayBeCategory = others.length < 4 || others.some((cell, at) => cell !== "" && others.indexOf(cell) < at);
  if (isShort && !isMarked && mayBeCategory) {
    if (chance < (text.length > 2 ? CHANCE.marked : CHANCE.remarked)) return "summary";
    return chance < CHANCE.marked ? "doubtful" : chance < Infinity ? "possible" : "data";
  }
  if (chance < CHANCE.marked || (2 * chances.length >= columns.length && (chance < CHANCE.even || !isShort)))
    return "summary";
  if (!isPlain) return undefined;
  if ((isMarked && !isShort) || columns.every((at) => Number.isNaN(grid.cell(row, at)))) return "summary";
  return isShort && !isMarked ? "possible" : "doubtful";
}

/** The chance that an observation shows this statistic in all its columns, or Infinity if the row does not. */
function chanceOfRow(name: Statistic, row: number, columns: readonly number[], { sample, end, match }: Above): number {
  const chances = new Map<unknown, number>();
  for (const column of columns) {
    const chance = match(name, row, column, end);
    if (chance === undefined) return Infinity;
    chances.set(sample.grid.cell(row, column), chance);
  }
  // Columns move together, so a row that is near the mean in one is so in the others.
  const all = [...chances.values()];
  return name === "sum" ? all.reduce((product, chance) => product * chance) : Math.min(...all);
}
