/** Writing files so that a crash or a reader never sees half of one. */

import { randomUUID } from "node:crypto";
import fs from "node:fs";
import { dirname, join, relative } from "node:path";
import { InputError } from "../src/errors.js";
import type { FileContent, Parts } from "./file-content.js";

/** Whether `error` comes from the operating system, with one of these codes. */
export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "");
}

export function isDiskFull(error: unknown): boolean {
  return hasCode(error, "ENOSPC", "EDQUOT", "EFBIG");
}

/** The waits between attempts, which come to about two and a half seconds. */
const WAITS_MILLISECONDS = [5, 10, 20, 40, 80, 160, 320, 640, 640, 640];

/** Tries a call on a file again for a while, since Windows refuses it for as long as a reader or a scanner has the file. */
export function patiently<Result>(call: () => Result): Result {
  for (const wait of WAITS_MILLISECONDS) {
    try {
      return call();
    } catch (error) {
      if (!hasCode(error, "EPERM", "EBUSY", "EACCES")) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, wait);
    }
  }
  return call();
}

/** Replaces any file at `to`. */
export function moveFile(from: string, to: string): void {
  patiently(() => fs.renameSync(from, to));
}

/** A file that is not there is no fault. */
export function removeFile(path: string): void {
  try {
    patiently(() => fs.unlinkSync(path));
  } catch (error) {
    if (!hasCode(error, "ENOENT")) throw error;
  }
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
    fs.accessSync(folder, fs.constants.W_OK);
    viaTemporaryFiles([[join(folder, ".ergodic"), []]], false, () => {});
  } catch (error) {
    if (!hasCode(error, "EROFS", "EACCES", "EPERM")) return;
    throw new InputError(`The folder ${folder} is read-only. ${advice}`);
  }
}

export function readIfPresent(path: string): Buffer | undefined {
  try {
    return patiently(() => fs.readFileSync(path));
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

/** Puts `parts` in place of whatever is at `path`, all at once, even if the power fails. */
export function replaceFile(path: string, parts: Parts): void {
  replaceFiles([[path, parts]]);
}

/** The same for files that belong together, in order. None is replaced until there has been room for them all. */
export function replaceFiles(files: readonly FileContent[]): void {
  viaTemporaryFiles(files, true, moveFile);
}

/** Of several processes that try to create the same file, exactly one gets true. */
export function createFile(path: string, content: string, { durable }: { durable: boolean }): boolean {
  try {
    viaTemporaryFiles([[path, [content]]], durable, (temporary) => {
      try {
        fs.linkSync(temporary, path);
      } catch {
        // Some file systems have no hard links. If the cause is that `path` exists, this fails too.
        patiently(() => fs.copyFileSync(temporary, path, fs.constants.COPYFILE_EXCL));
      }
    });
    return true;
  } catch (error) {
    if (hasCode(error, "EEXIST")) return false;
    throw error;
  }
}

function viaTemporaryFiles(
  files: readonly FileContent[],
  flush: boolean,
  publish: (temporary: string, path: string) => void,
): void {
  const opened: string[] = [];
  try {
    for (const [path, parts] of files)
      naming(path, () => {
        const temporary = `${path}.${randomUUID()}.tmp`;
        const file = patiently(() => fs.openSync(temporary, "w"));
        opened.push(temporary);
        try {
          for (const part of parts) fs.writeFileSync(file, part);
          if (flush) fs.fsyncSync(file);
        } finally {
          fs.closeSync(file);
        }
      });
    for (const [at, [path]] of files.entries()) naming(path, () => publish(opened[at], path));
  } finally {
    opened.forEach(removeFile);
  }
}

/** The system's own message names a temporary file, or none. */
function naming(path: string, write: () => void): void {
  try {
    write();
  } catch (error) {
    const { syscall, code, message } = error as NodeJS.ErrnoException;
    if (!syscall) throw error;
    throw Object.assign(new Error(`Cannot write ${path} (${message.split(",")[0]}).`, { cause: error }), { code });
  }
}
