/** Compares stored runs, and refuses those that were made from different data. */
import { isDeepStrictEqual } from "node:util";
import { type CompareOptions, type Comparison, compare } from "../evidence/compare.js";
import { representative } from "../evidence/criteria/terms.js";
import { InputError, show } from "../src/errors.js";
import { kindAt } from "./files.js";
import { type FoundInput, findData, findModel } from "./folder/inputs.js";
import { readRecord } from "./folder/record.js";
import { openRun } from "./reopen.js";
import { runWarnings } from "./run-warnings.js";

/** Model and data files that have moved may be named in any order, since each run knows its own by their hashes. */
export interface CompareRunsOptions extends CompareOptions {
  readonly model?: string | readonly string[];
  readonly data?: string | readonly string[];
}

export async function compareRuns(folders: readonly string[], options: CompareRunsOptions = {}): Promise<Comparison> {
  if (!Array.isArray(folders) || folders.length < 2)
    throw new InputError(`Comparing takes two or more run folders, but got ${show(folders)}.`);
  const twice = folders.find((folder, index) => folders.indexOf(folder) < index);
  if (twice) throw new InputError(`${twice} is given twice, which would double its prior probability.`);
  const { model, data, ...rest } = options;
  const records = folders.map(readRecord);
  const models = share("model", model, folders, (at, path) => findModel(folders[at], records[at], path));
  const tables = share(
    "data",
    data,
    folders,
    (at, path) => records[at].data && findData(folders[at], records[at].data, path),
  );
  const runs = [];
  for (const [at, name] of folders.entries())
    runs.push({ name, ...(await openRun(name, { model: models[at], data: tables[at] })) });
  // Where every model shows its observations, those are compared, whatever files they came from.
  const notes = runs.every(({ model }) => representative(model).data) ? [] : checkSameFiles(folders, tables[0]);
  const comparison = compare(runs, rest);
  return {
    ...comparison,
    warnings: [
      ...runs.flatMap(({ name, fit }) => runWarnings(fit).map((text) => `${name}: ${text}`)),
      ...comparison.warnings,
    ],
    notes: [...comparison.notes, ...notes],
  };
}

/** For each run, the one of the `given` files that is its own, if any. */
function share(
  kind: string,
  given: string | readonly string[] = [],
  folders: readonly string[],
  find: (run: number, path: string) => FoundInput | undefined,
): (string | undefined)[] {
  const paths = [given].flat();
  const owners = paths.map((path) => {
    if (typeof path !== "string" || kindAt(path) !== "file")
      throw new InputError(`There is no ${kind} file ${show(path)}.`);
    const owns = folders.map((_, run) => find(run, path)).map((found) => found !== undefined && !found.changed);
    if (!owns.includes(true))
      throw new InputError(`${path} is not the ${kind} file that any of these runs was made from.`);
    return owns;
  });
  return folders.map((_, run) => paths.find((_, at) => owners[at][run]));
}

function checkSameFiles(folders: readonly string[], given: string | undefined): string[] {
  const files = folders.map((folder) => readRecord(folder).data);
  const [first] = files;
  const path = first && findData(folders[0], first, given).path;
  // The hashes themselves may differ by line ends, so each is tried on the first run's file.
  const isSame = files.map((file, at) => (file && path ? !findData(folders[at], file, path).changed : file === first));
  const other = files.findIndex((file, at) => !isSame[at] || !isDeepStrictEqual(file?.read, first?.read));
  if (other >= 0) {
    const [a, b] = [first, files[other]].map((file) => file?.name ?? "no data file");
    const cause = isSame[other]
      ? `they read ${a} with different options`
      : `one read ${a} and the other ${b}, with other contents`;
    throw new InputError(
      `${folders[0]} and ${folders[other]} are of different data, so they cannot be compared: ${cause}.`,
    );
  }
  const checked = first ? "The runs read the same data file" : "The runs read no data file";
  return [`${checked}. That their likelihoods are of the same observations, with every constant, cannot be checked.`];
}
