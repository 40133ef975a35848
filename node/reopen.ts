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

/** The model, reporting the variables that the run has. */
export async function rebuildModel(folder: string, record: RunRecord, source: ModelSource): Promise<Model> {
  const { model } = await buildModel(source);
  await blaming(source.compiled, () => checkSameModel(folder, record, model));
  return asRecorded(model, record.variables);
}

/** A run together with its model, for whatever needs both. An unfinished run is relabelled in memory. */
export async function openRun(folder: string, files: RunFiles = {}): Promise<{ model: Model; fit: Run }> {
  checkKeys("openRun", files, RUN_FILE_KEYS);
  const record = readRecord(folder);
  const chains = requireDraws(folder, readChains(folder, record));
  const source = await recordedSource(folder, record, files);
  const model = await rebuildModel(folder, record, source);
  if (record.finished) return { model, fit: assembleRun(folder, record, chains) };
  const relabelled = await blaming(source.compiled, () => relabelChains(model, record, chains));
  return { model, fit: assembleRun(folder, relabelled.record, relabelled.chains) };
}

/** Relabels the complete chains of a run again, from the order as sampled, and stores them. */
export async function relabelRun(folder: string, options: RunFiles & { readonly method?: string } = {}): Promise<Run> {
  checkKeys("relabelRun", options, ["method", ...RUN_FILE_KEYS]);
  const ids = allChains(readRecord(folder));
  checkRunWritable(folder, "relabel");
  return withLocks(folder, { run: true, chains: ids }, async () => {
    const record = { ...readRecord(folder), relabel: options.method };
    const source = await recordedSource(folder, record, options);
    const model = await rebuildModel(folder, record, source);
    checkRelabelMethod(model, options.method);
    const chains = ids.filter((id) => isComplete(folder, record, id)).map((id) => readChain(folder, record, id));
    if (chains.length === 0) throw new InputError(`${folder} has no complete chain. Run: ${resumeCommand(folder)}`);
    return storeRelabelled(
      folder,
      await blaming(source.compiled, () => relabelChains(model, record, chains, { orFail: true })),
    );
  });
}
