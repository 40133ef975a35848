/** Compares stored runs, and refuses those that were made from different data. */
import { isDeepStrictEqual } from "node:util";
import { type CompareOptions, type Comparison, compare } from "../evidence/compare.js";
import { representative } from "../evidence/criteria/terms.js";
import { InputError, show } from "../src/errors.js";
import { readRecord } from "./folder/record.js";
import { openRun } from "./reopen.js";

export async function compareRuns(folders: readonly string[], options: CompareOptions = {}): Promise<Comparison> {
  if (!Array.isArray(folders) || folders.length < 2)
    throw new InputError(`Comparing takes two or more run folders, but got ${show(folders)}.`);
  const twice = folders.find((folder, index) => folders.indexOf(folder) < index);
  if (twice) throw new InputError(`${twice} is given twice, which would double its prior probability.`);
  const runs = [];
  for (const name of folders) runs.push({ name, ...(await openRun(name)) });
  // Where every model shows its observations, those are compared, whatever files they came from.
  const notes = runs.every(({ model }) => representative(model).data) ? [] : checkSameFiles(folders);
  const comparison = compare(runs, options);
  return {
    ...comparison,
    warnings: [
      ...runs.flatMap(({ name, fit }) => fit.warnings.map((text) => `${name}: ${text}`)),
      ...comparison.warnings,
    ],
    notes: [...comparison.notes, ...notes],
  };
}

function checkSameFiles(folders: readonly string[]): string[] {
  const files = folders.map((folder) => readRecord(folder).data);
  const [first] = files;
  const other = files.findIndex(
    (file) => file?.sha256 !== first?.sha256 || !isDeepStrictEqual(file?.read, first?.read),
  );
  if (other >= 0) {
    const [a, b] = [first, files[other]].map((file) => file?.name ?? "no data file");
    const cause =
      first?.sha256 === files[other]?.sha256
        ? `they read ${a} with different options`
        : `one read ${a} and the other ${b}, with other contents`;
    throw new InputError(
      `${folders[0]} and ${folders[other]} are of different data, so they cannot be compared: ${cause}.`,
    );
  }
  const checked = first ? "The runs read the same data file" : "The runs read no data file";
  return [`${checked}. That their likelihoods are of the same observations, with every constant, cannot be checked.`];
}
