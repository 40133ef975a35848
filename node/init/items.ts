/** Finds the items of a questionnaire or the like: several columns whose answers are on one short scale. */
import { greatest, group } from "d3-array";
import type { Column } from "../../src/data/column.js";
import { type Contents, tryReading } from "../../src/data/columns.js";
import { wordsOf } from "../data/order/names.js";

/** Latent classes are not identified by fewer items. */
export const LEAST_ITEMS = 3;
const LEAST_ROWS = 20;
const MOST_LEVELS = 7;
const BACKGROUND_WORD =
  /^(age|sex|gender|male|female|race|ethnicity|educ|education|income|marital|married|party|region|group|arm|treatment|trt|condition|cohort|weight)$/;

interface Item {
  readonly column: Column;
  readonly levels: readonly string[];
}

/** The items among `columns`, in their order, or none. */
export function itemsAmong(columns: readonly Column[], contents: Contents): Column[] {
  if (columns.length < LEAST_ITEMS) return [];
  const possible = columns.flatMap((column): Item | [] => {
    const levels = levelsOf(column, contents);
    return levels.length > 1 && levels.length <= MOST_LEVELS ? { column, levels } : [];
  });
  const scales = group(possible, ({ column, levels }) => JSON.stringify([column.cells?.length, levels]));
  const core = greatest(scales.values(), ({ length }) => length) ?? [];
  if (core.length < LEAST_ITEMS) return [];

  // An item may lack an answer that nobody gave, or have one more. It then stands among the others, or is named like them.
  const [first, last] = [possible.indexOf(core[0]), possible.indexOf(core[core.length - 1])];
  const stems = new Set(core.map(({ column }) => stemOf(column)));
  const belongs = ({ column, levels }: Item, at: number): boolean =>
    column.cells?.length === core[0].column.cells?.length &&
    levels.filter((level) => core[0].levels.includes(level)).length > 1 &&
    ((at >= first && at <= last) || stems.has(stemOf(column)));
  return possible.filter(belongs).map(({ column }) => column);
}

/** A fact about the respondent, such as "age", which explains answers and is not one. */
export function isBackground({ name }: Column): boolean {
  const words = wordsOf(name);
  return words.length <= 2 && words.some((word) => BACKGROUND_WORD.test(word));
}

/** Whether the names differ only in their numbers, as "q1" and "q2" do. */
export function areNumbered(columns: readonly Column[]): boolean {
  return new Set(columns.map(stemOf)).size === 1;
}

function stemOf({ name }: Column): string {
  return name.replace(/\d+/g, "#");
}

function levelsOf(column: Column, { reading }: Contents): string[] {
  const { cells, rows } = column;
  if (!cells || rows || cells.length < LEAST_ROWS) return [];
  // A look at the first cells spares a long column of measurements from being read. Some may be spellings of "missing".
  const seen = new Set<unknown>();
  for (let row = 0; row < Math.min(cells.length, 1000); row++) seen.add(cells.cell(row));
  if (seen.size > 3 * MOST_LEVELS) return [];
  return [...new Set(tryReading(reading, column.symbols))].filter((level) => level !== null).sort();
}
