/** A table of new rows, which may leave out the columns that are not known yet. */
import { isAbsent } from "../../models/families/observations.js";
import { contentsOf, tryReading } from "../../src/data/columns.js";
import { show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { withOrigin } from "../../src/provenance.js";
import type { DataTable } from "../../src/table.js";

/** A column that was asked for and is not there. */
interface StandIn {
  /** What the model file was given in its place: missing values. */
  readonly values: unknown;
  /** Raises the error that the table has for it. */
  refuse(): unknown;
}

/** What became of the columns that a model file asked for. */
export interface ColumnLog {
  readonly standIns: StandIn[];
  /** Whether a column that is there could not be read, which is no fault of those that are not. */
  hasUnreadable: boolean;
}

/** Gives missing values for a column that the table lacks. With `isQuiet`, an empty column leaves no note. */
export function withBlankColumns(table: DataTable, log: ColumnLog, isQuiet: boolean): DataTable {
  const contents = contentsOf(table);
  const length = contents?.columns[0]?.cells?.length;
  if (!contents || length === undefined) return table;
  function read<Item>(names: readonly (string | undefined)[], blank: () => Item, real: () => Item[]): Item[] {
    if (names.length > 0 && names.every((name) => typeof name === "string" && !table.has(name))) {
      const values = withOrigin(arrayOf(length ?? 0, blank), () => `the file has no column ${show(names[0])}`);
      log.standIns.push({ values, refuse: real });
      return values;
    }
    const unnoted = isQuiet && contents ? tryReading(contents.reading, real) : undefined;
    try {
      return unnoted?.flat().every(isAbsent) ? unnoted : real();
    } catch (error) {
      log.hasUnreadable = true;
      throw error;
    }
  }
  const overrides: Partial<DataTable> = {
    numbers: (name) =>
      read(
        [name],
        () => Number.NaN,
        () => table.numbers(name),
      ),
    symbols: (name) =>
      read(
        [name],
        () => null,
        () => table.symbols(name),
      ),
    matrix: (...names) =>
      read(
        names,
        () => names.map(() => Number.NaN),
        () => table.matrix(...names),
      ),
  };
  return Object.defineProperties({ ...table, ...overrides }, { notes: { get: () => table.notes } });
}
