/** The distinct rows of a design matrix. */

export interface Patterns {
  readonly count: number;
  /** The pattern of each row. */
  readonly codes: Int32Array;
  /** The design matrix with a row for each pattern. */
  readonly columns: readonly Float64Array[];
}

/** With more patterns than this, each row stands alone: a table of them would cost more than it saves. */
const MOST_PATTERNS = 50_000;

export function patternsOf(columns: readonly Float64Array[], length: number): Patterns {
  const codes = new Int32Array(length);
  let firsts = length > 0 ? [0] : [];
  for (const column of columns) {
    const known = firsts.map(() => new Map<number, number>());
    firsts = [];
    for (let row = 0; row < length; row++) {
      const own = known[codes[row]];
      if (!own.has(column[row])) own.set(column[row], firsts.push(row) - 1);
      codes[row] = own.get(column[row]) as number;
      if (firsts.length > MOST_PATTERNS) return { count: length, codes: codes.map((_, index) => index), columns };
    }
  }
  return {
    count: firsts.length,
    codes,
    columns: columns.map((column) => Float64Array.from(firsts, (row) => column[row])),
  };
}
