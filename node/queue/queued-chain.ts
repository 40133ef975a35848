/** A worker's handling of one job: it samples the chain in a scratch folder, and posts its files as they grow. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { resolveSettings } from "../../src/chain.js";
import { checkInteger, InputError } from "../../src/errors.js";
import { hasSimd } from "../../src/trellis/simd/module.js";
import { sha256 } from "../files.js";
import { RELEASE } from "../installation.js";
import type { ModelSource } from "../model/load.js";
import type { ChainJob } from "../run-chain.js";
import { checkRunSize } from "../run-size.js";
import { Threads } from "../threads.js";
import { compileUnder } from "./find-model.js";
import { dataKey, Mailbox, type Outcome, POLL_MILLISECONDS, type QueuedChain } from "./mailbox.js";

export interface WorkerPlace {
  readonly redis: Redis;
  /** The real path of the folder that holds the model files. */
  readonly root: string;
  readonly signal?: AbortSignal;
}

/** "stopped" leaves the chain for another worker, and "dropped" means that its run no longer wants it. */
export type Ending = Outcome | "stopped" | "dropped";

const FILES_MILLISECONDS = 1000;
/** As the files grow they are posted less often, to take at most this share of the time. */
const FILES_SHARE = 0.02;

export async function runQueuedChain(place: WorkerPlace, jobId: string, chain: QueuedChain): Promise<Ending> {
  const id = checkInteger("A job's chain", chain.id, 1);
  const folder = mkdtempSync(join(tmpdir(), "ergodic-worker-"));
  const mailbox = new Mailbox(place.redis, jobId, { folder, id });
  try {
    if (!(await mailbox.collectFiles())) return "dropped";
    let outcome: Outcome | undefined = {};
    try {
      await sampleAndPost(await sourceOf(place, chain), { folder, id, record: chain.record }, mailbox, place.signal);
      if (place.signal?.aborted) outcome = undefined;
    } catch (error) {
      outcome = { error: { name: (error as Error).name, message: (error as Error).message } };
    }
    return (await mailbox.postFiles(outcome)) ? (outcome ?? "stopped") : "dropped";
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Refuses whatever would make the draws differ from those of a local run. */
async function sourceOf(
  { redis, root }: WorkerPlace,
  { ergodic, modelPath, record }: QueuedChain,
): Promise<ModelSource> {
  if (ergodic !== RELEASE)
    throw new InputError(`The worker has Ergodic ${RELEASE} and the run has ${ergodic}. Install the same on both.`);
  if (record.simd !== undefined && record.simd !== hasSimd())
    throw new InputError("Only one of the worker and the run has WebAssembly SIMD, so their draws would differ.");
  checkRunSize({ ...record, settings: resolveSettings(record.settings) }, true);
  const { data, set } = record;
  const compiled = await compileUnder(root, modelPath, record.model.sha256);
  if (!data) return { compiled, set };
  const bytes = await redis.getBuffer(dataKey(data.sha256));
  if (!bytes || sha256(bytes) !== data.sha256) throw new Error("The run's data are no longer on the queue.");
  return { compiled, set, data: { name: data.name, bytes, read: data.read } };
}

/** On a thread, so that this one is free to keep the job's lock. Throws the error that ended the chain. */
async function sampleAndPost(source: ModelSource, job: ChainJob, mailbox: Mailbox, stop?: AbortSignal): Promise<void> {
  const thread = new Threads(1);
  const unwanted = new AbortController();
  let iteration: number | undefined;
  try {
    thread.build(source);
    const signal = AbortSignal.any([unwanted.signal, ...(stop ? [stop] : [])]);
    const onIteration = (_: number, done: number): void => {
      iteration = done;
    };
    const running = thread.run([job], { signal, onIteration });
    for (let nextFiles = performance.now() + FILES_MILLISECONDS; ; ) {
      const failures = await Promise.race([running, sleep(POLL_MILLISECONDS)]);
      if (failures?.[0]) throw failures[0].error;
      if (failures) return;
      if (iteration !== undefined && !(await mailbox.postIteration(iteration))) unwanted.abort();
      const started = performance.now();
      if (started < nextFiles) continue;
      await mailbox.postFiles();
      nextFiles = started + Math.max(FILES_MILLISECONDS, (performance.now() - started) / FILES_SHARE);
    }
  } finally {
    await thread.close();
  }
}
