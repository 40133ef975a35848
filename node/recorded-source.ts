/** The model and data that a stored run was made from, wherever they now are, checked against its hashes. */
import { InputError, show } from "../src/errors.js";
import { readDataBytes, sourceName } from "./data/read-bytes.js";
import { type FoundInput, findData, findModel } from "./folder/inputs.js";
import { type RunRecord, rulesOf } from "./folder/record.js";
import { hasHash } from "./hashes.js";
import { compileModel } from "./model/compile.js";
import type { ModelSource } from "./model/load.js";

/** For a run that has been parted from its files. Each must have the contents that the run was made from. */
export interface RunFiles {
  /** The model file, with the local files that it imports in their places beside it. */
  readonly model?: string;
  /** The data file, or "-" for standard input. */
  readonly data?: string;
}

/** The keys of `RunFiles`. */
export const RUN_FILE_KEYS = ["model", "data"] as const;

const FLAGS = { model: "--model FILE", data: "--data FILE (in score, decode and forecast, --run-data FILE)" };

/** Refuses a file that is missing, or is not as it was. */
export async function recordedSource(folder: string, record: RunRecord, files: RunFiles): Promise<ModelSource> {
  for (const key of RUN_FILE_KEYS)
    if (files[key] !== undefined && typeof files[key] !== "string")
      throw new InputError(`${key} must be the path of a file, but is ${show(files[key])}.`);
  const [{ data, set }, rules] = [record, rulesOf(record)];
  const compiled = await compileModel(modelPath(folder, record, files.model));
  if (!data) {
    if (files.data !== undefined) throw new InputError(`${folder} was run with no data file, so it takes none now.`);
    return { compiled, set, rules };
  }
  const path = files.data ?? unchanged(folder, "data", findData(folder, data));
  const bytes = await readDataBytes(path);
  if (!hasHash(bytes, data.sha256))
    throw new InputError(`${sourceName(path)} differs from the data that ${folder} was made from, ${data.name}.`);
  // The old name stays, since it tells the format.
  return { compiled, set, rules, data: { name: data.name, bytes, read: data.read } };
}

function modelPath(folder: string, record: RunRecord, given: string | undefined): string {
  const found = findModel(folder, record, given);
  if (given === undefined) return unchanged(folder, "model", found);
  if (!found.exists) throw new InputError(`There is no model file ${given}.`);
  if (found.changed === found.path)
    throw new InputError(`${given} differs from the model file that ${folder} was made from.`);
  if (found.changed)
    throw new InputError(
      `${given} imports ${found.changed}, which is missing or has changed since ${folder} was made.`,
    );
  return given;
}

function unchanged(folder: string, kind: keyof RunFiles, { path, exists, changed }: FoundInput): string {
  if (!exists)
    throw new InputError(
      `The ${kind} file of ${folder} is missing. Put it back at ${path}, or say where it is with ${FLAGS[kind]}.`,
    );
  if (changed)
    throw new InputError(
      `${changed} has changed since ${folder} was made, so its draws are not of this ${kind}. ` +
        `Restore the file, name a copy of the original with ${FLAGS[kind]}, or start a new run.`,
    );
  return path;
}
