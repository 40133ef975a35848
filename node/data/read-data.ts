/** From a data file on disk to a table. */
import { startsWith, ZIP } from "../../src/data/decode.js";
import { parseContent } from "../../src/data/parse-table.js";
import { type ReadOptions, startReading } from "../../src/data/reading.js";
import type { DataTable } from "../../src/table.js";
import { decompress, readDataBytes, sourceName } from "./read-bytes.js";

export { readDataBytes };

/** Reads CSV, TSV, JSON, FASTA or xlsx, with or without gzip. "-" is standard input. */
export async function readData(path: string, options: ReadOptions = {}): Promise<DataTable> {
  return tableFromBytes(await readDataBytes(path), path, options);
}

/** gzip and xlsx are known by their first bytes, whatever the name. */
export async function tableFromBytes(bytes: Uint8Array, name: string, options: ReadOptions = {}): Promise<DataTable> {
  const source = sourceName(name);
  const content = await decompress(bytes, source);
  const reading = startReading(source, options);
  if (!startsWith(content, ZIP)) return parseContent(content, reading);
  const { readWorkbook } = await import("./xlsx/workbook.js");
  return readWorkbook(content, reading);
}
