/** Draws from whatever the user names: a run folder, or files of one chain each. */
import { basename, dirname } from "node:path";
import type { ReadOptions } from "../src/data/reading.js";
import type { Draws } from "../src/draws.js";
import { InputError, show } from "../src/errors.js";
import { kindAt } from "./files.js";
import { RECORD_NAME } from "./folder/layout.js";
import { readRun } from "./folder/read-run.js";

export interface StoredDraws {
  readonly draws: Draws;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** Reads one run folder, or CSV files: Ergodic's, Stan's or plain tables. This runs no model code. */
export async function readDraws(...paths: string[]): Promise<StoredDraws> {
  const odd = paths.find((path) => typeof path !== "string");
  if (odd !== undefined) throw new InputError(`readDraws takes each path as an argument, but got ${show(odd)}.`);
  return readDrawsAs(paths, {});
}

/** `read` says how to read any plain tables among them. */
export async function readDrawsAs(paths: readonly string[], read: ReadOptions): Promise<StoredDraws> {
  const isFolder = (path: string): boolean => kindAt(path) === "folder";
  const run = paths.find((path) => isFolder(path) || basename(path) === RECORD_NAME);
  if (run === undefined) {
    const { readDrawFiles } = await import("./data/read-draws.js");
    return { ...(await readDrawFiles(paths, read)), warnings: [] };
  }
  if (paths.length > 1)
    throw new InputError(`${run} is a run of its own. Name one run folder, or the CSV files of the chains to pool.`);
  return readRun(isFolder(run) ? run : dirname(run));
}
