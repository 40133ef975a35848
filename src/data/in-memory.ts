/** A table of values that are already in memory. */
import { InputError, show } from "../errors.js";
import type { DataTable } from "../table.js";
import { tableFromColumns } from "./columns.js";
import { columnsOfValue } from "./values.js";

type Value = number | string | boolean | Date | null | undefined;

/** A table from arrays, matrices and scalars in memory, to call a model file's function from a script. */
export function tableOf(columns: Readonly<Record<string, Value | ArrayLike<Value | ArrayLike<Value>>>>): DataTable {
  if (typeof columns !== "object" || columns === null)
    throw new InputError(`tableOf takes an object of columns, such as { y: [1, 2] }, but got ${show(columns)}.`);
  const reading = { source: "the table", options: {}, notes: new Set<string>() };
  return tableFromColumns(columnsOfValue(columns, reading), reading);
}
