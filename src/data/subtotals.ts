/** Finds the totals that stand above or among the observations. They stay, since a model may want just those rows. */
import { group } from "d3-array";
import { range } from "../numerics/arrays.js";
import { looksLikeDate } from "./dates.js";
import { isBlank, isNumber } from "./sample.js";
import { readLabel } from "./statistics.js";
import type { Above } from "./summary-row.js";

/** A row with the label of a summary. */
export interface Subtotal {
  readonly row: number;
  readonly column: number;
  readonly text: string;
}

const WORD =
  /\b((sub)?totals?|sum|(zwischen)?summe|(ins)?gesamt|totaal|totale|suma|somme|annual|year(ly)?|all|overall|mean|average|avg|balance|saldo)\b|合計|合计|小計/i;
/** Every cell of these columns is looked at, so they are few. */
const MOST_COLUMNS = 4;
const MOST_TESTED = 50;
const CHANCE = 0.1;

/** The labelled rows that lack their date, stand in place of a number, or hold the sum or mean of the rows next to them. */
export function findSubtotals({ sample, start, end, match }: Above): Subtotal[] {
  const { grid, width, numeric, rows } = sample;
  const columns = range(width)
    .filter((column) => column === 0 || !numeric.includes(column))
    .slice(0, MOST_COLUMNS);
  if (width < 2 || numeric.length === 0) return [];
  const labelled: Subtotal[] = [];
  for (let row = start; row < end; row++)
    for (const column of columns) {
      const text = grid.cell(row, column);
      if (typeof text !== "string" || !WORD.test(text) || grid.isComment(row)) continue;
      labelled.push({ row, column, text });
      break;
    }
  if (labelled.length === 0 || labelled.length > (end - start) / 2) return [];

  const dated = columns.filter(
    (column) => rows.filter((row) => looksLikeDate(grid.cell(row, column))).length > rows.length / 2,
  );
  const places = new Map(labelled.map(({ row }, at) => [row, at]));
  const between = (first: number, last: number): number[] =>
    range(last - first)
      .map((step) => first + step)
      .filter((row) => !places.has(row) && !isBlank(grid, row));
  const isSummary = ({ row, column, text }: Subtotal): boolean => {
    const isMisplaced =
      numeric.includes(column) || dated.some((other) => other === column || grid.cell(row, other) === "");
    if (isMisplaced && readLabel(text)?.isPlain) return true;
    const at = places.get(row) ?? 0;
    const blocks = [between(labelled[at - 1]?.row ?? start, row), between(row, labelled[at + 1]?.row ?? end)];
    if (row === start || row === end - 1) blocks.push(between(start, end));
    const statistics = (["sum", "mean"] as const).filter((name) => readLabel(text)?.statistics.includes(name) ?? true);
    const matches = (value: number): boolean =>
      blocks.some((block) => statistics.some((name) => (match(name, row, value, block) ?? 1) < CHANCE));
    return numeric.some((value) => isNumber(grid.cell(row, value)) && matches(value));
  };
  // Among the many rows of a category such as "Average", some will match by chance.
  const groups = [...group(labelled, ({ text }) => text).values()].slice(0, MOST_TESTED).filter((same) => {
    const tested = same.slice(0, MOST_TESTED);
    return tested.filter(isSummary).length > tested.length / 2;
  });
  return groups.flat().sort((a, b) => a.row - b.row);
}
