/** Makes a `Table` of any reader's columns: finds them by name, and joins them into matrices. */

import { InputError, isInputError, show } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import { withOrigin } from "../provenance.js";
import type { DataTable, Table } from "../table.js";
import type { Column } from "./column.js";
import { holdsDates } from "./dates.js";
import { counted, listed, type Reading } from "./reading.js";

export interface Lookup {
  /** The column meant when none is named, if the table has several. */
  readonly main?: Column;
  /** What to try when a name is not found. */
  readonly advice?: string;
  /** An assumption about the header that needs no note once the model has asked for a column by name. */
  readonly noteIfUnnamed?: string;
  /** The unnamed first column, which is none of the table's columns but may hold its dates. */
  readonly rowNames?: Column;
}

/** What lies behind a table, for the checks and guesses that look at columns which no model asked for. */
export interface Contents {
  readonly columns: readonly Column[];
  readonly rowNames?: Column;
  readonly reading: Reading;
  /** The columns that have been read through the table. */
  readonly used: ReadonlySet<Column>;
  find(name: string): Column;
}

const CONTENTS = new WeakMap<Table, Contents>();

/** Undefined for a table that no reader made. */
export function contentsOf(table: Table): Contents | undefined {
  return CONTENTS.get(table);
}

/** The result of `read`, which leaves no notes, or undefined if the reader refuses it. */
export function tryReading<Result>({ notes }: Reading, read: () => Result): Result | undefined {
  const before = [...notes];
  try {
    return read();
  } catch (error) {
    if (isInputError(error)) return undefined;
    throw error;
  } finally {
    notes.clear();
    for (const note of before) notes.add(note);
  }
}

/** Ever more forgiving forms of a name. The first that finds anything decides. */
const NAME_FORMS: readonly ((name: string) => string)[] = [
  (name) => name,
  (name) => name.normalize("NFKC").trim().replace(/\s+/g, " ").replace(/^# /, "").toLowerCase(),
];

export function tableFromColumns(columns: readonly Column[], reading: Reading, lookup: Lookup = {}): DataTable {
  const { source, notes } = reading;
  const used = new Set<Column>();
  const names = columns.map(({ name }) => name);
  const forms = NAME_FORMS.map((form) => names.map(form));
  const contents = names.length > 0 ? `Its columns are: ${listed(names)}` : "It has no columns";
  const available = `${contents}. ${lookup.advice ?? ""}`.trim();

  function matches(name: string): Column[] {
    if (typeof name !== "string") throw new InputError(`A column's name must be a string, but is ${show(name)}.`);
    for (const [level, form] of NAME_FORMS.entries()) {
      const wanted = form(name);
      const found = columns.filter((_, index) => forms[level][index] === wanted);
      if (found.length > 0) return found;
    }
    return [];
  }

  function find(name?: string): Column {
    if (name === undefined) {
      const only = columns.length === 1 ? columns[0] : lookup.main;
      if (!only) throw new InputError(`Name the column to read from ${source}. ${available}`);
      if (lookup.noteIfUnnamed) notes.add(lookup.noteIfUnnamed);
      return only;
    }
    const found = matches(name);
    if (found.length === 1) return found[0];
    if (found.length === 0) throw new InputError(`${source} has no column ${show(name)}. ${available}`);
    const twins = listed(found.map((column) => column.name));
    throw new InputError(`${source} has ${found.length} columns that match ${show(name)}: ${twins}. Rename one.`);
  }

  function use(name?: string): Column {
    const column = find(name);
    used.add(column);
    return column;
  }

  function join(chosen: readonly Column[]): number[][] {
    for (const column of chosen) used.add(column);
    if (chosen.length === 1 && chosen[0].rows) return withOrigin(chosen[0].rows(), chosen[0].locate);
    const values = chosen.map((column) => column.numbers());
    const odd = values.findIndex(({ length }) => length !== values[0].length);
    if (odd >= 0)
      throw new InputError(
        `The columns of a matrix must be equally long, but in ${source} ${show(chosen[0].name)} has ` +
          `${counted(values[0].length, "value")} and ${show(chosen[odd].name)} has ${values[odd].length}.`,
      );
    const rows = arrayOf(values[0].length, (row) => values.map((column) => column[row]));
    return withOrigin(rows, (row) => chosen[0].locate(row, false));
  }

  const table: DataTable = {
    columns: names,
    get notes() {
      return [...notes];
    },
    has: (name) => matches(name).length > 0,
    numbers(name) {
      const column = use(name);
      return withOrigin(column.numbers(), column.locate);
    },
    symbols(name) {
      const column = use(name);
      return withOrigin(column.symbols(), column.locate);
    },
    dates(name) {
      const column =
        name === undefined && lookup.rowNames?.cells && holdsDates(lookup.rowNames.cells)
          ? lookup.rowNames
          : find(name);
      used.add(column);
      return withOrigin(column.dates(), column.locate);
    },
    matrix: (...chosen) => join(chosen.length > 0 ? chosen.map(find) : columns.length > 1 ? columns : [find()]),
    number(name) {
      const column = find(name);
      const values = column.numbers();
      if (values.length !== 1)
        throw new InputError(`${show(column.name)} in ${source} must be one number, but has ${values.length} values.`);
      if (Number.isNaN(values[0])) throw new InputError(`${column.locate(0)}: a number is needed, but it is missing.`);
      return values[0];
    },
  };
  CONTENTS.set(table, { columns, rowNames: lookup.rowNames, reading, used, find });
  return table;
}
