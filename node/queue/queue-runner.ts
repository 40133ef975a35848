/** The run's side of a queue: it posts each chain as a job, and copies what the workers make into the run folder. */
import { randomUUID } from "node:crypto";
import { realpathSync } from "node:fs";
import { sep } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue } from "bullmq";
import { reviveError } from "../../src/revive-error.js";
import { RELEASE } from "../installation.js";
import type { ModelSource } from "../model/load.js";
import type { ChainJob } from "../run-chain.js";
import type { ChainFailure, ChainRunner, JobControls } from "../runner.js";
import { type Connection, connect } from "./connection.js";
import { dataKey, KEEP_SECONDS, Mailbox, POLL_MILLISECONDS, QUEUE_NAME, type QueuedChain } from "./mailbox.js";

export async function openQueue(url: string): Promise<ChainRunner> {
  return new QueueRunner(await connect(url, { patient: false }));
}

class QueueRunner implements ChainRunner {
  readonly count = 0;
  private readonly queue: Queue<QueuedChain>;
  private modelPath: string[] = [];
  private data: Uint8Array | undefined;

  constructor(private readonly connection: Connection) {
    this.queue = new connection.bullmq.Queue(QUEUE_NAME, { connection: connection.redis });
    // The commands themselves fail if the server stays away.
    this.queue.on("error", () => {});
  }

  build({ compiled, data }: ModelSource): void {
    this.modelPath = realpathSync(compiled.name).split(sep);
    this.data = data?.bytes;
  }

  async run(jobs: readonly ChainJob[], { signal, onIteration }: JobControls): Promise<ChainFailure[]> {
    const stored = jobs[0]?.record.data;
    if (stored && this.data)
      await this.connection.redis.set(dataKey(stored.sha256), Buffer.from(this.data), "EX", KEEP_SECONDS);
    // After a fault on this side, such as a full disk, nothing may go on writing once the caller gives up its locks.
    const faults = new AbortController();
    const controls = { onIteration, signal: AbortSignal.any([faults.signal, ...(signal ? [signal] : [])]) };
    const errors = await Promise.all(jobs.map((job) => this.follow(job, controls).catch((e) => faults.abort(e))));
    if (faults.signal.aborted) throw this.explain(faults.signal.reason);
    return errors.flatMap((error, index) => (error ? { chain: jobs[index].id, error } : []));
  }

  async close(): Promise<void> {
    await this.queue.close();
    this.connection.redis.disconnect();
  }

  /** Resolves to the error that ended the chain, if any. */
  private async follow(job: ChainJob, { signal, onIteration }: JobControls): Promise<Error | undefined> {
    const { record, id } = job;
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
        const { iteration, version, outcome } = await mailbox.status();
        if (record.data) await redis.expire(dataKey(record.data.sha256), KEEP_SECONDS);
        if (version !== collected) await mailbox.collectFiles();
        collected = version;
        if (outcome?.error) return reviveError(outcome.error);
        if (outcome || iteration !== undefined) onIteration(id, outcome ? Infinity : (iteration ?? 0));
        if (outcome || signal?.aborted) return undefined;
        if (isOver) return await this.lost(jobId);
      }
    } finally {
      if (redis.status === "ready") await Promise.all([mailbox.remove(), this.queue.remove(jobId)]);
    }
  }

  private async lost(jobId: string): Promise<Error> {
    const reason = (await this.queue.getJob(jobId))?.failedReason ?? "the job has gone";
    return new Error(`The queue gave the chain up (${reason}). "ergodic resume" goes on from its last checkpoint.`);
  }

  private explain(fault: Error): Error {
    if (fault.name !== "MaxRetriesPerRequestError") return fault;
    return new Error(`Lost the queue at ${this.connection.name}. "ergodic resume" goes on from the last checkpoints.`);
  }
}
