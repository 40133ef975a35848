/** Reads another data file as a run read its own: with the same model file, `--set` values and reading options. */

import { anyStructureOf } from "../models/hidden/at-parameters.js";
import {
  type AnyCovariates,
  type AnyData,
  attemptedData,
  dataOf,
  type NewData,
  onData,
} from "../models/hidden/data.js";
import { isNamed } from "../models/parameters/covariates.js";
import { isBlank, isWhole } from "../posterior/prediction/blank.js";
import { checkKeys, InputError, isInputError, show } from "../src/errors.js";
import type { Model } from "../src/model.js";
import type { Table } from "../src/table.js";
import { type ColumnLog, withBlankColumns } from "./data/blank-columns.js";
import { readDataBytes } from "./data/read-data.js";
import { readRecord } from "./folder/record.js";
import { buildModel } from "./model/load.js";
import { crossRowWarnings } from "./model/row-by-row.js";
import { checkOrderIn } from "./model/row-order.js";
import { RUN_FILE_KEYS, type RunFiles, recordedSource } from "./recorded-source.js";
import type { RunModel } from "./reopen.js";

/** What the user should know about a file. */
interface Remarks {
  readonly notes: string[];
  readonly warnings: string[];
}

/** The observations, sequence labels, covariates and known states that the run's model file takes from `path`, for `score` and `decode`. */
export async function readNewData<Data extends AnyData = NewData>(
  folder: string,
  path: string,
  files: RunFiles = {},
): Promise<Data> {
  return (await readNewRows(folder, path, files)).data as Data;
}

/**
 * The same, with the remarks on the file. It is read by today's rules, whichever the run was made under. It may lack the
 * column of known states and, if its rows are yet to be observed, those of the observations and the sequence labels.
 * `run` has the run's own model, which shows how the file computes its values, and can check the order of rows that are too
 * few to build a model on.
 */
export async function readNewRows(
  folder: string,
  path: string,
  files: RunFiles,
  { run, isFuture = false }: { readonly run?: RunModel; readonly isFuture?: boolean } = {},
): Promise<Remarks & { data: AnyData }> {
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
  const file = { name: path, bytes: await readDataBytes(path), read };
  const log: ColumnLog = { standIns: [], hasUnreadable: false };
  let table: Table | undefined;
  const { data, warnings } = await buildModel({ ...source, data: file, rules: undefined }, (own) => {
    table = own;
    return withBlankColumns(own, log, isFuture);
  }).then(
    (built) => ({ data: dataOf(anyStructureOf("Reading new data", built.model)), warnings: built.warnings }),
    (error: unknown) => {
      // The run's own model checks these data when they are used.
      const attempted = attemptedData(error);
      if (attempted)
        return {
          data: attempted,
          warnings: run && table ? orderWarnings(run.model, attempted, table, source.compiled.code) : [],
        };
      if (!log.hasUnreadable) log.standIns[0]?.refuse();
      throw error;
    },
  );
  // Only a column that is passed on as it is may be absent: a function of missing values could be anything.
  const optional: unknown[] = [data.known, ...(isFuture ? [data.sequence, ...columnsIn(data)] : [])];
  log.standIns.find(({ values }) => !optional.includes(values))?.refuse();
  const crossRow = run ? await crossRowWarnings(run, path, isFuture) : [];
  return { data, notes: [...(table?.notes ?? [])], warnings: [...warnings, ...crossRow] };
}

function orderWarnings(model: Model, data: AnyData, table: Table, code: string): string[] {
  const isLabelled = !Array.from(data.sequence ?? []).every(isBlank);
  try {
    const structure = onData("", anyStructureOf("", model), isLabelled ? data : { ...data, sequence: undefined });
    return checkOrderIn(table, structure, code).warnings;
  } catch (error) {
    // Whatever uses these data will say what is wrong with them.
    if (isInputError(error)) return [];
    throw error;
  }
}

function columnsIn({ y }: AnyData): ArrayLike<unknown>[] {
  return (isNamed(y) ? Object.values(y) : [y]) as ArrayLike<unknown>[];
}

/** The covariates in a file of rows that are yet to be observed, for a forecast of one sequence of the run: by default the last. */
export async function readFutureRows(
  folder: string,
  path: string,
  files: RunFiles,
  run: RunModel,
  label?: string,
): Promise<Remarks & { covariates: AnyCovariates }> {
  const { data, notes, warnings } = await readNewRows(folder, path, files, { run, isFuture: true });
  const continued = label ?? anyStructureOf("forecast", run.model).layout.labels?.at(-1);
  const { y, sequence, known, ...covariates } = data;
  if (Object.values(covariates).every((values) => values === undefined))
    throw new InputError(
      `The model of ${folder} has no regressors or trials, nor any other covariate, to read from ${path}. A forecast ` +
        "goes on from the run's own data.",
    );
  if (columnsIn(data)[0].length === 0) throw new InputError(`${path} has no rows. Give one for each step to forecast.`);
  if ([...columnsIn(data), known ?? []].some((values) => Array.prototype.some.call(values, isWhole)))
    notes.push(`Only the covariates of ${path} were used: the forecast is not given its observations or states.`);
  const labels = [...new Set(Array.from(sequence ?? []).flatMap((label) => (isBlank(label) ? [] : String(label))))];
  if (continued !== undefined && labels.some((label) => label !== String(continued)))
    warnings.push(
      `All the rows of ${path} were taken to follow the sequence ${show(continued)}, but their labels are ` +
        `${show(labels)}. Give the rows of one sequence, and name it with --sequence.`,
    );
  return { covariates, notes, warnings };
}
