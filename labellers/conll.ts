/** Column files in the style of the CoNLL shared tasks: a row for each token, and an empty line after each sequence. */
import { exactText } from "../src/data/decode.js";
import { counted } from "../src/data/reading.js";
import { checkInteger, checkKeys, InputError, show } from "../src/errors.js";
import { checkExample, type Example, placeOf } from "./examples.js";

export interface ConllOptions {
  /** The column of the labels, from 1, and the last by default. Several are joined with "/" as levels of a hierarchy. */
  readonly labelColumns?: readonly number[];
  /** The columns that make a token, from 1, with the word first. By default, all the others. */
  readonly tokenColumns?: readonly number[];
  /** Of bytes that are not marked as UTF-8 or UTF-16. */
  readonly encoding?: string;
  /** What messages call the file. */
  readonly name?: string;
}

/** Its `labels` are empty if `labelColumns` is. */
export interface ConllSequence extends Example<string[]> {
  /** All the columns of each token. */
  readonly rows: string[][];
}

interface Line {
  readonly text: string;
  readonly number: number;
}

const trim = (text: string): string => text.replace(/^[ \t]+|[ \t]+$/g, "");

/** The lines of each sequence. A document's marker ends a sequence, as an empty line does. */
function blocksOf(text: string): Line[][] {
  const blocks: Line[][] = [[]];
  for (const [index, line] of text.split(/\r*\n|\r/).entries()) {
    if (/^\s*$|^-DOCSTART-(\s|$)/.test(line)) blocks.push([]);
    else blocks[blocks.length - 1].push({ text: line, number: index + 1 });
  }
  return blocks;
}

/** CoNLL-U numbers its tokens. A range such as 1-2 only spells a contraction, and 5.1 is a word that was left out. */
const NO_TOKEN = /^\d+[-.]\d+$/;

function isNumbered(rows: readonly { cells: string[] }[]): boolean {
  const ids = rows.map(({ cells }) => cells[0]).filter((id) => !NO_TOKEN.test(id));
  return ids.length > 0 && rows[0].cells.length > 2 && ids.every((id, index) => id === String(index + 1));
}

/** The rows of each sequence with their lines. "#" is a token as well as the mark of a comment, so shape decides. */
function rowsOf(text: string, source: string): { cells: string[]; number: number }[][] {
  const blocks = blocksOf(text);
  const lines = blocks.flat();
  const model = lines.find((line) => !line.text.startsWith("#")) ?? lines[0];
  if (!model) throw new InputError(`${source} has no tokens.`);
  const hasTabs = trim(model.text).includes("\t");
  // A tab at the start of a row leaves an empty first cell, which must not shift the others.
  const split = ({ text }: Line): string[] =>
    hasTabs
      ? text
          .replace(/[ \t]+$/, "")
          .split("\t")
          .map(trim)
      : trim(text).split(/[ \t]+/);
  const width = split(model).length;
  const isComment = (line: Line): boolean =>
    line.text.startsWith("#") && (split(line).length !== width || /^# \S+ = /.test(line.text));
  return blocks.flatMap((block) => {
    const first = block.findIndex((line) => !isComment(line));
    if (first < 0) return [];
    const rows = block.slice(first).map((line) => {
      const cells = split(line);
      if (cells.length === width) return { cells, number: line.number };
      throw new InputError(
        `${source}, line ${line.number}: this row has ${counted(cells.length, "column")} between ` +
          `${hasTabs ? "tabs" : "spaces"}, but line ${model.number} has ${width}.`,
      );
    });
    return [isNumbered(rows) ? rows.filter(({ cells }) => !NO_TOKEN.test(cells[0])) : rows];
  });
}

export function parseConll(input: string | Uint8Array, options: ConllOptions = {}): ConllSequence[] {
  checkKeys("parseConll", options, ["labelColumns", "tokenColumns", "encoding", "name"]);
  const { name: source = "The text" } = options;
  const blocks = rowsOf(exactText("parseConll", input, source, options.encoding), source);
  if (blocks.length === 0) throw new InputError(`${source} has no tokens.`);
  const width = blocks[0][0].cells.length;
  const checkColumns = (name: string, columns: readonly number[]): readonly number[] => {
    if (!Array.isArray(columns))
      throw new InputError(`${name} takes an array of column numbers, but got ${show(columns)}.`);
    return columns.map((column) => checkInteger(`In ${source}, each of ${name}`, column, 1, width));
  };
  const labelColumns = checkColumns("labelColumns", options.labelColumns ?? [width]);
  const others = Array.from({ length: width }, (_, index) => index + 1).filter(
    (column) => !labelColumns.includes(column),
  );
  const tokenColumns = checkColumns("tokenColumns", options.tokenColumns ?? others);
  if (tokenColumns.length === 0)
    throw new InputError(
      `${source} has ${counted(width, "column")} between spaces or tabs, which leaves none for the tokens beside the labels.`,
    );
  const shared = tokenColumns.find((column) => labelColumns.includes(column));
  if (shared !== undefined) throw new InputError(`Column ${shared} cannot be both a label and part of the token.`);

  const labelOf = ({ cells, number }: { cells: string[]; number: number }): string => {
    const levels = labelColumns.map((column) => cells[column - 1]);
    if (levels.includes("")) throw new InputError(`${source}, line ${number}: the label is empty.`);
    return levels.join("/");
  };
  return blocks.map((block) => ({
    tokens: block.map(({ cells }) => tokenColumns.map((column) => cells[column - 1])),
    labels: labelColumns.length > 0 ? block.map(labelOf) : [],
    rows: block.map(({ cells }) => cells),
    origin: { source, lines: block.map(({ number }) => number) },
  }));
}

/** Each token's columns and then its label, with tabs between. */
export function formatConll(sequences: readonly Example<string | readonly string[]>[]): string {
  if (!Array.isArray(sequences))
    throw new InputError(`formatConll takes an array of { tokens, labels }, but got ${show(sequences)}.`);
  let width: number | undefined;
  const lines = sequences.flatMap((sequence: Example<string | readonly string[]>, index) => {
    const rows = checkExample(sequence, index).tokens.map((token, t) => {
      const cells = [token, sequence.labels[t]].flat();
      width ??= cells.length;
      if (cells.length === width && cells.every((cell) => typeof cell === "string" && !/[\t\r\n]/.test(cell)))
        return `${cells.join("\t")}\n`;
      throw new InputError(
        `${placeOf(sequence, t, index)}: ${show(cells)} is not a row of ${width} texts without tabs or line breaks.`,
      );
    });
    return rows.length > 0 ? [...rows, "\n"] : [];
  });
  return lines.join("");
}
