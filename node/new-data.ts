/** Reads another data file as a run read its own: with the same model file, `--set` values and reading options. */

import { attemptedData, dataOf, type GivenCovariates, type NewData } from "../models/hidden/data.js";
import { fixedCountStructure } from "../posterior/prediction/posterior.js";
import { checkKeys, InputError } from "../src/errors.js";
import { readDataBytes } from "./data/read-data.js";
import { readRecord } from "./folder/record.js";
import { buildModel } from "./model/load.js";
import { RUN_FILE_KEYS, type RunFiles, recordedSource } from "./recorded-source.js";

/** The observations, sequence labels and covariates that the run's model file takes from `path`, for `score` and `decode`. */
export async function readNewData(folder: string, path: string, files: RunFiles = {}): Promise<NewData> {
  return (await readNewRows(folder, path, files)).data;
}

/** The same, with the notes and warnings on the file. It is read by today's rules, whichever the run was made under. */
export async function readNewRows(
  folder: string,
  path: string,
  files: RunFiles,
): Promise<{ data: NewData; notes: string[]; warnings: string[] }> {
  checkKeys("readNewData", files, RUN_FILE_KEYS);
  const record = readRecord(folder);
  if (!record.data)
    throw new InputError(`${folder} was run with no --data, so its model file has no way to read ${path}.`);
  // The format, the sheet and the footer belong to the old file, and the rest to the way in which such files are written.
  const { format, sheet, footer, ...read } = record.data.read;
  // The run's own data play no part here, so they are checked only if they are named.
  const source = await recordedSource(
    folder,
    files.data === undefined ? { ...record, data: undefined } : record,
    files,
  );
  const data = { name: path, bytes: await readDataBytes(path), read };
  try {
    const { model, tableNotes, warnings } = await buildModel({ ...source, data, rules: undefined });
    const structure = fixedCountStructure("Reading new data", model.varying?.at(model.varying.least) ?? model);
    return { data: dataOf(structure) as NewData, notes: tableNotes, warnings };
  } catch (error) {
    // The run's own family checks these data when they are used.
    const attempted = attemptedData(error);
    if (attempted) return { data: attempted as NewData, notes: [], warnings: [] };
    throw error;
  }
}

/** The regressors or trials in a file of rows that are yet to be observed, for `forecast`. */
export async function readFutureCovariates(
  folder: string,
  path: string,
  files: RunFiles = {},
): Promise<GivenCovariates> {
  const { x, trials } = await readNewData(folder, path, files);
  if (x ?? trials) return { x, trials };
  throw new InputError(
    `The model of ${folder} has no regressors or trials to read from ${path}. A forecast goes on from the run's own data.`,
  );
}
