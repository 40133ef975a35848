/** Builds the model of a stored run again, and refuses if it would not be the same model. */

import { readFileSync } from "node:fs";
import { checkRelabelMethod } from "../diagnostics/relabel/relabel.js";
import { checkKeys, InputError } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { type FoundInput, findData, findModel } from "./folder/inputs.js";
import { resumeCommand } from "./folder/layout.js";
import { withLocks } from "./folder/locks.js";
import { assembleRun, type Run, readChain, readChains, requireDraws } from "./folder/read-run.js";
import { allChains, type RunRecord, readRecord } from "./folder/record.js";
import { relabelChains, storeRelabelled } from "./folder/relabel-chains.js";
import { asRecorded } from "./model/as-recorded.js";
import { compileModel } from "./model/compile.js";
import { blaming } from "./model/evaluate.js";
import { buildModel, type ModelSource } from "./model/load.js";
import { checkSameModel } from "./same-model.js";
import { isComplete } from "./sample-run.js";

export async function recordedSource(folder: string, record: RunRecord): Promise<ModelSource> {
  const { data, set } = record;
  const compiled = await compileModel(unchanged(folder, "model", findModel(folder, record)));
  if (!data) return { compiled, set };
  const bytes = readFileSync(unchanged(folder, "data", findData(folder, data)));
  return { compiled, set, data: { name: data.name, bytes, read: data.read } };
}

function unchanged(folder: string, kind: string, { path, exists, changed }: FoundInput): string {
  if (!exists) throw new InputError(`The ${kind} file of ${folder} is missing. Put it back at ${path}.`);
  if (changed)
    throw new InputError(
      `${changed} has changed since ${folder} was made, so its draws are not of this ${kind}. ` +
        "Restore the file, or start a new run.",
    );
  return path;
}

/** The model, reporting the variables that the run has. */
export async function rebuildModel(folder: string, record: RunRecord, source: ModelSource): Promise<Model> {
  const { model } = await buildModel(source);
  await blaming(source.compiled, () => checkSameModel(folder, record, model));
  return asRecorded(model, record.variables);
}

/** A run together with its model, for whatever needs both. An unfinished run is relabelled in memory. */
export async function openRun(folder: string): Promise<{ model: Model; fit: Run }> {
  const record = readRecord(folder);
  const chains = requireDraws(folder, readChains(folder, record));
  const source = await recordedSource(folder, record);
  const model = await rebuildModel(folder, record, source);
  if (record.finished) return { model, fit: assembleRun(folder, record, chains) };
  const relabelled = await blaming(source.compiled, () => relabelChains(model, record, chains));
  return { model, fit: assembleRun(folder, relabelled.record, relabelled.chains) };
}

/** Relabels the complete chains of a run again, from the order as sampled, and stores them. */
export async function relabelRun(folder: string, options: { readonly method?: string } = {}): Promise<Run> {
  checkKeys("relabelRun", options, ["method"]);
  return withLocks(folder, { run: true, chains: allChains(readRecord(folder)) }, async () => {
    const record = { ...readRecord(folder), relabel: options.method };
    const source = await recordedSource(folder, record);
    const model = await rebuildModel(folder, record, source);
    checkRelabelMethod(model, options.method);
    const chains = allChains(record)
      .filter((id) => isComplete(folder, record, id))
      .map((id) => readChain(folder, record, id));
    if (chains.length === 0) throw new InputError(`${folder} has no complete chain. Run: ${resumeCommand(folder)}`);
    return storeRelabelled(
      folder,
      await blaming(source.compiled, () => relabelChains(model, record, chains, { orFail: true })),
    );
  });
}
