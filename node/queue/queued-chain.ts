/** A worker's handling of one job: it samples the chain in a scratch folder, and posts its files as they grow. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import { resolveSettings } from "../../src/chain.js";
import { checkInteger, InputError } from "../../src/errors.js";
import { rulesOf } from "../folder/record.js";
import { hasHash } from "../hashes.js";
import { RELEASE } from "../installation.js";
import type { CompiledModel } from "../model/compile.js";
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
  /** Called once the chain is known to be one that this worker can sample. */
  onStart(): void;
}

/** "stopped" and `declined` leave the chain for another worker, and "dropped" means that its run no longer wants it. */
export type Ending = Outcome | { readonly declined: string } | "stopped" | "dropped";

const FILES_MILLISECONDS = 1000;
/** As the files grow they are posted less often, to take at most this share of the time. */
const FILES_SHARE = 0.02;

export async function runQueuedChain(place: WorkerPlace, jobId: string, chain: QueuedChain): Promise<Ending> {
  const id = checkInteger("A job's chain", chain.id, 1);
  const folder = mkdtempSync(join(tmpdir(), "ergodic-worker-"));
  const mailbox = new Mailbox(place.redis, jobId, { folder, id });
  try {
    const compiled = await ownModel(place, chain).catch((error: Error) => error.message);
    if (typeof compiled === "string")
      return (await mailbox.postDeclined(compiled)) ? { declined: compiled } : "dropped";
    if (!(await mailbox.collectFiles())) return "dropped";
    place.onStart();
    let outcome: Outcome | undefined = { ergodic: RELEASE };
    try {
      await sampleAndPost(
        await sourceOf(place, chain, compiled),
        { folder, id, record: chain.record },
        mailbox,
        place.signal,
      );
      if (place.signal?.aborted) outcome = undefined;
    } catch (error) {
      outcome = { ergodic: RELEASE, error: { name: (error as Error).name, message: (error as Error).message } };
    }
    return (await mailbox.postFiles(outcome)) ? (outcome ?? "stopped") : "dropped";
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** Throws the reason why this worker, though perhaps not another, would sample something else than the run asks for. */
async function ownModel({ root }: WorkerPlace, { ergodic, modelPath, record }: QueuedChain): Promise<CompiledModel> {
  if (ergodic !== RELEASE)
    throw new InputError(`The worker has Ergodic ${RELEASE} and the run has ${ergodic}. Install the same on both.`);
  return compileUnder(root, modelPath, record.model.sha256);
}

async function sourceOf(
  { redis }: WorkerPlace,
  { record }: QueuedChain,
  compiled: CompiledModel,
): Promise<ModelSource> {
  checkRunSize({ ...record, settings: resolveSettings(record.settings) }, true);
  const [{ data, set }, rules] = [record, rulesOf(record)];
  if (!data) return { compiled, set, rules };
  const bytes = await redis.getBuffer(dataKey(data.sha256));
  if (!bytes || !hasHash(bytes, data.sha256)) throw new Error("The run's data are no longer on the queue.");
  return { compiled, set, rules, data: { name: data.name, bytes, read: data.read } };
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
