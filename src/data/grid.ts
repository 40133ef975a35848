/** Splits delimited text into rows of cells. */
import { CsvError, parse } from "csv-parse/browser/esm/sync";
import { InputError } from "../errors.js";
import { checkSize, MAX_CELLS, MAX_OBSERVATIONS } from "./reading.js";

/** Trimmed text, or a workbook's number. */
export type Cell = string | number;

export interface Grid {
  readonly height: number;
  /** 0 for an empty line. */
  width(row: number): number;
  /** "" beyond the end of the row. */
  cell(row: number, column: number): Cell;
  /** The line of the file, from 1, on which a row starts. */
  line(row: number): number;
}

/** The delimiter that stands for any run of spaces and tabs. */
export const SPACES = " ";
/** The delimiter of a file with one cell a line. Text never holds it. */
export const NO_DELIMITER = "\0";

const [TAB, LINE_FEED, SPACE, QUOTE] = [9, 10, 32, 34];

export function gridOfRows(rows: readonly (readonly Cell[])[], lines?: readonly number[]): Grid {
  return {
    height: rows.length,
    width: (row) => rows[row].length,
    cell: (row, column) => rows[row][column] ?? "",
    line: (row) => lines?.[row] ?? row + 1,
  };
}

/** Every line of `text`, the last one too, must end in a line feed alone. */
export function splitText(text: string, delimiter: string, source: string): Grid {
  return splitPlain(text, delimiter, source) ?? splitQuoted(text, delimiter, source);
}

/**
 * The fast path, which keeps only the offset of each cell, where csv-parse makes a string of each and an array of
 * each row. It gives up on a quoted cell that holds a quote or a line break.
 */
function splitPlain(text: string, delimiter: string, source: string): Grid | undefined {
  const separator = delimiter.charCodeAt(0);
  const alternative = delimiter === SPACES ? TAB : separator;
  const isPadding = (code: number): boolean =>
    (code === SPACE || code === TAB) && (code !== separator || delimiter === SPACES);

  let [height, capacity, previous] = [0, 0, LINE_FEED];
  for (let position = 0; position < text.length; position++) {
    const code = text.charCodeAt(position);
    if (code === LINE_FEED) height++;
    else if ((code === separator || code === alternative) && (code !== previous || delimiter !== SPACES)) capacity++;
    previous = code;
  }
  checkSize(source, height, MAX_OBSERVATIONS, "lines");
  checkSize(source, capacity + height, MAX_CELLS, "cells");
  const ends = new Uint32Array(capacity + height);
  const firstCells = new Uint32Array(height + 1);
  const lineStarts = new Uint32Array(height);

  let [position, count] = [0, 0];
  for (let row = 0; row < height; row++, position++) {
    lineStarts[row] = position;
    for (; ; position++) {
      while (isPadding(text.charCodeAt(position))) position++;
      let code = text.charCodeAt(position);
      if (code === LINE_FEED && (count === firstCells[row] || delimiter === SPACES)) break;
      const quoted = code === QUOTE;
      if (quoted) {
        do code = text.charCodeAt(++position);
        while (code !== QUOTE && code !== LINE_FEED);
        if (code === LINE_FEED) return undefined;
        code = text.charCodeAt(++position);
      }
      while (code !== separator && code !== alternative && code !== LINE_FEED) {
        if (quoted && !isPadding(code)) return undefined;
        code = text.charCodeAt(++position);
      }
      ends[count++] = position;
      if (code === LINE_FEED) break;
    }
    firstCells[row + 1] = count;
  }

  return {
    height,
    width: (row) => firstCells[row + 1] - firstCells[row],
    line: (row) => row + 1,
    cell(row, column) {
      const index = firstCells[row] + column;
      if (index >= firstCells[row + 1]) return "";
      const cell = text.slice(column === 0 ? lineStarts[row] : ends[index - 1] + 1, ends[index]).trim();
      return cell.charCodeAt(0) === QUOTE ? cell.slice(1, -1).trim() : cell;
    },
  };
}

function splitQuoted(text: string, delimiter: string, source: string): Grid {
  const rows: string[][] = [];
  const lines: number[] = [];
  // csv-parse knows no runs of delimiters, so each run outside quotes becomes one.
  const spaced = delimiter === SPACES;
  const input = spaced
    ? text.replace(/("[^"]*")|^[ \t]+|[ \t]+$|([ \t]+)/gm, (_, quoted, gap) => quoted ?? (gap ? " " : ""))
    : text;
  const inputLines = input.split("\n");
  let line = 1;
  try {
    parse(input, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      trim: !spaced && delimiter !== "\t",
      on_record(record: string[], context) {
        const isEmpty = record.length === 1 && inputLines[line - 1].trim() === "";
        rows.push(isEmpty ? [] : record.map((cell) => cell.trim()));
        lines.push(line);
        line = context.lines + 1;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const cause = error.code === "CSV_QUOTE_NOT_CLOSED" ? "is never closed" : "is followed by more text";
    throw new InputError(
      `${source}, line ${line}: a cell's quotation ${cause}. ` +
        'Put the whole cell in quotes, and write a quote inside it as "".',
    );
  }
  return gridOfRows(rows, lines);
}
