/** The model and data files of a run: recording them, finding them again, and noticing that they have changed. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, relative, resolve, sep } from "node:path";
import { kindAt, readIfPresent, shownPath } from "../files.js";
import { contentHash, hasHash } from "../hashes.js";
import type { ModelSource } from "../model/load.js";
import { DATA_COPY_NAME } from "./layout.js";
import type { FileReference, RunRecord } from "./record.js";

export function recordInputs(folder: string, source: ModelSource): Pick<RunRecord, "model" | "data" | "set"> {
  const { compiled, data, set } = source;
  const refer = (path: string): FileReference => ({
    path: relative(folder, path).split(sep).join("/"),
    absolutePath: resolve(path),
  });
  return {
    model: { ...refer(compiled.name), sha256: compiled.hashes },
    data: data && {
      ...(needsCopy(folder, data.name) ? { path: DATA_COPY_NAME } : refer(data.name)),
      name: data.name,
      sha256: contentHash(data.bytes),
      read: data.read,
    },
    set,
  };
}

/** A stream cannot be read twice, and an earlier run's copy is about to be removed. */
function needsCopy(folder: string, path: string): boolean {
  const isStream = path === "-" || /^\/(dev\/(stdin|fd)|proc)\b/.test(path) || !statSync(path).isFile();
  return isStream || resolve(path) === resolve(folder, DATA_COPY_NAME);
}

/** Where the file is now, and which of the files that stand with it are not as they were. */
export interface FoundInput {
  readonly path: string;
  readonly exists: boolean;
  readonly changed?: string;
}

/** `given` is where the user says that it is now, under any name. The files that it imports keep their places beside it. */
export function findModel(folder: string, { model }: RunRecord, given?: string): FoundInput {
  const files = Object.keys(model.sha256);
  // A model that was run through a link is recorded under its real name, after the files that it imports.
  const main = files.find((file) => file === basename(model.path)) ?? files.at(-1);
  return find(given === undefined ? places(folder, model) : [given], (path) =>
    files.map((file) => [file === main ? path : resolve(dirname(realpathSync(path)), file), model.sha256[file]]),
  );
}

export function findData(folder: string, data: NonNullable<RunRecord["data"]>, given?: string): FoundInput {
  return find(given === undefined ? places(folder, data) : [given], (path) => [[path, data.sha256]]);
}

function places(folder: string, { path, absolutePath }: FileReference): string[] {
  return [resolve(folder, path), ...(absolutePath ? [absolutePath] : [])];
}

function find(candidates: readonly string[], expected: (path: string) => [string, string][]): FoundInput {
  const path = candidates.find((candidate) => existsSync(candidate) && kindAt(candidate) === "file");
  if (!path) return { path: shownPath(resolve(candidates[0])), exists: false };
  const differs = ([file, hash]: [string, string]): boolean => {
    const bytes = readIfPresent(file);
    return !bytes || !hasHash(bytes, hash);
  };
  const [changed] = expected(path).find(differs) ?? [];
  return { path: shownPath(resolve(path)), exists: true, changed: changed && shownPath(resolve(changed)) };
}
