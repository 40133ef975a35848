/** Traces observations that a model file has sorted or filtered back to the rows of their column. */
import type { Layout } from "../../../models/hidden/layout.js";
import type { Column } from "../../../src/data/column.js";
import { forEachSequence } from "../../../src/trellis/trellis.js";
import type { Route } from "./course.js";

type Values = ArrayLike<unknown>;

/** Fewer values would be found in a column by chance. */
const FEWEST = 12;

/** The rows of the values that occur once in the column. Leaving the others out puts no rows out of order. */
export function routeByValues(y: Values, { positions, ends }: Layout, values: Values): Route | undefined {
  const found = new Map<unknown, { row: number; count: number; taken: number }>();
  for (let row = 0; row < values.length; row++) {
    const entry = found.get(values[row]);
    if (entry) entry.count++;
    else found.set(values[row], { row, count: 1, taken: 0 });
  }
  const [rows, stops]: number[][] = [[], []];
  let isFromColumn = true;
  forEachSequence(ends, (start, end) => {
    for (let step = start; step < end && isFromColumn; step++) {
      const value = y[positions[step]];
      if (value === null || value === undefined || Number.isNaN(value)) continue;
      const entry = found.get(value);
      if (!entry || ++entry.taken > entry.count) isFromColumn = false;
      else if (entry.count === 1) rows.push(entry.row);
    }
    if (rows.length > (stops.at(-1) ?? 0)) stops.push(rows.length);
  });
  if (!isFromColumn || rows.length < Math.max(FEWEST, positions.length / 2)) return undefined;
  return { positions: Int32Array.from(rows), ends: Int32Array.from(stops) };
}

/** For values that recur, such as counts: the rows, if each sequence is those of its label in the order of the file. */
export function routeByLabels(y: Values, layout: Layout, values: Values, { cells }: Column): Route | undefined {
  const { positions, ends, labels } = layout;
  if (!labels || !cells || positions.length < FEWEST) return undefined;
  const groups = new Map(labels.map((label) => [String(label), [] as number[]]));
  for (let row = 0; row < cells.length; row++) groups.get(String(cells.cell(row)))?.push(row);
  const rows = [...groups.values()].flat();
  const isSame =
    rows.length === positions.length && rows.every((row, step) => Object.is(values[row], y[positions[step]]));
  return isSame ? { positions: Int32Array.from(rows), ends } : undefined;
}
