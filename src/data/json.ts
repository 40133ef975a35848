/** Reads JSON, with Stan's bare NaN and Infinity, and JSON Lines. */
import { InputError, show } from "../errors.js";
import type { DataTable } from "../table.js";
import { tableFromColumns } from "./columns.js";
import { isFirstRules, lineAt, MAX_NESTING, type Reading } from "./reading.js";
import { columnsOfValue } from "./values.js";

const STRING_OR_BARE_WORD = /"[^"\\]*(?:\\.[^"\\]*)*"|[+-]?\b(?:NaN|Infinity|Inf|inf)\b/g;

export function readJson(text: string, reading: Reading): DataTable {
  if (!isFirstRules(reading)) checkNesting(text, reading);
  return tableFromColumns(columnsOfValue(parseJson(text, reading), reading), reading);
}

function checkNesting(text: string, { source }: Reading): void {
  let [depth, isQuoted] = [0, false];
  for (let position = 0; position < text.length; position++) {
    const mark = text[position];
    if (mark === '"') isQuoted = !isQuoted;
    else if (isQuoted) position += mark === "\\" ? 1 : 0;
    else if (mark === "]" || mark === "}") depth--;
    else if ((mark === "[" || mark === "{") && ++depth > MAX_NESTING)
      throw new InputError(
        `${source}, line ${lineAt(text, position)}: arrays and objects are nested more than the limit of ` +
          `${MAX_NESTING} deep. Save the data as columns or as records.`,
      );
  }
}

function parseJson(text: string, { source }: Reading): unknown {
  const strict = /NaN|[Ii]nf/.test(text)
    ? text.replace(STRING_OR_BARE_WORD, (token) => (token.startsWith('"') ? token : `"${token}"`))
    : text;
  try {
    return JSON.parse(strict);
  } catch (error) {
    const lines = strict.split(/\r*\n|\r/);
    const isJsonLines = lines.every((line) => line.trim() === "" || /^[{[]/.test(line));
    if (!isJsonLines || lines.filter((line) => /[}\]]\s*$/.test(line)).length < 2)
      throw invalid(source, lineAt(strict, faultPosition(strict)), error);
    return lines.flatMap((line, index) => {
      try {
        return line.trim() === "" ? [] : [JSON.parse(line)];
      } catch (lineError) {
        throw invalid(source, index + 1, lineError);
      }
    });
  }
}

function invalid(source: string, line: number, error: unknown): InputError {
  const cause = (error as Error).message.replace(/( in JSON)? at position.*|, (\.\.\.)?".*/s, "");
  return new InputError(`${source}, line ${line}: this is not valid JSON (${show(cause).slice(1, -1)}).`);
}

/** JSON.parse gives no position for an unexpected token, so look for the shortest beginning that has one. */
function faultPosition(text: string): number {
  const complaint = (length: number): string => {
    try {
      JSON.parse(text.slice(0, length));
      return "";
    } catch (error) {
      return (error as Error).message;
    }
  };
  const stated = /at position (\d+)/.exec(complaint(text.length));
  if (stated) return Number(stated[1]);
  let [sound, faulty] = [0, text.trimEnd().length];
  while (faulty - sound > 1) {
    const middle = Math.floor((sound + faulty) / 2);
    if (complaint(middle).startsWith("Unexpected token")) faulty = middle;
    else sound = middle;
  }
  return sound;
}
