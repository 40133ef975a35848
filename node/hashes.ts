/** Hashes that tell whether a file is the one that a run was made from, whatever line ends a clone has given it. */
import { createHash } from "node:crypto";
import { GZIP, startsWith } from "../src/data/decode.js";

const [LF, CR] = [10, 13];

/** Of the bytes as they are. */
export function sha256(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** The hash to record. That of a text is taken as if its lines ended in LF. */
export function contentHash(bytes: Uint8Array): string {
  return sha256(isText(bytes) ? withLf(bytes) : bytes);
}

/** Also for a run that recorded the hash of the bytes as they were, with either kind of line end. */
export function hasHash(bytes: Uint8Array, hash: string): boolean {
  if (sha256(bytes) === hash) return true;
  if (!isText(bytes)) return false;
  const plain = withLf(bytes);
  return sha256(plain) === hash || sha256(withCrlf(plain)) === hash;
}

/** Git too leaves alone a file that has a zero byte, as a workbook or UTF-16 has. */
function isText(bytes: Uint8Array): boolean {
  return !bytes.includes(0) && !startsWith(bytes, GZIP);
}

function withLf(bytes: Uint8Array): Uint8Array {
  if (!bytes.includes(CR)) return bytes;
  const result = new Uint8Array(bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) if (bytes[at] !== CR || bytes[at + 1] !== LF) result[length++] = bytes[at];
  return result.subarray(0, length);
}

function withCrlf(bytes: Uint8Array): Uint8Array {
  const result = new Uint8Array(2 * bytes.length);
  let length = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === LF) result[length++] = CR;
    result[length++] = bytes[at];
  }
  return result.subarray(0, length);
}
