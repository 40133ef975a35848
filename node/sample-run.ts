/** Takes a run folder from wherever it stands to finished: samples what is missing, then relabels. */
import { iterationsPerChain } from "../src/chain.js";
import type { Progress } from "../src/driver.js";
import { checkInteger, InputError, show } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { sum } from "../src/numerics/arrays.js";
import type { ChainFailure, ChainRunner } from "./chain-runner.js";
import { wantsSimd } from "./engines.js";
import { isDiskFull } from "./files.js";
import { drawCount } from "./folder/chain-file.js";
import { readCheckpoint } from "./folder/checkpoint.js";
import { BusyError, withLocks } from "./folder/locks.js";
import { assembleRun, type Run, readChain, readChains } from "./folder/read-run.js";
import { allChains, isFinished, type RunRecord, readRecord, writeRecord } from "./folder/record.js";
import { relabelChains, storeRelabelled } from "./folder/relabel-chains.js";
import { mostDraws } from "./run-size.js";
import type { RunnerOptions } from "./runner.js";
import { mismatchWarnings } from "./same-model.js";
import { type EssOptions, nextDraws } from "./until-ess.js";

/** What `run` and `resume` have in common. */
export interface SamplingOptions extends EssOptions, RunnerOptions {
  /** Run only these chains, from 1. Whichever process completes the last chain relabels them all. */
  readonly chainIds?: readonly number[];
  /** Stops the chains, each with a checkpoint. */
  readonly signal?: AbortSignal;
  /** Called before anything is sampled or replaced, with a run that has its priors and settings but no draws. */
  readonly onStart?: (run: RunResult) => void;
  readonly onProgress?: (progress: RunProgress) => void;
  /** Told, once for each reason, why chains wait on a queue. */
  readonly onWait?: (reason: string) => void;
}

export const SAMPLING_KEYS = [
  "threads",
  "queue",
  "chainIds",
  "untilEss",
  "maxDraws",
  "signal",
  "onStart",
  "onProgress",
  "onWait",
];

export interface RunProgress extends Progress {
  readonly stage: "sampling" | "relabelling";
}

export interface RunResult extends Run {
  /** The threads used on this machine: none with a queue. */
  readonly threads: number;
  /** Whether hidden states are drawn on the WebAssembly SIMD path. Undefined for a model that has none. */
  readonly simd: boolean | undefined;
  /** The chains that failed. If every one fails, the first error is thrown instead. */
  readonly failures: readonly ChainFailure[];
}

export function checkChainIds(ids: readonly number[] | undefined, chains: number): number[] | undefined {
  if (ids === undefined) return undefined;
  if (!Array.isArray(ids) || ids.length === 0)
    throw new InputError(`chainIds must list at least one chain, but is ${show(ids)}.`);
  const beyond = ids.find((id) => checkInteger("A chain id", id, 1) > chains);
  if (beyond) throw new InputError(`There is no chain ${beyond} in a run of ${chains}. --chains sets the total.`);
  return [...new Set(ids)].sort((a, b) => a - b);
}

export interface Workplace {
  readonly folder: string;
  readonly model: Model;
  readonly runner: ChainRunner;
  readonly simd: boolean | undefined;
}

/** Whether the runner will draw the model's hidden states with SIMD. Undefined for a model that has none. */
export async function usesSimd(runner: ChainRunner, model: Model): Promise<boolean | undefined> {
  return wantsSimd(model) ? runner.hasSimd() : undefined;
}

