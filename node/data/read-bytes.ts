/** Reads a file or standard input, and unpacks gzip, within the limit on size. */
import { createReadStream } from "node:fs";
import { readFile, stat } from "node:fs/promises";
import { GZIP, startsWith } from "../../src/data/decode.js";
import { checkSize, MAX_BYTES, tooLarge } from "../../src/data/reading.js";
import { InputError, isInputError } from "../../src/errors.js";

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  ENOTDIR: "there is no such file",
  EACCES: "permission is denied",
  EISDIR: "it is a folder, not a file",
};

/** What messages call a path. */
export function sourceName(path: string): string {
  return path === "-" ? "standard input" : path;
}

/** The bytes of a file as they are stored. "-" is standard input. */
export async function readDataBytes(path: string): Promise<Uint8Array> {
  if (path === "-" && process.stdin.isTTY)
    throw new InputError('"-" stands for standard input, but nothing is piped in. Pipe the data in, or name a file.');
  try {
    if (path === "-") return await readStream(process.stdin, sourceName(path));
    const entry = await stat(path);
    // A pipe, as from the shell's <(...), has no size to check beforehand.
    if (!entry.isFile()) return await readStream(createReadStream(path), path);
    checkSize(path, entry.size, MAX_BYTES, "bytes");
    return await readFile(path);
  } catch (error) {
    if (isInputError(error)) throw error;
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new InputError(`Cannot read ${sourceName(path)}: ${CAUSES[code] ?? message}.`);
  }
}

async function readStream(stream: AsyncIterable<Uint8Array>, source: string): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    checkSize(source, size, MAX_BYTES, "bytes");
    chunks.push(chunk);
  }
  return Buffer.concat(chunks, size);
}

/** Unpacks gzip, and passes anything else through. */
export async function decompress(bytes: Uint8Array, source: string, limit = MAX_BYTES): Promise<Uint8Array> {
  if (!startsWith(bytes, GZIP)) return bytes;
  const { gunzipSync } = await import("node:zlib");
  try {
    return gunzipSync(bytes, { maxOutputLength: limit });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === "ERR_BUFFER_TOO_LARGE") throw tooLarge(`${source}, once unpacked,`, limit, "bytes");
    throw new InputError(`${source} is a damaged or incomplete gzip file (${message}).`);
  }
}
