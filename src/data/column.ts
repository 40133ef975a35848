/** One column of a file: its cells as a reader finds them, and its values as a table gives them. */
import type { DecimalMark } from "./spellings.js";

export interface Cells {
  readonly name: string;
  readonly length: number;
  /** Trimmed text, or a value from a format that has types. */
  cell(index: number): unknown;
  locate: Column["locate"];
  /** What the rest of the file says about the decimal mark. "either" makes even 1.234 ambiguous. */
  markElsewhere?(): DecimalMark | "either" | undefined;
  /** What to try when the first cell is no number. */
  readonly advice?: string;
  /** The format's own checks and notes. */
  beforeReading?(asNumbers?: boolean): void;
  /** A sheet does not show this column. */
  readonly isHidden?: boolean;
}

export interface Column {
  readonly name: string;
  numbers(): number[];
  symbols(): (string | null)[];
  dates(): (Date | null)[];
  /** Absent for FASTA, which has no cells. */
  readonly cells?: Cells;
  /** Present if each entry is itself a row of numbers. */
  rows?(): number[][];
  /** Where an entry was read, with or without the column's name. */
  locate(index: number, withName?: boolean): string;
}
