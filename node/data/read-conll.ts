/** From a column file on disk to labelled sequences. */
import { type ConllOptions, type ConllSequence, parseConll } from "../../labellers/conll.js";
import { decompress, readDataBytes, sourceName } from "./read-bytes.js";

/** The bytes of a file, unpacked if they are gzip. "-" is standard input. */
export async function readUnpacked(path: string): Promise<Uint8Array> {
  return decompress(await readDataBytes(path), sourceName(path));
}

export async function readConll(path: string, options: ConllOptions = {}): Promise<ConllSequence[]> {
  return parseConll(await readUnpacked(path), { name: sourceName(path), ...options });
}
