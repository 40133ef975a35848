/** Finds the columns in parsed JSON or in a script's own objects. */
import { InputError, isList, show } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import { columnOfCells, readNumbers } from "./cells.js";
import type { Column } from "./column.js";
import { checkSize, counted, MAX_CELLS, MAX_OBSERVATIONS, type Reading } from "./reading.js";

const MAX_DEPTH = 8;

/** Fields, records or a bare array. What is nested gets a dotted name, as the slots of Stan's tuples do. */
export function columnsOfValue(value: unknown, reading: Reading, path: readonly string[] = []): Column[] {
  const fields = path.length < MAX_DEPTH ? fieldsOf(value, reading) : undefined;
  if (fields) return fields.flatMap(([key, field]) => columnsOfValue(field, reading, [...path, key]));
  const entries = isList(value) ? value : isRecord(value) && isNumbered(value) ? Object.values(value) : [value];
  checkSize(reading.source, entries.length, MAX_OBSERVATIONS, "values in a field");
  return [columnOfEntries(path.length > 0 ? path.join(".") : "V1", entries, reading)];
}

function fieldsOf(value: unknown, { source }: Reading): [string, unknown][] | undefined {
  if (isRecord(value)) return isNumbered(value) ? undefined : Object.entries(value);
  if (!Array.isArray(value) || !value.some(isRecord)) return undefined;
  if (!value.every((record) => isRecord(record) || record === null || record === undefined)) return undefined;
  const keys = new Set<string>();
  for (const record of value) for (const key in record) keys.add(key);
  checkSize(source, keys.size * value.length, MAX_CELLS, "cells");
  return [...keys].map((key) => [
    key,
    value.map((record) => (record && Object.hasOwn(record, key) ? record[key] : null)),
  ]);
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !isList(value) && !(value instanceof Date);
}

/** pandas writes a column as an object whose keys are its row numbers, from 0. */
function isNumbered(record: Record<string, unknown>): boolean {
  return "0" in record && Object.entries(record).every(([key, entry]) => /^\d+$/.test(key) && !isList(entry));
}

function columnOfEntries(name: string, entries: ArrayLike<unknown>, reading: Reading): Column {
  const tidy = (entry: unknown): unknown => (typeof entry === "string" ? entry.trim() : entry);
  const locate = (index: number, withName = true): string =>
    `${reading.source}, ${withName ? `field ${show(name)}, ` : ""}entry ${index + 1}`;
  const column = columnOfCells({ name, length: entries.length, cell: (at) => tidy(entries[at]), locate }, reading);
  const first = Array.prototype.find.call(entries, isList) as ArrayLike<unknown> | undefined;
  if (!first) return column;

  const width = first.length;
  function rows(): number[][] {
    for (let row = 0; row < entries.length; row++) {
      const entry = entries[row];
      if (entry !== null && !(isList(entry) && entry.length === width))
        throw new InputError(`${locate(row)}: ${show(entry)} is not a row of ${counted(width, "number")}.`);
    }
    const rowOf = (index: number): number => Math.floor(index / width);
    const flat = readNumbers(
      {
        name,
        length: entries.length * width,
        cell: (index) => tidy((entries[rowOf(index)] as ArrayLike<unknown> | null)?.[index % width]),
        locate: (index, withName) => `${locate(rowOf(index), withName)}, column ${(index % width) + 1}`,
      },
      reading,
    );
    return arrayOf(entries.length, (row) => flat.slice(row * width, (row + 1) * width));
  }
  return { ...column, rows };
}
