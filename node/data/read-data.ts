/** From a data file on disk to a table. */
import { startsWith, ZIP } from "../../src/data/decode.js";
import { parseTable } from "../../src/data/parse-table.js";
import { type ReadOptions, startReading } from "../../src/data/reading.js";
import type { Table } from "../../src/table.js";
import { decompress, readDataBytes, sourceName } from "./read-bytes.js";

export { readDataBytes };

/** Reads CSV, TSV, JSON, FASTA or xlsx, with or without gzip. "-" is standard input. */
export async function readData(path: string, options: ReadOptions = {}): Promise<Table> {
  return tableFromBytes(await readDataBytes(path), path, options);
}

/** gzip and xlsx are known by their first bytes, whatever the name. */
export async function tableFromBytes(bytes: Uint8Array, name: string, options: ReadOptions = {}): Promise<Table> {
  const source = sourceName(name);
  const content = await decompress(bytes, source);
  if (!startsWith(content, ZIP)) return parseTable(content, { ...options, name: source });
  const { readWorkbook } = await import("./xlsx.js");
  return readWorkbook(content, startReading(source, options));
}
