/** The names of the files in a run folder. */
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../src/errors.js";
import { shellWord } from "../files.js";

/** The version of run.json and of the checkpoints. */
export const FORMAT = 1;

export const RECORD_NAME = "run.json";
/** The copy of data that came from standard input or a pipe. */
export const DATA_COPY_NAME = "input.data";
/** The folder where an old run waits while --force makes a new one. */
export const REPLACED_NAME = ".replaced";

export const recordPath = (folder: string): string => join(folder, RECORD_NAME);
export const chainPath = (folder: string, id: number): string => join(folder, `chain-${id}.csv`);
export const checkpointPath = (folder: string, id: number): string => join(folder, `chain-${id}.checkpoint`);
export const chainLockPath = (folder: string, id: number): string => join(folder, `chain-${id}.lock`);
export const runLockPath = (folder: string): string => join(folder, "run.lock");

export const resumeCommand = (folder: string): string => `ergodic resume ${shellWord(folder)}`;

const RUN_FILE = /^(run\.json|input\.data|chain-[1-9]\d*\.(csv|checkpoint))(\.[0-9a-f-]{36}\.tmp)?$/;

/** The names of the files that belong to a run, locks apart. Anything else in the folder is the user's. */
export function runFiles(folder: string): string[] {
  return readdirSync(folder).filter((name) => RUN_FILE.test(name));
}

export function belongsToRun(path: string): boolean {
  return RUN_FILE.test(basename(path)) && existsSync(recordPath(dirname(path)));
}

export function checkFormat(path: string, format: number): void {
  if (format > FORMAT)
    throw new InputError(
      `${path} is in format ${format}, and this release of Ergodic reads up to format ${FORMAT}. Upgrade Ergodic.`,
    );
}
