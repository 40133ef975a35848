/** Splits delimited text into rows of cells. */
import { InputError } from "../errors.js";
import { checkSize, MAX_CELLS, MAX_OBSERVATIONS } from "./reading.js";

/** Trimmed text, or a workbook's number. NaN is a formula that has no value. */
export type Cell = string | number;

export interface Grid {
  readonly height: number;
  /** 0 for an empty line. */
  width(row: number): number;
  /** "" beyond the end of the row. */
  cell(row: number, column: number): Cell;
  /** The line of the file, from 1, on which a row starts. */
  line(row: number): number;
  /** Whether a row starts with "# ", or is a "#" alone. */
  isComment(row: number): boolean;
}

/** The delimiter that stands for any run of spaces and tabs. */
export const SPACES = " ";
/** The delimiter of a file with one cell a line. Text never holds it. */
export const NO_DELIMITER = "\0";

const [TAB, LINE_FEED, SPACE, QUOTE, HASH] = [9, 10, 32, 34, 35];

/**
 * Follows RFC 4180, and also allows spaces around a cell and quotes inside an unquoted one. Every line of `text`,
 * the last too, must end in a line feed alone. Only the offset of each cell is kept: csv-parse, against which the
 * tests hold this, makes a string of every cell, and took ten times as long on a million rows.
 */
export function splitText(text: string, delimiter: string, source: string): Grid {
  const spaced = delimiter === SPACES;
  const separator = delimiter.charCodeAt(0);
  const alternative = spaced ? TAB : separator;
  const isPadding = (code: number): boolean => (code === SPACE || code === TAB) && (spaced || code !== separator);
  const endsCell = (code: number): boolean => code === separator || code === alternative || code === LINE_FEED;
  const isCommentAt = (start: number): boolean =>
    text.charCodeAt(start) === HASH && /^#+[ \n]/.test(text.slice(start, start + 100));

  let [lineCount, cellCount, previous] = [0, 0, LINE_FEED];
  for (let position = 0; position < text.length; position++) {
    const code = text.charCodeAt(position);
    if (code === LINE_FEED) lineCount++;
    if (endsCell(code) && !(spaced && code === SPACE && previous === SPACE)) cellCount++;
    previous = code;
  }
  checkSize(source, lineCount, MAX_OBSERVATIONS, "lines");
  checkSize(source, cellCount, MAX_CELLS, "cells");
  const ends = new Uint32Array(cellCount);
  const firstCells = new Uint32Array(lineCount + 1);
  const rowStarts = new Uint32Array(lineCount);
  const lines = new Uint32Array(lineCount);
  let line = 1;

  /** Steps over a quoted cell. A quotation that more text follows, as in a title, is no quoted cell. */
  function afterQuoted(opening: number): number {
    let [position, breaks] = [opening + 1, 0];
    for (; position < text.length; position++) {
      const code = text.charCodeAt(position);
      if (code === LINE_FEED) breaks++;
      else if (code === QUOTE && text.charCodeAt(++position) !== QUOTE) break;
    }
    while (!spaced && isPadding(text.charCodeAt(position))) position++;
    if (endsCell(text.charCodeAt(position))) {
      line += breaks;
      return position;
    }
    if (breaks === 0) return opening;
    throw new InputError(
      `${source}, line ${line}: a quote opens a cell but does not close it. ` +
        'Put the whole cell in quotes, and write a quote inside it as "".',
    );
  }

  let [height, count] = [0, 0];
  for (let position = 0; position < text.length; position++, line++) {
    rowStarts[height] = position;
    lines[height] = line;
    const heedsQuotes = !isCommentAt(position);
    for (; ; position++) {
      while (isPadding(text.charCodeAt(position))) position++;
      const first = text.charCodeAt(position);
      if (first === LINE_FEED && (spaced || count === firstCells[height])) break;
      if (first === QUOTE && heedsQuotes) position = afterQuoted(position);
      while (!endsCell(text.charCodeAt(position))) position++;
      ends[count++] = position;
      if (text.charCodeAt(position) === LINE_FEED) break;
    }
    firstCells[++height] = count;
  }

  return {
    height,
    width: (row) => firstCells[row + 1] - firstCells[row],
    line: (row) => lines[row],
    isComment: (row) => isCommentAt(rowStarts[row]),
    cell(row, column) {
      const index = firstCells[row] + column;
      if (index >= firstCells[row + 1]) return "";
      const cell = text.slice(column === 0 ? rowStarts[row] : ends[index - 1] + 1, ends[index]).trim();
      if (cell.charCodeAt(0) !== QUOTE || !cell.endsWith('"')) return cell;
      const inner = cell.slice(1, -1).trim();
      return inner.includes('"') ? inner.replaceAll('""', '"') : inner;
    },
  };
}
