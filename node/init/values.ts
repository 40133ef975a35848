/** What a column's cells look like, whether or not the reader accepts them. */
import { amountOf } from "../../src/data/amounts.js";
import type { Column } from "../../src/data/column.js";
import { type Contents, tryReading } from "../../src/data/columns.js";
import { holdsDates } from "../../src/data/dates.js";
import { isUnit } from "../../src/data/header.js";
import { isMissingNumber, looksLikeNumber } from "../../src/data/spellings.js";

/** How much of a column is numbers, among the cells that are not missing. */
export interface Shares {
  /** The share that are numbers as they stand. */
  readonly numbers: number;
  /** The share that are numbers or nearly, such as "<0.5" or "12 kg": of the cells, or of the distinct cells if more. */
  readonly nearly: number;
  /** Whether any has a percent or currency sign, brackets or the like. */
  readonly hasAmounts: boolean;
}

/** All are 0 for a column of dates, of matrices or of FASTA. */
export function sharesOf({ cells, rows }: Column): Shares {
  const counts = new Map<string, number>();
  for (let row = 0; cells && !rows && row < cells.length && counts.size < 10_000; row++) {
    const cell = cells.cell(row) ?? "";
    // NaN is a formula with no value, which would have been a number.
    const text = Number.isNaN(cell) ? "0" : String(cell);
    if (!isMissingNumber(text)) counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  const texts = cells && holdsDates(cells) ? [] : [...counts.keys()];
  const total = (some: readonly string[]): number => some.reduce((sum, text) => sum + (counts.get(text) ?? 0), 0);
  const nearly = texts.filter(isNearlyNumber);
  return {
    numbers: total(texts.filter(isNumber)) / total(texts) || 0,
    nearly: Math.max(total(nearly) / total(texts), nearly.length / texts.length) || 0,
    hasAmounts: texts.some((text) => amountOf(text)),
  };
}

/** The values that are present, if the column holds numbers. */
export function numbersIn(column: Column, { reading }: Contents): number[] | undefined {
  return tryReading(reading, column.numbers)?.filter((value) => !Number.isNaN(value));
}

function isNumber(text: string): boolean {
  return looksLikeNumber(text) || amountOf(text) !== undefined;
}

/** A bound, a number with a unit or a flag, or a spreadsheet's error. "2a", "1st" and "18-25" are labels. */
function isNearlyNumber(text: string): boolean {
  if (isNumber(text) || /^#[A-Z/0]+[!?]$/.test(text)) return true;
  const [, before, digits, after] = /^(\D{0,8}?)([.,]?\d(?:[\d.,'’ ]*\d)?) ?(\D.{0,19})?$/u.exec(text) ?? [];
  if (digits === undefined) return false;
  const isLed = /^([<>≤≥~≈=±']=?|ca?\.|about|approx\.?)?\s?[+−(-]?\p{Sc}?\s?-?$/u.test(before);
  if (/^\d+[.,]\d+$/.test(digits) && !/\d/.test(after ?? "")) return isLed || /^\p{L}+\.? $/u.test(before);
  return isLed && (after === undefined || /^([*†]+|,-|[mb]n|T)$/.test(after) || isUnit(after) || after.startsWith("±"));
}
