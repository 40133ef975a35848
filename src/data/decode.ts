/** Turns a file's bytes into text, whichever encoding they were saved in. */
import { InputError, show } from "../errors.js";
import { checkSize, MAX_BYTES, type Reading } from "./reading.js";

export const GZIP = [0x1f, 0x8b];
export const ZIP = [0x50, 0x4b, 0x03, 0x04];

const NOT_TEXT: readonly (readonly [readonly number[], string])[] = [
  [GZIP, "is compressed with gzip. Unpack it first"],
  [ZIP, "is a workbook or a zip archive. Save the data as CSV"],
  [[0xd0, 0xcf, 0x11, 0xe0], "is an old .xls workbook, or has a password. Save it as plain .xlsx or as CSV"],
  [[0xff, 0xfe, 0, 0], "is in UTF-32. Save it as UTF-8"],
  [[0, 0, 0xfe, 0xff], "is in UTF-32. Save it as UTF-8"],
];

export function startsWith(bytes: Uint8Array, signature: readonly number[]): boolean {
  return signature.every((byte, index) => bytes[index] === byte);
}

export function decode(bytes: Uint8Array, { source, options, notes }: Reading): string {
  checkSize(source, bytes.length, MAX_BYTES, "bytes");
  for (const [signature, complaint] of NOT_TEXT)
    if (startsWith(bytes, signature)) throw new InputError(`${source} ${complaint}.`);
  const known = markedEncoding(bytes) ?? options.encoding ?? unmarkedUtf16(bytes);
  let text = tryDecoding(bytes, known ?? "utf-8");
  if (text === undefined && known === undefined) {
    text = tryDecoding(bytes, "windows-1252");
    notes.add(`${source} is not UTF-8, and was read as Windows-1252. If names look wrong, pass --encoding.`);
  }
  if (text === undefined)
    throw new InputError(`${source} is not valid ${known} text. Pass the right --encoding, or save it as UTF-8.`);
  if (text.includes("\0"))
    throw new InputError(`${source} is not a text file. Save the data as CSV, TSV, JSON, FASTA or xlsx.`);
  return text;
}

function markedEncoding(bytes: Uint8Array): string | undefined {
  if (startsWith(bytes, [0xef, 0xbb, 0xbf])) return "utf-8";
  if (startsWith(bytes, [0xff, 0xfe])) return "utf-16le";
  return startsWith(bytes, [0xfe, 0xff]) ? "utf-16be" : undefined;
}

/** Digits and line ends have a zero byte in UTF-16, always on the same side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 1024);
  const zeros = [0, 0];
  for (const [index, byte] of head.entries()) if (byte === 0) zeros[index % 2]++;
  if (Math.abs(zeros[0] - zeros[1]) <= head.length / 8) return undefined;
  return zeros[1] > zeros[0] ? "utf-16le" : "utf-16be";
}

function tryDecoding(bytes: Uint8Array, encoding: string): string | undefined {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(`--encoding ${show(encoding)} is not known. Try utf-8, utf-16le, windows-1250 or shift_jis.`);
  }
  try {
    // Unless it streams, Node 20 decodes Windows-1252 as Latin-1, and so loses the euro sign and the dashes.
    return decoder.decode(bytes, { stream: decoder.encoding === "windows-1252" });
  } catch {
    return undefined;
  }
}

/** For files of words, where a wrong guess at the encoding would change them and nothing would show it. */
export function exactText(
  owner: string,
  input: string | Uint8Array,
  source: string,
  encoding: string | undefined,
): string {
  if (typeof input === "string") return input.replace(/^\uFEFF/, "");
  if (!(input instanceof Uint8Array)) throw new InputError(`${owner} takes text or bytes, but got ${show(input)}.`);
  const notes = new Set<string>();
  const text = decode(input, { source, options: { encoding }, notes });
  if (notes.size > 0) throw new InputError(`${source} is not UTF-8. Pass its --encoding, such as windows-1252.`);
  return text;
}
