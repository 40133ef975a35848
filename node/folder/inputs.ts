/** The model and data files of a run: recording them, finding them again, and noticing that they have changed. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, relative, resolve, sep } from "node:path";
import { readIfPresent, sha256, shownPath } from "../files.js";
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
      sha256: sha256(data.bytes),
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

export function findModel(folder: string, { model }: RunRecord): FoundInput {
  return find(folder, model, (path) =>
    Object.entries(model.sha256).map(([file, hash]) => [resolve(dirname(realpathSync(path)), file), hash]),
  );
}

export function findData(folder: string, data: NonNullable<RunRecord["data"]>): FoundInput {
  return find(folder, data, (path) => [[path, data.sha256]]);
}

function find(folder: string, reference: FileReference, expected: (path: string) => [string, string][]): FoundInput {
  const first = resolve(folder, reference.path);
  const path = [first, reference.absolutePath ?? first].find((candidate) => existsSync(candidate));
  if (!path) return { path: shownPath(first), exists: false };
  const differs = ([file, hash]: [string, string]): boolean => {
    const bytes = readIfPresent(file);
    return !bytes || sha256(bytes) !== hash;
  };
  const [changed] = expected(path).find(differs) ?? [];
  return { path: shownPath(path), exists: true, changed: changed && shownPath(changed) };
}
