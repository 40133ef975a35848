/** Writing files so that a crash or a reader never sees half of one. */
import { createHash, randomUUID } from "node:crypto";
import fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { InputError } from "../src/errors.js";

export function sha256(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** Whether `error` comes from the operating system, with one of these codes. */
export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "");
}

export function isDiskFull(error: unknown): boolean {
  return hasCode(error, "ENOSPC", "EDQUOT", "EFBIG");
}

/** An absolute path as a message should show it: from the working folder, if it lies within. */
export function shownPath(path: string): string {
  const fromHere = relative(".", path);
  return fromHere.startsWith("..") ? path : fromHere;
}

/** An argument as a message should show it in a command to paste into a shell. */
export function shellWord(text: string): string {
  return /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** What is at `path`, if anything. */
export function kindAt(path: string): "file" | "folder" | "other" | undefined {
  try {
    const entry = fs.statSync(path);
    return entry.isFile() ? "file" : entry.isDirectory() ? "folder" : "other";
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw new InputError(`Cannot open ${path} (${(error as Error).message}).`);
  }
}

/** Refuses a file whose folder is read-only, or could not be made. Only trying tells, on every kind of file system. */
export function checkWritable(path: string, advice: string): void {
  let folder = dirname(path);
  while (!fs.existsSync(folder) && folder !== dirname(folder)) folder = dirname(folder);
  if (kindAt(folder) !== "folder") throw new InputError(`Cannot write ${path}: ${folder} is not a folder. ${advice}`);
  try {
    viaTemporaryFile(join(folder, ".ergodic"), [], false, () => {});
  } catch (error) {
    if (!hasCode(error, "EROFS", "EACCES", "EPERM")) throw error;
    throw new InputError(`The folder ${folder} is read-only. ${advice}`);
  }
}

export function readIfPresent(path: string): Buffer | undefined {
  try {
    return fs.readFileSync(path);
  } catch (error) {
    if (hasCode(error, "ENOENT", "ENOTDIR")) return undefined;
    throw error;
  }
}

/** Joins small pieces of text into blocks that are worth a write each. */
export function* inBlocks(pieces: Iterable<string>): Generator<string> {
  let block = "";
  for (const piece of pieces) {
    block += piece;
    if (block.length < 65_536) continue;
    yield block;
    block = "";
  }
  yield block;
}

type Parts = Iterable<string | Uint8Array>;

/** Puts `parts` in place of whatever is at `path`, all at once, even if the power fails. */
export function replaceFile(path: string, parts: Parts): void {
  viaTemporaryFile(path, parts, true, (temporary) => fs.renameSync(temporary, path));
}

/** Of several processes that try to create the same file, exactly one gets true. */
export function createFile(path: string, content: string, { durable }: { durable: boolean }): boolean {
  try {
    viaTemporaryFile(path, [content], durable, (temporary) => {
      try {
        fs.linkSync(temporary, path);
      } catch {
        // Some file systems have no hard links. If the cause is that `path` exists, this fails too.
        fs.copyFileSync(temporary, path, fs.constants.COPYFILE_EXCL);
      }
    });
    return true;
  } catch (error) {
    if (hasCode(error, "EEXIST")) return false;
    throw error;
  }
}

function viaTemporaryFile(path: string, parts: Parts, flush: boolean, publish: (temporary: string) => void): void {
  const temporary = `${path}.${randomUUID()}.tmp`;
  try {
    const file = fs.openSync(temporary, "w");
    try {
      for (const part of parts) fs.writeFileSync(file, part);
      if (flush) fs.fsyncSync(file);
    } finally {
      fs.closeSync(file);
    }
    publish(temporary);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
