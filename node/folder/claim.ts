/** Choosing a folder for a new run, and making sure that nothing in it is lost. */
import { existsSync, mkdirSync, readdirSync, rmdirSync } from "node:fs";
import { dirname, join, parse } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { InputError, isInputError, show } from "../../src/errors.js";
import { checkWritable, hasCode, kindAt, moveFile, patiently, readIfPresent, removeFile } from "../files.js";
import { RECORD_NAME, REPLACED_NAME, recordPath, resumeCommand, runFiles } from "./layout.js";
import { createRecord, type RunRecord, readRecord } from "./record.js";

/** runs/geyser for geyser.ts. */
export function defaultFolder(modelPath: string): string {
  return join("runs", parse(modelPath).name);
}

/** Makes the first of `base`, `base-2`, `base-3`... that does not exist. */
export function makeFreshFolder(base: string): string {
  makeFolder(dirname(base));
  for (let number = 1; ; number++) {
    const folder = number === 1 ? base : `${base}-${number}`;
    if (makeFolder(folder)) return folder;
  }
}

/** False if it was there already. */
export function makeFolder(folder: string): boolean {
  try {
    return mkdirSync(folder, { recursive: true }) !== undefined;
  } catch (error) {
    if (!hasCode(error, "EEXIST", "ENOTDIR", "ENOENT", "EACCES", "EPERM", "EROFS")) throw error;
    throw new InputError(`Cannot make the folder ${folder} (${(error as Error).message}). Choose another --out.`);
  }
}

/** For a command that changes a run where it is. */
export function checkRunWritable(folder: string, command: string): void {
  checkWritable(recordPath(folder), `Copy the folder to a place that you can write to, and ${command} the copy.`);
}

export function holdsRun(folder: string): boolean {
  return kindAt(folder) === "folder" && runFiles(folder).some((name) => !name.endsWith(".tmp"));
}

export function occupied(folder: string): InputError {
  const resume = existsSync(recordPath(folder)) ? `, continue it with "${resumeCommand(folder)}"` : "";
  return new InputError(`${folder} already holds a run. Choose another --out${resume}, or replace it with --force.`);
}

/** The chains that the run in the folder may be writing. Refuses a run.json that is some other program's. */
export function chainsToReplace(folder: string): number[] {
  const text = readIfPresent(recordPath(folder))?.toString();
  if (text === undefined) return [];
  if (!/"ergodic":/.test(text))
    throw new InputError(
      `${recordPath(folder)} was not written by Ergodic, so --force leaves it. Choose another --out.`,
    );
  const locked = readdirSync(folder).map((name) => Number(name.match(/^chain-(\d+)\.lock$/)?.[1]));
  return locked.filter((id) => id > 0);
}

/** The record goes last, so that a crash never leaves chains for another run to adopt. */
export function removeRun(folder: string): void {
  for (const name of runFiles(folder)) if (name !== RECORD_NAME) removeFile(join(folder, name));
  removeFile(recordPath(folder));
}

/**
 * Sets the old run aside while `sample` makes the new one. It is put back if the new model turns out to be at fault, or
 * if nothing could be written. If the new run fails later, as on a full disk, both stay.
 */
export async function replacingRun<Result>(folder: string, sample: () => Promise<Result>): Promise<Result> {
  const aside = join(folder, REPLACED_NAME);
  mkdirSync(aside, { recursive: true });
  removeRun(aside);
  try {
    moveRun(folder, aside);
  } catch (error) {
    moveRun(aside, folder);
    removeIfEmpty(aside);
    throw error;
  }
  try {
    const result = await sample();
    removeRun(aside);
    return result;
  } catch (error) {
    if (isInputError(error) || !existsSync(recordPath(folder))) {
      removeRun(folder);
      moveRun(aside, folder);
    } else if (error instanceof Error) error.message += ` The run that was to be replaced is kept in ${aside}.`;
    throw error;
  } finally {
    removeIfEmpty(aside);
  }
}

/** The record goes last, as in `removeRun`. */
function moveRun(from: string, to: string): void {
  const names = runFiles(from).sort((a, b) => Number(a === RECORD_NAME) - Number(b === RECORD_NAME));
  for (const name of names) moveFile(join(from, name), join(to, name));
}

export function removeIfEmpty(folder: string): void {
  if (readdirSync(folder).length === 0) patiently(() => rmdirSync(folder));
}

/** Starts the run, or joins the one that another task of a job array has started. Returns the record in force. */
export function joinRun(folder: string, record: RunRecord, { anySeed }: { anySeed: boolean }): RunRecord {
  // The record is the first file of a run, so chains without one are someone else's.
  if (holdsRun(folder) && !existsSync(recordPath(folder))) throw occupied(folder);
  if (createRecord(folder, record)) return record;
  const existing = readRecord(folder);
  const identity = ({ settings, model, data, set, relabel, until, ergodic }: RunRecord): Record<string, unknown> => ({
    ...settings,
    seed: anySeed ? 0 : settings.seed,
    "model code": model.sha256,
    data: data?.sha256,
    "options for reading the data": data?.read,
    "--set values": set,
    // A task that names no method follows the run, which may have been relabelled in the meantime.
    relabelling: record.relabel && relabel,
    "--until-ess values": until,
    "software (another release of Ergodic)": ergodic,
  });
  const [theirs, ours] = [existing, JSON.parse(JSON.stringify(record))].map(identity);
  const key = Object.keys(ours).find((name) => !isDeepStrictEqual(ours[name], theirs[name]));
  if (key === undefined) return existing;
  const detail = key in record.settings ? `--${key} ${show(theirs[key])}, not ${show(ours[key])}` : `other ${key}`;
  throw new InputError(
    `${folder} holds a run with ${detail}. Give every task the same options, or choose another --out.`,
  );
}
