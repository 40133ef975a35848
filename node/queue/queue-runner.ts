/** The run's side of a queue: it posts each chain as a job, and copies what the workers make into the run folder. */
import { randomUUID } from "node:crypto";
import { realpathSync } from "node:fs";
import { sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import { reviveError } from "../../src/revive-error.js";
import { hasSimd } from "../../src/trellis/simd/module.js";
import type { ChainFailure, ChainRunner, JobControls } from "../chain-runner.js";
import { RELEASE } from "../installation.js";
import type { ModelSource } from "../model/load.js";
import type { ChainJob } from "../run-chain.js";
import { type Connection, connect, PARTING_SECONDS, whenAborted } from "./connection.js";
import {
  dataKey,
  KEEP_SECONDS,
  Mailbox,
  type Outcome,
  POLL_MILLISECONDS,
  QUEUE_NAME,
  type QueuedChain,
  restMilliseconds,
} from "./mailbox.js";

/** With the time to notice and to clear up, a run whose server is silent fails within a minute. */
const LOST_SECONDS = 50;

export async function openQueue(url: string): Promise<ChainRunner> {
  return new QueueRunner(await connect(url));
}

class QueueRunner implements ChainRunner {
  readonly count = 0;
  private readonly queue: Queue<QueuedChain>;
  private modelPath: string[] = [];
  private hashes: Record<string, string> = {};
  private readonly reasonsTold = new Set<string>();
  private data: Uint8Array | undefined;

  constructor(private readonly connection: Connection) {
    this.queue = new connection.bullmq.Queue(QUEUE_NAME, { connection: connection.redis });
    // The connection notices if the server stays away.
    this.queue.on("error", () => {});
  }

  build({ compiled, data }: ModelSource): void {
    this.modelPath = realpathSync(compiled.name).split(sep);
    this.hashes = compiled.hashes;
    this.data = data?.bytes;
  }

  async hasSimd(): Promise<boolean> {
    return hasSimd();
  }

  async run(jobs: readonly ChainJob[], controls: JobControls): Promise<ChainFailure[]> {
    const { connection } = this;
    const silence = Promise.race([
      connection.silence(LOST_SECONDS),
      whenAborted(controls.signal).then(() => connection.silence(PARTING_SECONDS)),
    ]);
    const following = this.followAll(jobs, controls);
    const failures = await Promise.race([following, silence]);
    if (failures) return failures;
    // Nothing may go on writing once the caller gives up its locks, even if the server wakes.
    connection.close();
    if (controls.signal?.aborted) return [];
    throw new Error(`Lost the queue at ${connection.name}. "ergodic resume" goes on from the last checkpoints.`);
  }

  async close(): Promise<void> {
    this.connection.close();
    // It shares the connection, so it has nothing more to say to the server.
    this.queue.close().catch(() => {});
  }

  private async followAll(jobs: readonly ChainJob[], given: JobControls): Promise<ChainFailure[]> {
    const stored = jobs[0]?.record.data;
    if (stored && this.data)
      await this.connection.redis.set(dataKey(stored.sha256), Buffer.from(this.data), "EX", KEEP_SECONDS);
    // After a fault on this side, such as a full disk, the other chains stop too before it is thrown.
    const faults = new AbortController();
    const controls = { ...given, signal: AbortSignal.any([faults.signal, ...(given.signal ? [given.signal] : [])]) };
    const errors = await Promise.all(jobs.map((job) => this.complete(job, controls).catch((e) => faults.abort(e))));
    if (faults.signal.aborted) throw faults.signal.reason;
    return errors.flatMap((error, index) => (error ? { chain: jobs[index].id, error } : []));
  }

  /** Resolves to the error that ended the chain, if any. */
  private async complete(job: ChainJob, controls: JobControls): Promise<Error | undefined> {
    for (; !controls.signal?.aborted; await sleep(restMilliseconds())) {
      const { error, ergodic } = await this.follow(job, controls);
      if (!error || ergodic) return error && reviveError(error);
      this.tellWait(error.message, controls);
    }
    return undefined;
  }

  /** Posts the chain as a job, and keeps its files up to date until it ends or is stopped. */
  private async follow(job: ChainJob, controls: JobControls): Promise<Outcome> {
    const { signal, onIteration } = controls;
    const { id } = job;
    // The run's own hashes may be of other line ends, or of the model file under an earlier name.
    const record = { ...job.record, model: { ...job.record.model, sha256: this.hashes } };
    const { redis } = this.connection;
    const jobId = randomUUID();
    const mailbox = new Mailbox(redis, jobId, job);
    await mailbox.open();
    try {
      const chain = { ergodic: RELEASE, modelPath: this.modelPath, record, id };
      await this.queue.add("chain", chain, { jobId, removeOnComplete: true, removeOnFail: { age: KEEP_SECONDS } });
      for (let collected: string | undefined; ; await sleep(POLL_MILLISECONDS)) {
        // In this order, since a worker posts the outcome before it ends the job.
        const isOver = ["failed", "completed", "unknown"].includes(await this.queue.getJobState(jobId));
        const { iteration, version, outcome, declined } = await mailbox.status();
        if (record.data) await redis.expire(dataKey(record.data.sha256), KEEP_SECONDS);
        if (version !== collected) await mailbox.collectFiles();
        collected = version;
        if (outcome?.error) return outcome;
        if (outcome || iteration !== undefined) onIteration(id, outcome ? Infinity : (iteration ?? 0));
        if (outcome || signal?.aborted) return {};
        if (isOver) return { ergodic: RELEASE, error: await this.lost(jobId) };
        if (declined) this.tellWait(declined, controls);
      }
    } finally {
      if (redis.status === "ready") await Promise.all([mailbox.remove(), this.queue.remove(jobId)]);
    }
  }

  private tellWait(reason: string, { onWait }: JobControls): void {
    if (this.reasonsTold.has(reason)) return;
    this.reasonsTold.add(reason);
    onWait?.(`A worker cannot sample this run, so its chains wait for one that can. ${reason}`);
  }

  private async lost(jobId: string): Promise<Error> {
    const reason = (await this.queue.getJob(jobId))?.failedReason ?? "the job has gone";
    return new Error(`The queue gave the chain up (${reason}). "ergodic resume" goes on from its last checkpoint.`);
  }
}
