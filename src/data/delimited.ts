/** Reads CSV, TSV and their kin, after telling the delimiter from the first lines. */
import { InputError, show } from "../errors.js";
import type { DataTable } from "../table.js";
import { amountOf, digitsOf } from "./amounts.js";
import { type Grid, NO_DELIMITER, SPACES, splitText } from "./grid.js";
import { tableFromGrid } from "./grid-table.js";
import { isFirstRules, type Reading } from "./reading.js";
import { commonest, SAMPLE_ROWS } from "./sample.js";
import { isMissingNumber, looksLikeNumber } from "./spellings.js";

const NAMED: Readonly<Record<string, string>> = { tab: "\t", "\\t": "\t", space: SPACES, none: NO_DELIMITER };

/** In order of precedence: a comma may be a decimal mark, and a semicolon never is. */
const CANDIDATES = ["\t", ";", ",", "|"];

export function readDelimited(content: string, reading: Reading): DataTable {
  const { delimiter: given, format } = reading.options;
  let text = content.includes("\r") ? content.replace(/\r*\n|\r/g, "\n") : content;
  if (!text.endsWith("\n")) text += "\n";
  // Excel's own way to declare the delimiter.
  const declared = /^"?sep=([^"\n])"?\n/i.exec(text);
  if (declared) text = text.slice(declared[0].length - 1);
  const stated = given === undefined ? (format === "tsv" ? "\t" : declared?.[1]) : (NAMED[given] ?? given);
  const delimiter = stated ?? findDelimiter(sampleLines(text), reading);
  const grid = splitText(text, delimiter, reading.source);
  const hasWrapped = !isFirstRules(reading) && text.includes('="') && /(^|[,;\t|])"?="/m.test(text);
  return tableFromGrid(hasWrapped ? unwrapped(grid, reading) : grid, reading, { delimiter });
}

/** Exports write ="007" to keep a spreadsheet from changing the value. */
function unwrapped(grid: Grid, { source, notes }: Reading): Grid {
  notes.add(`Cells of ${source} that are written as ="..." were read as what is between the quotes.`);
  return { ...grid, cell: (row, column) => String(grid.cell(row, column)).replace(/^="\s*([^"]*?)\s*"$/, "$1") };
}

/** The first lines that are neither empty nor comments, with whatever is in quotes masked. */
function sampleLines(text: string): string[] {
  const start = Math.max(0, text.search(/^(?!# ).*\S/m));
  const end = text.indexOf("\n", start + 200_000);
  return text
    .slice(start, end < 0 ? undefined : end)
    .replace(/(?<![^\s,;|])"[^"]*(?:""[^"]*)*"(?![^\s,;|])/g, (quoted) =>
      /^"[\d.eE+-]+"$/.test(quoted) ? quoted : '"_"',
    )
    .split("\n")
    .filter((line) => /[^\s,;|]/.test(line) && !line.startsWith("# "))
    .slice(0, SAMPLE_ROWS);
}

function findDelimiter(lines: readonly string[], reading: Reading): string {
  if (isOneColumnWithCommas(lines, reading) || isOneColumnWithSigns(lines, reading)) return NO_DELIMITER;
  const scores = CANDIDATES.map((delimiter) => agreement(lines.map((line) => line.split(delimiter))));
  const best = Math.max(...scores);
  const words = lines.map((line) => line.trim().split(/[ \t]+/));
  const found = best > 0 ? CANDIDATES[scores.indexOf(best)] : undefined;
  if (!isSpaced(words)) return found ?? NO_DELIMITER;
  if (!found) return SPACES;
  // Spaces win over tabs that only align the columns, and over commas that are decimal marks. One that ends a
  // word, as in "80, 4.5", is no decimal mark.
  const isNumeric = words.slice(1).every((row) => row.every((word) => isValue(word) && !word.endsWith(",")));
  return isNumeric && agreement(words) >= best && (found === "," || agreement(words) > best) ? SPACES : found;
}

/** How many rows have the commonest number of cells, if that is several cells and half the rows or more. */
function agreement(rows: readonly (readonly string[])[]): number {
  const width = commonest(rows.map(({ length }) => length).filter((length) => length > 1));
  const count = rows.filter(({ length }) => length === width).length;
  const split = rows.filter(({ length }) => length > 1).length;
  const isLoneHeader = rows.length > 1 && rows.slice(1).every(({ length }) => length === 1);
  return 2 * split >= rows.length && !isLoneHeader ? count : 0;
}

function isValue(text: string): boolean {
  return looksLikeNumber(text) || isMissingNumber(text);
}

/** Tells a table laid out with spaces from one column of phrases, such as "New York" or "12 kg". */
function isSpaced(rows: readonly (readonly string[])[]): boolean {
  const count = agreement(rows);
  if (count === 0) return false;
  if (count === rows.length) return true;
  const split = rows.filter(({ length }) => length > 1);
  const unquoted = split.map((row) => row.map((word) => word.replaceAll('"', "")));
  if (!unquoted.some((row) => row.some(looksLikeNumber))) return false;
  return rows[0].length > 1 || !unquoted[0].some(looksLikeNumber) || unquoted.every((row) => row.every(isValue));
}

/** In lines such as "12 %", the space parts no columns. */
function isOneColumnWithSigns(lines: readonly string[], reading: Reading): boolean {
  const amounts = lines.slice(1).filter((line) => !isMissingNumber(line.trim()));
  const isSigned = (line: string): boolean =>
    /^[%\p{Sc}]$/u.test(amountOf(line.trim())?.unit ?? "") && !/[,\t]/.test(line);
  return !isFirstRules(reading) && amounts.length > 0 && amounts.every(isSigned) && !/[,;\t|]/.test(lines[0]);
}

/** One name above lines such as 1,5 is a column with decimal commas, unless the lines may start with R's row numbers. */
function isOneColumnWithCommas(lines: readonly string[], reading: Reading): boolean {
  const { source, options } = reading;
  const trimmed = lines.map((line) => line.trim());
  // A name such as "5%" above plain numbers stays a name.
  const bare = trimmed.map((line, index) =>
    index === 0 && !amountOf(trimmed[1] ?? "") ? line : digitsOf(line, reading),
  );
  const first = bare.findIndex(isValue);
  const values = bare.slice(first);
  if (first < 0 || !values.every(isValue) || !values.some((value) => value.includes(","))) return false;
  if (lines.some((line, index) => index === first - 1 && /[,;\t|]/.test(line))) return options.decimal === ",";
  if (options.decimal === ",") return true;
  if (first === 0) return false;
  if (!values.every((value, index) => value.startsWith(`${index + 1},`))) return true;
  if (options.decimal === ".") return false;
  throw new InputError(
    `${source}: ${show(trimmed[first])} may be one number, or a row number and a value. ` +
      'Pass --decimal "," for the first or --delimiter "," for the second.',
  );
}
