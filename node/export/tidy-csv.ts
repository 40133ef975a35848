/** One row for each draw and one column for each variable, as in a draws_df of R's posterior package. */
import type { Draws } from "../../src/draws.js";

export function* tidyCsv(draws: Draws): Generator<string> {
  const columns = Object.values(draws);
  yield `${[".chain", ".iteration", ".draw", ...Object.keys(draws).map(heading)]}\n`;
  let count = 0;
  for (const [chain, { length }] of columns[0].entries())
    for (let draw = 0; draw < length; draw++)
      yield `${chain + 1},${draw + 1},${++count},${columns.map((column) => formatForR(column[chain][draw]))}\n`;
}

/** At full precision. pandas reads these spellings too. */
export function formatForR(value: number): string {
  return Number.isNaN(value) ? "NA" : String(value).replace("Infinity", "Inf");
}

/** An apostrophe in front keeps a spreadsheet from running a name as a formula. */
export function inertText(name: string): string {
  return /^(\s*[=+\-@]|[\t\r])/.test(name) ? `'${name}` : name;
}

function heading(name: string): string {
  const text = inertText(name);
  return /[",;\s]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
