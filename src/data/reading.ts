/** What every reader shares: the options that settle an ambiguous file, the notes, and the limits on size. */

import { checkInteger, checkKeys, InputError, show } from "../errors.js";
import { rulesInForce } from "../rules.js";

/** Plain JSON data. Each key is also a command-line flag, and whatever is left out is told from the file. */
export interface ReadOptions {
  readonly format?: "csv" | "tsv" | "json" | "fasta";
  /** One character, or "tab", "space" (any run of spaces and tabs) or "none" (each line is one cell). */
  readonly delimiter?: string;
  readonly decimal?: "." | ",";
  /** A label that `TextDecoder` knows, such as "windows-1250" or "shift_jis". */
  readonly encoding?: string;
  /** Whether the first row holds the column names. */
  readonly header?: boolean;
  /** How many lines to ignore at the top. */
  readonly skip?: number;
  /** Further spellings of a missing value, such as "-999". */
  readonly missing?: readonly string[];
  /** A workbook's sheet, by name or by number from 1. */
  readonly sheet?: string | number;
  /** Whether an empty row between values is a missing step. */
  readonly blankLines?: "missing" | "skip";
  /** The order of day, month and year in dates such as 01/02/2023. */
  readonly dateOrder?: DateOrder;
  /** How many rows at the foot to leave out, not counting empty ones. 0 keeps rows that look like totals. */
  readonly footer?: number;
}

export const DATE_ORDERS = ["dmy", "mdy", "ymd"] as const;
/** Day first, month first or year first. */
export type DateOrder = (typeof DATE_ORDERS)[number];

/** One file while it is being read. */
export interface Reading {
  /** What messages call the file. */
  readonly source: string;
  readonly options: ReadOptions;
  readonly notes: Set<string>;
  /** Their version, or the current one if absent. A stored run must see the values that it was made with, even where they were misread. */
  readonly rules?: number;
}

/** Whether to read as release 0.1 did. */
export function isFirstRules({ rules }: Reading): boolean {
  return rules === 1;
}

/** Text is decoded into one string, and JavaScript's longest has 536 million characters. */
export const MAX_BYTES = 500_000_000;
export const MAX_OBSERVATIONS = 30_000_000;
export const MAX_CELLS = 100_000_000;
/** How deep the arrays and objects of JSON may lie within one another. */
export const MAX_NESTING = 100;

const KEYS = [
  "format",
  "delimiter",
  "decimal",
  "encoding",
  "header",
  "skip",
  "missing",
  "sheet",
  "blankLines",
  "dateOrder",
  "footer",
];

export function startReading(source: string, options: ReadOptions): Reading {
  checkKeys("The data reader", options, KEYS);
  const { format, delimiter, decimal, header, skip, missing, sheet, blankLines, dateOrder, footer } = options;
  checkChoice("--format", format, ["csv", "tsv", "json", "fasta"]);
  checkChoice("--decimal", decimal, [".", ","]);
  checkChoice("--blank-lines", blankLines, ["missing", "skip"]);
  checkChoice("--date-order", dateOrder, DATE_ORDERS);
  checkChoice("header", header, [true, false]);
  if (skip !== undefined) checkInteger("--skip", skip, 0);
  if (footer !== undefined) checkInteger("--footer", footer, 0);
  if (sheet !== undefined && typeof sheet !== "string") checkInteger("--sheet", sheet, 1);
  if (delimiter !== undefined && !(typeof delimiter === "string" && /^([^"\r\n]|\\t|tab|space|none)$/.test(delimiter)))
    throw new InputError(`--delimiter must be one character, or tab, space or none, but is ${show(delimiter)}.`);
  if (missing !== undefined && !(Array.isArray(missing) && missing.every((text) => typeof text === "string")))
    throw new InputError(`missing must be an array of strings, such as ["-999"], but is ${show(missing)}.`);
  return { source, options, notes: new Set(), rules: rulesInForce() };
}

export function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value !== undefined && !choices.includes(value))
    throw new InputError(`${name} must be ${choices.map(show).join(" or ")}, but is ${show(value)}.`);
}

export function checkSize(source: string, size: number, limit: number, unit: string): void {
  if (size > limit) throw tooLarge(source, limit, unit);
}

export function tooLarge(source: string, limit: number, unit: string): InputError {
  const amount = unit === "bytes" ? `${limit / 1e6} MB` : `${limit / 1e6} million ${unit}`;
  return new InputError(`${source} holds more than the limit of ${amount}. Split it, or keep only the part you need.`);
}

/** `counted(2, "row")` is "2 rows". */
export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Names in quotes, and not too many of them. */
export function listed(names: readonly string[]): string {
  const rest = names.length > 30 ? ` and ${names.length - 30} more` : "";
  return names.slice(0, 30).map(show).join(", ") + rest;
}

/** The line, from 1, on which a position in a text lies. */
export function lineAt(text: string, position: number): number {
  const lineEnd = /\r*\n|\r/g;
  let line = 1;
  while (lineEnd.test(text) && lineEnd.lastIndex <= position) line++;
  return line;
}
