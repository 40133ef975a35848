/** Reads one sheet of an Excel workbook. */
import { unzipSync, zipSync } from "fflate/browser";
import readXlsxFile from "read-excel-file/universal";
import { type Cell, gridOfRows } from "../../src/data/grid.js";
import { tableFromGrid } from "../../src/data/grid-table.js";
import { checkSize, listed, MAX_BYTES, MAX_CELLS, type Reading } from "../../src/data/reading.js";
import { InputError, isInputError, show } from "../../src/errors.js";
import type { Table } from "../../src/table.js";

interface Sheet {
  readonly sheet: string;
  readonly data: readonly (readonly unknown[])[];
}

export async function readWorkbook(bytes: Uint8Array, reading: Reading): Promise<Table> {
  const sheets = await readSheets(bytes, reading.source);
  const { sheet, data } = chooseSheet(sheets, reading);
  const rows = data.map((row) => (row.every((value) => value === null) ? [] : row.map(toCell)));
  const source = sheets.length > 1 ? `${reading.source}, sheet ${show(sheet)}` : reading.source;
  const others = sheets.filter((other) => other.sheet !== sheet && other.data.length > 0).map((other) => other.sheet);
  if (others.length === 0 || reading.options.sheet !== undefined)
    return tableFromGrid(gridOfRows(rows), { ...reading, source });
  const advice = `Pass --sheet to read another sheet: ${listed(others)}.`;
  reading.notes.add(`${source} was read. ${advice}`);
  return tableFromGrid(gridOfRows(rows), { ...reading, source }, { advice });
}

async function readSheets(bytes: Uint8Array, source: string): Promise<Sheet[]> {
  try {
    return await readXlsxFile(new Blob([repack(bytes, source) as Uint8Array<ArrayBuffer>]));
  } catch (error) {
    if (isInputError(error)) throw error;
    throw new InputError(`${source} is a damaged or incomplete workbook: ${show((error as Error).message)}.`);
  }
}

/**
 * The library sets no limit on what it unpacks, unpacks large parts in a Web Worker, and reads #DIV/0! as an empty
 * cell. So it is handed an uncompressed archive in which such errors are text.
 */
function repack(bytes: Uint8Array, source: string): Uint8Array {
  let size = 0;
  // The first pass only adds up the sizes, which also bound what the second may write.
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      if (isXml(name)) size += originalSize;
      return false;
    },
  });
  checkSize(`${source}, once unpacked,`, size, MAX_BYTES, "bytes");
  const parts = unzipSync(bytes, { filter: ({ name }) => isXml(name) });
  if (!parts["xl/workbook.xml"])
    throw new InputError(`${source} is a zip archive but no xlsx workbook. Unpack it, or save it as xlsx or CSV.`);
  for (const [name, part] of Object.entries(parts)) {
    const xml = new TextDecoder().decode(part);
    checkSize(`${source}, from A1 to its furthest value,`, extent(xml), MAX_CELLS, "cells");
    if (xml.includes(' t="e"')) parts[name] = Buffer.from(xml.replace(/(<[^<>]* t=)"e"/g, '$1"str"'));
  }
  return zipSync(parts, { level: 0 });
}

/** The cells of the rectangle around a sheet's values, all of which the library allocates. */
function extent(xml: string): number {
  let [rows, columns] = [0, 0];
  for (const [, letters, digits] of xml.matchAll(/ r="([A-Z]{1,3})(\d+)"[^<>/]*>/g)) {
    rows = Math.max(rows, Number(digits));
    columns = Math.max(
      columns,
      [...letters].reduce((index, letter) => 26 * index + letter.charCodeAt(0) - 64, 0),
    );
  }
  return rows * columns;
}

function isXml(name: string): boolean {
  return /\.(xml|rels)$/.test(name);
}

/** The sheet asked for, or else the first that holds a number, since sheets of notes often come first. */
function chooseSheet(sheets: readonly Sheet[], { source, options: { sheet: wanted } }: Reading): Sheet {
  const names = sheets.map(({ sheet }) => sheet);
  if (wanted === undefined) {
    const filled = sheets.filter(({ data }) => data.length > 0);
    if (filled.length === 0) throw new InputError(`${source} is an empty workbook.`);
    return filled.find(({ data }) => data.some((row) => row.some((value) => typeof value === "number"))) ?? filled[0];
  }
  const byName = names.findIndex((name) => name.trim().toLowerCase() === String(wanted).trim().toLowerCase());
  const found = sheets[typeof wanted === "string" && byName >= 0 ? byName : Number(wanted) - 1] ?? sheets[byName];
  if (!found) throw new InputError(`${source} has no sheet ${show(wanted)}. Its sheets are: ${listed(names)}.`);
  return found;
}

function toCell(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (value instanceof Date) return value.toJSON()?.replace(/(T00:00:00)?\.000Z$|Z$/, "") ?? "#VALUE!";
  return typeof value === "boolean" ? String(value).toUpperCase() : String(value ?? "");
}
