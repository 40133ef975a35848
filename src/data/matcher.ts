/** Holds a cell of a grid against the statistics of the cells above it. */
import { amountOf, valueOfAmount } from "./amounts.js";
import { markOfCell } from "./cells.js";
import type { Cell, Grid } from "./grid.js";
import type { Reading } from "./reading.js";
import { SAMPLE_ROWS } from "./sample.js";
import { type DecimalMark, parseNumber } from "./spellings.js";
import { chanceOf, type Statistic, unitOf } from "./statistics.js";

/** `chanceOf` for a cell, given the rows of its column above `end`, or else those listed. */
export type Matcher = (
  statistic: Statistic,
  row: number,
  column: number,
  end: number | readonly number[],
) => number | undefined;

/** Each column is parsed once, when it is first asked about. */
export function matcherOf(grid: Grid, start: number, reading: Reading): Matcher {
  const parsed = new Map<number, ReturnType<typeof parse>>();
  const sampleEnd = Math.min(grid.height, start + SAMPLE_ROWS);

  function parse(column: number) {
    const marks = new Set<ReturnType<typeof markOfCell>>();
    for (let row = start; row < sampleEnd; row++) marks.add(markOfCell(grid.cell(row, column), reading));
    const mark = reading.options.decimal ?? (marks.has(",") ? "," : ".");
    const values = new Float64Array(grid.height - start);
    for (let row = start; row < grid.height; row++) {
      const cell = grid.cell(row, column);
      values[row - start] = reading.options.missing?.includes(String(cell)) ? NaN : valueOfCell(cell, mark);
    }
    return { mark, values };
  }

  return (statistic, row, column, end) => {
    const cell = grid.cell(row, column);
    const { mark, values: all } = parsed.get(column) ?? parse(column);
    parsed.set(column, { mark, values: all });
    const values: number[] = [];
    let unit = 1;
    const count = typeof end === "number" ? end - start : end.length;
    for (let step = 0; step < count; step++) {
      const above = typeof end === "number" ? start + step : end[step];
      if (!Number.isFinite(all[above - start])) continue;
      values.push(all[above - start]);
      if (step < SAMPLE_ROWS) unit = Math.min(unit, unitOfCell(grid.cell(above, column), mark));
    }
    if (values.length < 2) return undefined;
    return chanceOf(statistic, { value: all[row - start], unit: unitOfCell(cell, mark) }, { values, unit });
  };
}

function valueOfCell(cell: Cell, mark: DecimalMark): number {
  if (typeof cell === "number") return cell;
  const plain = parseNumber(cell, mark);
  const amount = plain === undefined ? amountOf(cell) : undefined;
  return (amount ? valueOfAmount(amount, mark) : plain) ?? NaN;
}

function unitOfCell(cell: Cell, mark: DecimalMark): number {
  if (typeof cell === "number") return unitOf(String(Number(cell.toPrecision(15))), ".");
  const amount = amountOf(cell);
  return unitOf(amount?.digits ?? cell, mark) * 10 ** (amount?.exponent ?? 0);
}
