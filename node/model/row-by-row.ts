/**
 * New data are read by running the model file on them. That is wrong for a file that computes a row's values from other
 * rows, as centring, a lag or a count of time does. Running it on the end of its own data shows whether it does.
 */
import { anyStructureOf } from "../../models/hidden/at-parameters.js";
import { nameInKey } from "../../models/parameters/covariates.js";
import { contentsOf } from "../../src/data/columns.js";
import { isInputError, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import type { DataTable } from "../../src/table.js";
import type { RunModel } from "../reopen.js";
import { buildModel } from "./load.js";

const MOST_ROWS = 2000;

interface NamedValues {
  readonly name: string;
  readonly values: ArrayLike<unknown>;
  readonly isCovariate?: true;
}

/** `path` names the new file. Of a future's rows only the covariates are used. */
export async function crossRowWarnings(
  { model, source }: RunModel,
  path: string,
  isFuture: boolean,
): Promise<string[]> {
  const shortened = await buildModel(source, lastRows).catch((error: unknown) => {
    // Part of the data may not suit the model, which says nothing about how the file reads them.
    if (!isInputError(error)) throw error;
  });
  if (!shortened) return [];
  const [whole, part] = [valuesOf(model), valuesOf(shortened.model)];
  if (whole.length !== part.length || hasRows(whole, part)) return [];
  const names = part
    .filter(({ values, isCovariate }, index) => (isCovariate || !isFuture) && !endsWith(whole[index].values, values))
    .map(({ name }) => show(name));
  if (names.length === 0) return [];
  return [
    `The model file computes ${[...new Set(names)].join(", ")} from other rows, as centring, scaling, a lag or a row ` +
      `number does. It has now done so from the rows of ${path} alone, so the values may not mean what they did in the ` +
      "run, and these results may be wrong. Write constants such as a mean into the file as numbers, put lags and " +
      "times into the data, and run it again.",
  ];
}

function lastRows(table: DataTable): DataTable {
  const length = contentsOf(table)?.columns[0]?.cells?.length;
  if (length === undefined) return table;
  const from = Math.max(Math.ceil(length / 3), length - MOST_ROWS);
  return {
    ...table,
    numbers: (name) => table.numbers(name).slice(from),
    symbols: (name) => table.symbols(name).slice(from),
    dates: (name) => table.dates(name).slice(from),
    matrix: (...names) => table.matrix(...names).slice(from),
  };
}

function valuesOf(model: Model): NamedValues[] {
  const { columns, frame } = anyStructureOf("Reading new data", model);
  return [
    ...columns.map(({ name = "y" }, index) => ({ name, values: frame.y[index] })),
    ...Object.entries(frame.covariates).map(([key, values]) => ({
      name: nameInKey(key),
      values,
      isCovariate: true as const,
    })),
  ];
}

/** In any order, since a file may sort or filter its rows. */
function hasRows(whole: readonly NamedValues[], part: readonly NamedValues[]): boolean {
  const rowOf = (all: readonly NamedValues[], t: number): string => JSON.stringify(all.map(({ values }) => values[t]));
  const wanted = new Set(Array.from(part[0].values, (_, t) => rowOf(part, t)));
  for (let t = whole[0].values.length - 1; t >= 0 && wanted.size > 0; t--) wanted.delete(rowOf(whole, t));
  return wanted.size === 0;
}

function endsWith(whole: ArrayLike<unknown>, part: ArrayLike<unknown>): boolean {
  const from = whole.length - part.length;
  return Array.from(part).every((value, t) => JSON.stringify(value) === JSON.stringify(whole[from + t]));
}
