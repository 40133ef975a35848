/** Finishes a run that was stopped, or gives it more draws. */
import { isDeepStrictEqual } from "node:util";
import { checkInteger, checkKeys, InputError } from "../src/errors.js";
import { readCheckpoint } from "./folder/checkpoint.js";
import { checkRunWritable } from "./folder/claim.js";
import { withLocks } from "./folder/locks.js";
import { allChains, type RunRecord, readRecord, writeRecord } from "./folder/record.js";
import { RELEASE } from "./installation.js";
import { blaming } from "./model/evaluate.js";
import { RUN_FILE_KEYS, type RunFiles, recordedSource } from "./recorded-source.js";
import { rebuildModel } from "./reopen.js";
import { checkRunSize } from "./run-size.js";
import { withRunner } from "./runner.js";
import { checkCanContinue } from "./same-model.js";
import {
  announce,
  checkChainIds,
  isComplete,
  type RunResult,
  SAMPLING_KEYS,
  type SamplingOptions,
  samplePart,
  sampleRun,
  usesSimd,
} from "./sample-run.js";
import { essTarget } from "./until-ess.js";

export interface ResumeOptions extends SamplingOptions, RunFiles {
  /** The draws per chain to have in all, counting those already made. */
  readonly draws?: number;
}

/** The chain files end up with the same bytes as those of a run that was never stopped. */
export async function resume(folder: string, options: ResumeOptions = {}): Promise<RunResult> {
  checkKeys("resume", options, [...SAMPLING_KEYS, ...RUN_FILE_KEYS, "draws"]);
  const found = readRecord(folder);
  const ids = checkChainIds(options.chainIds, found.settings.chains);
  checkRunWritable(folder, "resume");

  return withRunner(options, ids?.length ?? found.settings.chains, async (runner) => {
    const source = await recordedSource(folder, found, options);
    runner.build(source);
    const { model, record: rebuilt } = await rebuildModel(folder, found, source);
    const place = { folder, runner, model, simd: await usesSimd(runner, model) };
    const proceed = (): Promise<RunResult> => {
      const stored = { ...readRecord(folder), warnings: rebuilt.warnings };
      let record = revise(folder, stored, options);
      if (willSample(folder, record)) {
        checkRunSize(record, options.queue !== undefined);
        checkCanContinue(folder, record, model);
        record = withReleaseNote(record);
      }
      announce(place, record, options);
      // The new aim is stored before any sampling, so that a plain `resume` would go on towards it.
      if (record !== stored) writeRecord(folder, record);
      return ids ? samplePart(place, record, ids, options) : sampleRun(place, record, options);
    };
    return blaming(source.compiled, () =>
      withLocks(folder, ids ? {} : { run: true, chains: allChains(found) }, proceed),
    );
  });
}

/** The record with the aim that `options` give: the same object if nothing changes. */
function revise(folder: string, record: RunRecord, options: ResumeOptions): RunRecord {
  const { warmup, thin } = record.settings;
  const draws = checkInteger("draws", options.draws ?? record.settings.draws, 1);
  const furthest = Math.max(...allChains(record).map((id) => readCheckpoint(folder, id)?.iteration ?? 0));
  const made = Math.ceil((furthest - warmup) / thin);
  if (draws < made)
    throw new InputError(`--draws counts all the draws of a chain, and ${folder} has ${made}. Give at least that.`);

  const kept = options.draws === undefined ? record.until : undefined;
  const wanted = { untilEss: options.untilEss ?? kept?.ess, maxDraws: options.maxDraws ?? kept?.maxDraws };
  const until = essTarget(wanted, draws, options.chainIds !== undefined);
  if (draws === record.settings.draws && isDeepStrictEqual(until, record.until)) return record;
  return { ...record, settings: { ...record.settings, draws }, until, finished: undefined };
}

function willSample(folder: string, record: RunRecord): boolean {
  if (record.until && !record.finished) return true;
  return !allChains(record).every((id) => isComplete(folder, record, id));
}

/** Says so if another release adds to the draws: they are then valid, but no longer those of the seed alone. */
function withReleaseNote(record: RunRecord): RunRecord {
  const note = `Begun with Ergodic ${record.ergodic} and resumed with ${RELEASE}, so the seed may not reproduce it.`;
  return record.ergodic === RELEASE || record.notes.includes(note)
    ? record
    : { ...record, notes: [...record.notes, note] };
}
