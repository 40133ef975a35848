/** Reads one sheet of an Excel workbook. */
import { isFirstRules, listed, type Reading } from "../../../src/data/reading.js";
import { InputError, show } from "../../../src/errors.js";
import type { DataTable } from "../../../src/table.js";
import { type Book, openBook, type Tab } from "./book.js";
import { readSheet, type Sheet } from "./sheet.js";
import { tableFromSheet } from "./sheet-table.js";

/** A sheet with more bytes than this is taken to hold something, without being read. */
const SMALL = 20_000;

/** The sheet that `--sheet` names, or else the first visible one that holds a number. */
export function readWorkbook(bytes: Uint8Array, reading: Reading): DataTable {
  const book = openBook(bytes, reading);
  const wanted = reading.options.sheet;
  const [tab, sheet] = wanted === undefined ? firstSheet(book, reading) : namedSheet(book, wanted, reading);
  const source = book.tabs.length > 1 ? `${reading.source}, sheet ${show(tab.name)}` : reading.source;
  const others =
    wanted === undefined ? book.tabs.filter((other) => other !== tab && isFilled(book, other, reading)) : [];
  const advice = others.length > 0 ? `Pass --sheet to read another sheet: ${describe(others)}.` : undefined;
  if (advice) reading.notes.add(`${source} was read. ${advice}`);
  if (tab.isHidden) reading.notes.add(`${source} is a hidden sheet.`);
  return tableFromSheet(sheet, book, { ...reading, source }, advice);
}

/** Sheets of notes often come first, so one with numbers is preferred. */
function firstSheet(book: Book, reading: Reading): [Tab, Sheet] {
  let first: [Tab, Sheet] | undefined;
  for (const tab of book.tabs) {
    if (tab.part === undefined || (tab.isHidden && !isFirstRules(reading))) continue;
    const sheet = readSheet(book, tab.part, reading);
    if (sheet.hasNumber) return [tab, sheet];
    if (sheet.cells.height > 0) first ??= [tab, sheet];
  }
  if (first) return first;
  const hidden = book.tabs.filter((tab) => tab.isHidden && isFilled(book, tab, reading));
  if (hidden.length === 0) throw new InputError(`${reading.source} is an empty workbook.`);
  throw new InputError(
    `${reading.source} has no visible sheet with data. Pass --sheet to read one of these: ${describe(hidden)}.`,
  );
}

function namedSheet(book: Book, wanted: string | number, reading: Reading): [Tab, Sheet] {
  const { tabs } = book;
  const byName = tabs.find(({ name }) => name.trim().toLowerCase() === String(wanted).trim().toLowerCase());
  const tab = (typeof wanted === "string" ? byName : undefined) ?? tabs[Number(wanted) - 1] ?? byName;
  const choices = `Its sheets are: ${describe(tabs.filter(({ part }) => part !== undefined))}.`;
  if (!tab) throw new InputError(`${reading.source} has no sheet ${show(wanted)}. ${choices}`);
  if (tab.part === undefined)
    throw new InputError(`The tab ${show(tab.name)} of ${reading.source} is a chart, with no cells. ${choices}`);
  return [tab, readSheet(book, tab.part, reading)];
}

function isFilled(book: Book, { part }: Tab, reading: Reading): boolean {
  if (part === undefined) return false;
  return (book.archive.sizeOf(part) ?? 0) > SMALL || readSheet(book, part, reading).cells.height > 0;
}

function describe(tabs: readonly Tab[]): string {
  const names = (isHidden: boolean): string =>
    listed(tabs.filter((tab) => tab.isHidden === isHidden).map(({ name }) => name));
  return [names(false), names(true) && `the hidden ${names(true)}`].filter(Boolean).join(", and ");
}
