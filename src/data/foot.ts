/** Finds where the observations end and the summary rows under them begin. */
import { InputError, show } from "../errors.js";
import { range } from "../numerics/arrays.js";
import { looksLikeDate } from "./dates.js";
import type { Grid } from "./grid.js";
import { type Matcher, matcherOf } from "./matcher.js";
import { counted, type Reading } from "./reading.js";
import type { Place } from "./rows.js";
import { cellsOf, isBlank, isNumber, type Sample } from "./sample.js";
import { readLabel, STATISTICS, type Statistic } from "./statistics.js";

const MOST_ROWS = 20;
/** How unlikely an accident must be for a row to be left out, with or without another sign, or to be remarked on. */
const CHANCE = { marked: 0.1, unmarked: 1e-4, remarked: 0.003 };
const ALL = Object.keys(STATISTICS) as Statistic[];
const OVERRIDE = "Pass --footer with the number of rows to leave out, or 0 to keep them all.";

/** The rows above a possible foot. */
interface Above {
  readonly sample: Sample;
  readonly start: number;
  readonly end: number;
  /** The columns of numbers or dates, where a word can be no observation. */
  readonly typed: readonly number[];
  readonly match: Matcher;
}

/** "possible" belongs to a foot that another row has begun, and "doubtful" too, but is worth a note if it is kept. */
type Verdict = "summary" | "doubtful" | "possible" | "data";

/** The row after the last observation. Whatever is left out, or kept in doubt, gets a note. */
export function findEnd(grid: Grid, sample: Sample, start: number, reading: Reading, place: Place): number {
  const { source, options, notes } = reading;
  const last: number[] = [];
  for (let row = grid.height - 1; row >= start && last.length <= (options.footer ?? MOST_ROWS); row--)
    if (!isBlank(grid, row) && !(grid.isComment(row) && isBlank(grid, row, 1))) last.push(row);
  last.reverse();
  if (options.footer !== undefined) {
    if (options.footer > 0 && last.length <= options.footer)
      throw new InputError(
        `--footer ${options.footer} leaves nothing of ${source}, which has ${counted(last.length, "row")}.`,
      );
    return options.footer > 0 ? last[1] : grid.height;
  }

  const hasDates = (column: number): boolean => last.length > 0 && looksLikeDate(grid.cell(last[0], column));
  const typed = range(sample.width).filter((column) => sample.numeric.includes(column) || hasDates(column));
  const matcher = matcherOf(grid, start, reading);
  let doubtful: number | undefined;
  for (let top = 1; top < last.length && typed.length > 0; top++) {
    const foot = last.slice(top);
    const above = { sample, start, end: foot[0], typed, match: matcher };
    // Rows with no sign but their values are costly to test, so only the last few are.
    const first = judge(foot[0], above, foot.length <= 4);
    if (first === "data") continue;
    const verdicts = [first, ...foot.slice(1).map((row) => judge(row, above, true))];
    const isSetOff = first === "summary" && isBlank(grid, foot[0] - 1) && sample.width > 1;
    if (verdicts.some((verdict, at) => verdict === "data" && !(isSetOff && at > 0 && labelOf(foot[at], above))))
      continue;
    const isBlock = verdicts.filter((verdict) => verdict === "doubtful").length > 1;
    if (first !== "summary" && !(first === "doubtful" && (isBlock || verdicts.includes("summary")))) {
      if (first === "doubtful") doubtful ??= foot[0];
      continue;
    }
    const labels = foot.flatMap((row) => labelOf(row, above)?.text ?? []).map(show);
    const rows = foot.length > 1 ? `${place(foot[0])} to ${place(foot[foot.length - 1])}` : place(foot[0]);
    notes.add(
      `${source}, ${rows}: ${counted(foot.length, "row")} of totals or other summaries` +
        `${labels.length > 0 ? ` (${labels.join(", ")})` : ""} ${foot.length > 1 ? "were" : "was"} left out. ${OVERRIDE}`,
    );
    return foot[0];
  }
  if (doubtful !== undefined)
    notes.add(
      `${source}, ${place(doubtful)} may be a total or another summary of the rows above, but was kept as data. ${OVERRIDE}`,
    );
  return grid.height;
}

/** The word in a row that names a statistic, or else its first word. */
function labelOf(row: number, { sample }: Above): { text: string; column: number } | undefined {
  const words = cellsOf(sample.grid, row).flatMap((cell, column) =>
    sample.isWord(cell) && !looksLikeDate(cell) ? { text: String(cell), column } : [],
  );
  return words.find(({ text }) => readLabel(text)) ?? words[0];
}

function judge(row: number, above: Above, testsValues: boolean): Verdict {
  const { sample, start, end, typed, match } = above;
  const { grid } = sample;
  const cells = cellsOf(grid, row);
  if (cells.some(looksLikeDate)) return "data";
  const columns = sample.numeric.filter((column) => isNumber(grid.cell(row, column)));
  const label = labelOf(row, above);
  const named = label && readLabel(label.text);
  const occursAbove = (column: number): boolean => {
    for (let other = start; other < end; other++)
      if (grid.cell(other, column) === grid.cell(row, column) && !isBlank(grid, other)) return true;
    return false;
  };
  const isStray = label !== undefined && typed.includes(label.column);
  if (named && isStray && (named.isPlain || label.column === 0)) return "summary";
  if (columns.length === 0) return label && !occursAbove(label.column) ? "possible" : "data";

  const isSetOff = isBlank(grid, end - 1);
  // A gap where every observation has its name, number or date.
  const hasGap = range(sample.width).some(
    (column) =>
      grid.cell(row, column) === "" && (column < columns[0] || !typed.includes(column)) && !occursAbove(column),
  );
  const isMarked = isSetOff || hasGap || (isStray && label.column < columns[0]);
  if (named) {
    const chances = columns.flatMap((column) =>
      named.statistics.flatMap((name) => match(name, row, column, end) ?? []),
    );
    // "Max" may be a name, "SD" a state and "Average" a grade.
    if (occursAbove(label.column)) return Math.min(...chances) < CHANCE.remarked && named.isPlain ? "summary" : "data";
    if (2 * chances.length >= columns.length || Math.min(...chances) < CHANCE.marked) return "summary";
    if (named.isPlain) return isMarked ? "summary" : label.text.length > 3 ? "doubtful" : "possible";
  }
  if (!isMarked && !testsValues) return "data";

  const statistics: readonly Statistic[] = isMarked || row > end ? ALL : label ? ["sum"] : ["sum", "mean"];
  const chance = Math.min(...statistics.map((name) => chanceOfRow(name, row, columns, above)));
  if (chance === Infinity) return isStray || hasGap ? "possible" : "data";
  if (isSetOff && hasGap) return "summary";
  // In one column an empty line is also a missing value, and so a weak sign.
  const bar = !isMarked ? CHANCE.unmarked : sample.width > 1 ? CHANCE.marked : CHANCE.marked / 10;
  if (chance < bar) return "summary";
  return chance < CHANCE.remarked || (isMarked && (hasGap || isStray || chance < CHANCE.marked))
    ? "doubtful"
    : "possible";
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
