/** Builds the model of a stored run again, and refuses if it would not be the same model. */

import { checkRelabelMethod } from "../diagnostics/relabel/relabel.js";
import { checkKeys, InputError } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { checkRunWritable } from "./folder/claim.js";
import { resumeCommand } from "./folder/layout.js";
import { withLocks } from "./folder/locks.js";
import { assembleRun, type Run, readChain, readChains, requireDraws } from "./folder/read-run.js";
import { allChains, type RunRecord, readRecord } from "./folder/record.js";
import { relabelChains, storeRelabelled } from "./folder/relabel-chains.js";
import { asRecorded } from "./model/as-recorded.js";
import { blaming } from "./model/evaluate.js";
import { buildModel, type ModelSource } from "./model/load.js";
import { RUN_FILE_KEYS, type RunFiles, recordedSource } from "./recorded-source.js";
import { checkSameModel } from "./same-model.js";
import { isComplete } from "./sample-run.js";

/** The model, reporting the variables that the run has, and the record with any warnings that its release left out. */
export async function rebuildModel(
  folder: string,
  record: RunRecord,
  source: ModelSource,
): Promise<{ model: Model; record: RunRecord }> {
  const built = await buildModel(source);
  await blaming(source.compiled, () => checkSameModel(folder, record, built.model));
  const model = asRecorded(built.model, record.variables);
  return { model, record: { ...record, warnings: record.warnings ?? built.warnings } };
}

/** A run together with its model, for whatever needs both. An unfinished run is relabelled in memory. */
export async function openRun(folder: string, files: RunFiles = {}): Promise<{ model: Model; fit: Run }> {
  checkKeys("openRun", files, RUN_FILE_KEYS);
  const { model, fit } = await openWithSource(folder, files);
  return { model, fit };
}

/** A run's model, and what it was built from. */
export interface RunModel {
  readonly model: Model;
  readonly source: ModelSource;
}

/** As `openRun`, for a caller that will run the model file again. */
export async function openWithSource(folder: string, files: RunFiles): Promise<RunModel & { fit: Run }> {
  const stored = readRecord(folder);
  const chains = requireDraws(folder, readChains(folder, stored));
  const source = await recordedSource(folder, stored, files);
  const { model, record } = await rebuildModel(folder, stored, source);
  if (record.finished) return { model, source, fit: assembleRun(folder, record, chains) };
  const relabelled = await blaming(source.compiled, () => relabelChains(model, record, chains));
  return { model, source, fit: assembleRun(folder, relabelled.record, relabelled.chains) };
}

/** Relabels the complete chains of a run again, from the order as sampled, and stores them. */
export async function relabelRun(folder: string, options: RunFiles & { readonly method?: string } = {}): Promise<Run> {
  checkKeys("relabelRun", options, ["method", ...RUN_FILE_KEYS]);
  const ids = allChains(readRecord(folder));
  checkRunWritable(folder, "relabel");
  return withLocks(folder, { run: true, chains: ids }, async () => {
    const stored = { ...readRecord(folder), relabel: options.method };
    const source = await recordedSource(folder, stored, options);
    const { model, record } = await rebuildModel(folder, stored, source);
    checkRelabelMethod(model, options.method);
    const chains = ids.filter((id) => isComplete(folder, record, id)).map((id) => readChain(folder, record, id));
    if (chains.length === 0) throw new InputError(`${folder} has no complete chain. Run: ${resumeCommand(folder)}`);
    return storeRelabelled(
      folder,
      await blaming(source.compiled, () => relabelChains(model, record, chains, { orFail: true })),
    );
  });
}
