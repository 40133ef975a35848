/** The cells of a sheet at nine bytes each, since a million rows of objects would fill the heap. */
import { checkSize, MAX_CELLS, MAX_OBSERVATIONS } from "../../../src/data/reading.js";

/** What a cell's stored number means. For "text" it is an index among the sheet's strings. */
export const KINDS = ["empty", "text", "number", "percent", "date", "time"] as const;
/** One of `KINDS`. */
export type Kind = (typeof KINDS)[number];

/** Rows and columns count from 0. */
export class CellStore {
  height = 0;
  width = 0;
  private readonly columns: ({ kinds: Uint8Array; values: Float64Array } | undefined)[] = [];

  constructor(private readonly source: string) {}

  set(row: number, column: number, kind: Kind, value: number): void {
    if (row >= this.height || column >= this.width) this.extend(row, column);
    let stored = this.columns[column];
    if (!stored || row >= stored.kinds.length) {
      const length = Math.ceil(1.5 * row) + 16;
      const grown = { kinds: new Uint8Array(length), values: new Float64Array(length) };
      grown.kinds.set(stored?.kinds ?? []);
      grown.values.set(stored?.values ?? []);
      stored = this.columns[column] = grown;
    }
    stored.kinds[row] = KINDS.indexOf(kind);
    stored.values[row] = value;
  }

  kind(row: number, column: number): Kind {
    return KINDS[this.columns[column]?.kinds[row] ?? 0];
  }

  value(row: number, column: number): number {
    return this.columns[column]?.values[row] ?? 0;
  }

  private extend(row: number, column: number): void {
    this.height = Math.max(this.height, row + 1);
    this.width = Math.max(this.width, column + 1);
    if (this.height <= MAX_OBSERVATIONS && this.height * this.width <= MAX_CELLS) return;
    const extent = `${this.source}, from A1 to its furthest value,`;
    checkSize(extent, this.height * this.width, MAX_CELLS, "cells");
    checkSize(extent, this.height, MAX_OBSERVATIONS, "rows");
  }
}
