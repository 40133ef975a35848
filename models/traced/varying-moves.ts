/** The entries of a traced transition matrix, of which some have a value for each observation, as the trellis takes them. */
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Layout } from "../hidden/layout.js";

/** The position in the data of each sequence's first observation. */
export function firstRowsOf({ positions, ends }: Layout): number[] {
  return arrayOf(ends.length, (sequence) => positions[sequence > 0 ? ends[sequence - 1] : 0]);
}

/** The entries lie end to end in one input, row after row of the matrix. */
export class VaryingMoves {
  /** A matrix for each observation, in the order of the data. */
  readonly probabilities: Float64Array;
  /** The observations that are moved into: all but the first of each sequence. */
  readonly rows: Int32Array;
  /** Per entry: where it begins in the input, and 1 if it is a vector or 0 if it is a number. */
  readonly entries: readonly { readonly offset: number; readonly stride: number }[];

  constructor(isVector: readonly boolean[], { positions, previous }: Layout) {
    // The matrices that are not read must not look as if they had zeros, which would slow the pass.
    this.probabilities = new Float64Array(positions.length * isVector.length).fill(1);
    this.rows = positions.filter((row) => previous(row) >= 0).sort();
    let end = 0;
    this.entries = isVector.map((varies) => {
      const offset = end;
      end += varies ? positions.length : 1;
      return { offset, stride: Number(varies) };
    });
  }

  /** Fills `probabilities`. False if one is negative or NaN. */
  read(input: Float64Array): boolean {
    const { probabilities, rows, entries } = this;
    for (let edge = 0, size = entries.length; edge < size; edge++) {
      const { offset, stride } = entries[edge];
      for (let index = 0; index < rows.length; index++) {
        const probability = input[offset + rows[index] * stride];
        if (!(probability >= 0)) return false;
        probabilities[rows[index] * size + edge] = probability;
      }
    }
    return true;
  }

  /** Adds `scale` times the log-likelihood's derivative in each number of the input, given each edge's expected uses. */
  addPartials(counts: Float64Array, scale: number, into: Float64Array): void {
    const { probabilities, rows, entries } = this;
    for (let edge = 0, size = entries.length; edge < size; edge++) {
      const { offset, stride } = entries[edge];
      for (let index = 0; index < rows.length; index++) {
        const cell = rows[index] * size + edge;
        if (counts[cell] > 0) into[offset + rows[index] * stride] += (scale * counts[cell]) / probabilities[cell];
      }
    }
  }
}