/** The whole run. The caller holds every lock. */
export async function sampleRun(place: Workplace, first: RunRecord, options: SamplingOptions): Promise<RunResult> {
  const { folder, model } = place;
  for (let record = first; ; ) {
    const pending = allChains(record).filter((id) => !record.finished || !isComplete(folder, record, id));
    if (pending.length === 0 && isFinished(record)) return asItStands(place, record);
    if (record.finished) record = writeRecord(folder, { ...record, finished: undefined });
    const failures = await sampleChains(place, record, pending, options);
    if (options.signal?.aborted) return { ...asItStands(place, record), failures };
    if (failures.length === record.settings.chains) throw failures[0].error;
    // A full disk is no fault of one chain, and would strike the relabelling too.
    const systemic = failures.find(({ error }) => isDiskFull(error));
    if (systemic) throw systemic.error;

    reportRelabelling(record, options);
    const good = allChains(record).filter((id) => !failures.some(({ chain }) => chain === id));
    const relabelled = relabelChains(
      model,
      record,
      good.map((id) => readChain(folder, record, id)),
    );
    const until = failures.length === 0 ? record.until : undefined;
    const most = mostDraws(record, options.queue !== undefined);
    const next = until && nextDraws(assembleRun(folder, relabelled.record, relabelled.chains), until, most);
    if (!next || next.draws === record.settings.draws) {
      const warnings = [...mismatchWarnings(folder, record, model), ...(next?.warnings ?? [])];
      return { ...resultOf(place, storeRelabelled(folder, relabelled, warnings)), failures };
    }
    record = writeRecord(folder, { ...record, settings: { ...record.settings, draws: next.draws } });
  }
}

/** Some chains of a run whose others may be with other processes. This takes its own locks. */
export async function samplePart(
  place: Workplace,
  record: RunRecord,
  ids: readonly number[],
  options: SamplingOptions,
): Promise<RunResult> {
  const { folder, model } = place;
  const failures = await withLocks(folder, { chains: ids }, () => {
    const current = { ...record, finished: undefined };
    const pending = ids.filter((id) => !isComplete(folder, record, id));
    if (pending.length > 0 && readRecord(folder).finished) writeRecord(folder, current);
    return sampleChains(place, current, pending, options);
  });
  if (failures.length === ids.length) throw failures[0].error;
  if (!options.signal?.aborted && allChains(record).every((id) => isComplete(folder, record, id))) {
    await withLocks(folder, { run: true }, () => {
      const latest = readRecord(folder);
      if (isFinished(latest)) return;
      reportRelabelling(latest, options);
      const chains = allChains(latest).map((id) => readChain(folder, latest, id));
      storeRelabelled(folder, relabelChains(model, latest, chains), mismatchWarnings(folder, latest, model));
    }).catch((error) => {
      // Another task ended at the same moment, and is doing this.
      if (!(error instanceof BusyError)) throw error;
    });
  }
  return { ...asItStands(place, readRecord(folder)), failures };
}

export function isComplete(folder: string, record: RunRecord, id: number): boolean {
  return (
    readCheckpoint(folder, id)?.iteration === iterationsPerChain(record.settings) &&
    drawCount(readChain(folder, record, id).columns) === record.settings.draws
  );
}

function sampleChains(
  { folder, runner }: Workplace,
  record: RunRecord,
  ids: readonly number[],
  { signal, onProgress, onWait }: SamplingOptions,
): Promise<ChainFailure[]> {
  const each = iterationsPerChain(record.settings);
  const done = ids.map((id) => readCheckpoint(folder, id)?.iteration ?? 0);
  const report = (): void => onProgress?.({ stage: "sampling", done: sum(done), total: each * ids.length });
  const onIteration = (id: number, iteration: number): void => {
    done[ids.indexOf(id)] = Math.min(iteration, each);
    report();
  };
  report();
  const jobs = ids.map((id) => ({ folder, record, id }));
  return runner.run(jobs, { signal, onIteration, onWait });
}

export function announce(place: Workplace, record: RunRecord, { onStart }: SamplingOptions): void {
  onStart?.(resultOf(place, assembleRun(place.folder, { ...record, finished: undefined }, [])));
}

function reportRelabelling({ settings }: RunRecord, { onProgress }: SamplingOptions): void {
  const total = settings.chains * iterationsPerChain(settings);
  onProgress?.({ stage: "relabelling", done: total, total });
}

function asItStands(place: Workplace, record: RunRecord): RunResult {
  return resultOf(place, assembleRun(place.folder, record, readChains(place.folder, record)));
}

function resultOf({ runner, simd }: Workplace, run: Run): RunResult {
  return { ...run, threads: runner.count, simd, failures: [] };
}
