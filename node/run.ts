/** From a model file to a finished run folder. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { checkRelabelMethod } from "../diagnostics/relabel/relabel.js";
import { displayingFit } from "../report/fit.js";
import { Chain, columnNames, resolveSettings, SETTING_KEYS } from "../src/chain.js";
import type { RunSettings } from "../src/draws.js";
import { checkKeys, InputError, isInputError, show } from "../src/errors.js";
import { checkKernel } from "../src/kernel.js";
import type { Model } from "../src/model.js";
import { CURRENT_RULES } from "../src/rules.js";
import { checkWritable, replaceFile } from "./files.js";
import { checkColumnNames } from "./folder/chain-file.js";
import {
  chainsToReplace,
  defaultFolder,
  holdsRun,
  joinRun,
  makeFolder,
  makeFreshFolder,
  occupied,
  removeIfEmpty,
  removeRun,
  replacingRun,
} from "./folder/claim.js";
import { recordInputs } from "./folder/inputs.js";
import { checkpointPath, DATA_COPY_NAME, FORMAT, recordPath } from "./folder/layout.js";
import { withLocks } from "./folder/locks.js";
import { readChains } from "./folder/read-run.js";
import { allChains, createRecord, type RunRecord } from "./folder/record.js";
import { RELEASE, RUNTIME } from "./installation.js";
import { blaming } from "./model/evaluate.js";
import {
  type BuiltModel,
  buildModel,
  LOAD_KEYS,
  type LoadOptions,
  type ModelSource,
  readSource,
} from "./model/load.js";
import { checkpointOf } from "./run-chain.js";
import { checkRunSize } from "./run-size.js";
import { withRunner } from "./runner.js";
import {
  announce,
  checkChainIds,
  type RunResult,
  SAMPLING_KEYS,
  type SamplingOptions,
  samplePart,
  sampleRun,
  usesSimd,
} from "./sample-run.js";
import { essTarget } from "./until-ess.js";

export interface RunOptions extends Partial<RunSettings>, LoadOptions, SamplingOptions {
  /** The run folder. By default the first of runs/NAME, runs/NAME-2... that is free, after the model file's name. */
  readonly out?: string;
  /** Replace the run that the folder holds. */
  readonly force?: boolean;
  /** How to undo label switching, or "none". */
  readonly relabel?: string;
}

/** Samples the model in the file on threads, and relabels. Draws reach the folder as they are made. */
export async function run(modelPath: string, options: RunOptions = {}): Promise<RunResult> {
  checkKeys("run", options, [...SETTING_KEYS, ...LOAD_KEYS, ...SAMPLING_KEYS, "out", "force", "relabel"]);
  const { out, force, relabel } = options;
  const settings = resolveSettings(options);
  const ids = checkChainIds(options.chainIds, settings.chains);
  const until = essTarget(options, settings.draws, ids !== undefined);
  checkDestination(options);

  const result = await withRunner(options, ids?.length ?? settings.chains, async (runner) => {
    const source = await readSource(modelPath, options);
    runner.build(source);
    const built = await buildModel(source);
    const { model } = built;
    checkKernel("The model's kernel", model.kernel);
    checkColumnNames(columnNames(model));
    checkRelabelMethod(model, relabel);
    checkRunSize({ settings, variables: model.variables }, options.queue !== undefined);

    const simd = await usesSimd(runner, model);

    const folder = out ?? (force ? defaultFolder(modelPath) : makeFreshFolder(defaultFolder(modelPath)));
    const isNew = makeFolder(folder) || out === undefined;
    checkWritable(recordPath(folder), "Choose another --out.");
    const record = {
      format: FORMAT,
      ergodic: RELEASE,
      runtime: RUNTIME,
      rules: CURRENT_RULES,
      settings,
      relabel,
      until,
      simd,
      ...describe(folder, source, built),
    };
    const place = { folder, model, runner, simd };
    return blaming(source.compiled, async () => {
      // A record of a model that cannot even start would only be in the way of the next attempt.
      if (ids ? !holdsRun(folder) : holdsRun(folder)) tryOut(model, settings);
      if (ids) {
        const joined = joinRun(folder, record, { anySeed: options.seed === undefined });
        keepData(folder, joined, source);
        announce(place, joined, options);
        return samplePart(place, joined, ids, options);
      }
      const chains = [...new Set([...allChains(record), ...(force ? chainsToReplace(folder) : [])])];
      return withLocks(folder, { run: true, chains }, async () => {
        announce(place, record, options);
        const sampleAnew = async (): Promise<RunResult> => {
          if (!createRecord(folder, record)) throw occupied(folder);
          keepData(folder, record, source);
          return sampleRun(place, record, options).catch((error) => {
            if (isInputError(error) && holdsNothing(folder, record)) removeRun(folder);
            throw error;
          });
        };
        return force && holdsRun(folder) ? replacingRun(folder, sampleAnew) : sampleAnew();
      });
    }).finally(() => isNew && !ids && removeIfEmpty(folder));
  });
  return displayingFit(result);
}

function checkDestination({ out, force, chainIds }: RunOptions): void {
  if (out !== undefined && (typeof out !== "string" || out === ""))
    throw new InputError(`--out must name a folder, but is ${show(out)}.`);
  if (chainIds && out === undefined) throw new InputError("--chain-ids needs --out, so that the tasks share a folder.");
  if (chainIds && force)
    throw new InputError("--force cannot go with --chain-ids: each task would remove the others' chains.");
  if (out !== undefined && !force && !chainIds && holdsRun(out)) throw occupied(out);
}

function describe(
  folder: string,
  source: ModelSource,
  { model, notes, warnings }: BuiltModel,
): Omit<RunRecord, "format" | "ergodic" | "settings"> {
  const { description, priors, variables, circular } = model;
  return {
    ...recordInputs(folder, source),
    description,
    priors,
    kernel: model.kernel.description,
    variables,
    circular,
    notes,
    warnings,
  };
}

/** Meets the faults that show only once a chain starts, before anything is replaced or shared. */
function tryOut(model: Model, settings: RunSettings): void {
  const chain = new Chain(model, settings, 1);
  chain.advance();
  model.report(checkpointOf(chain).state);
}

function keepData(folder: string, record: RunRecord, { data }: ModelSource): void {
  if (data && record.data?.path === DATA_COPY_NAME) replaceFile(join(folder, DATA_COPY_NAME), [data.bytes]);
}

function holdsNothing(folder: string, record: RunRecord): boolean {
  const isSaved = (id: number): boolean => existsSync(checkpointPath(folder, id));
  return !allChains(record).some(isSaved) && readChains(folder, record).length === 0;
}
