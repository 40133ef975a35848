/** Finishes a run that was stopped, or gives it more draws. */
import { isDeepStrictEqual } from "node:util";
import { checkInteger, checkKeys, InputError } from "../src/errors.js";
import { readCheckpoint } from "./folder/checkpoint.js";
import { withLocks } from "./folder/locks.js";
import { allChains, type RunRecord, readRecord, writeRecord } from "./folder/record.js";
import { RELEASE } from "./installation.js";
import { blaming } from "./model/evaluate.js";
import { rebuildModel, recordedSource } from "./reopen.js";
import {
  announce,
  checkChainIds,
  type RunResult,
  SAMPLING_KEYS,
  type SamplingOptions,
  samplePart,
  sampleRun,
} from "./sample-run.js";
import { withThreads } from "./threads.js";
import { essTarget } from "./until-ess.js";

export interface ResumeOptions extends SamplingOptions {
  /** The draws per chain to have in all, counting those already made. */
  readonly draws?: number;
}

/** The chain files end up with the same bytes as those of a run that was never stopped. */
export async function resume(folder: string, options: ResumeOptions = {}): Promise<RunResult> {
  checkKeys("resume", options, [...SAMPLING_KEYS, "draws"]);
  const found = readRecord(folder);
  const ids = checkChainIds(options.chainIds, found.settings.chains);

  return withThreads(options.threads, ids?.length ?? found.settings.chains, async (threads) => {
    const source = await recordedSource(folder, found);
    threads.build(source);
    const place = { folder, threads, model: await rebuildModel(folder, found, source) };
    const proceed = (): Promise<RunResult> => {
      const stored = readRecord(folder);
      const record = revise(folder, stored, options);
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
  const isSameAim = draws === record.settings.draws && isDeepStrictEqual(until, record.until);
  if (isSameAim && record.finished) return record;

  const mixed = `Begun with Ergodic ${record.ergodic} and resumed with ${RELEASE}, so the seed may not reproduce it.`;
  const notes = record.ergodic === RELEASE ? record.notes : [...new Set([...record.notes, mixed])];
  if (isSameAim && notes.length === record.notes.length) return record;
  return { ...record, settings: { ...record.settings, draws }, until, notes, finished: undefined };
}
