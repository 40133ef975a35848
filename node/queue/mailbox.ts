/**
 * What a run and a worker exchange. A job names a chain, and a Redis hash, its mailbox, carries the chain's files both
 * ways, so the machines need no shared disk. The run alone keeps a mailbox alive, and a worker stops once it is gone.
 */
import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import { readIfPresent, replaceFile } from "../files.js";
import { chainPath, checkpointPath } from "../folder/layout.js";
import type { RunRecord } from "../folder/record.js";
import type { ChainJob } from "../run-chain.js";

export const QUEUE_NAME = "ergodic";
/** How long Redis keeps what a run has stopped asking after. */
export const KEEP_SECONDS = 600;
export const POLL_MILLISECONDS = 200;

/** How long a chain that one worker has left rests before it is offered again. It varies, so that workers take turns. */
export const restMilliseconds = (): number => 500 + 1000 * Math.random();

/** A job's data. It holds no code: the worker must have the model file itself. */
export interface QueuedChain {
  /** The release of the process that asks. */
  readonly ergodic: string;
  /** The model file's full path on the machine that asks, split at the separators. */
  readonly modelPath: readonly string[];
  readonly record: RunRecord;
  readonly id: number;
}

/** How a chain ended. */
export interface Outcome {
  /** The worker's release. Workers that do not say refuse the chains of a later release with an error. */
  readonly ergodic?: string;
  readonly error?: { readonly name: string; readonly message: string };
}

export interface ChainStatus {
  readonly iteration?: number;
  /** Changes whenever the files do. */
  readonly version?: string;
  readonly outcome?: Outcome;
  /** Why the last worker to look at the chain left it to another. */
  readonly declined?: string;
}

/** Data are stored once, however many chains and models use them. */
export const dataKey = (sha256: string): string => `ergodic:data:${sha256}`;

// A worker that was given up for dead must not undo its successor's result, nor revive a mailbox that has gone.
const POST_IF_OPEN = `
if redis.call("exists", KEYS[1]) == 0 or redis.call("hexists", KEYS[1], "outcome") == 1 then return 0 end
redis.call("hset", KEYS[1], unpack(ARGV))
return 1`;

type Fields = Record<string, string | number | Buffer>;

export class Mailbox {
  private readonly key: string;

  constructor(
    private readonly redis: Redis,
    jobId: string,
    private readonly chain: Pick<ChainJob, "folder" | "id">,
  ) {
    this.key = `ergodic:chain:${jobId}`;
  }

  /** Starts it with the files that the chain has so far. */
  async open(): Promise<void> {
    const replies = await this.redis.multi().hset(this.key, this.files()).expire(this.key, KEEP_SECONDS).exec();
    for (const [error] of replies ?? []) if (error) throw error;
  }

  /** Keeps it alive too. */
  async status(): Promise<ChainStatus> {
    const [[iteration, version, outcome, declined]] = await Promise.all([
      this.redis.hmget(this.key, "iteration", "version", "outcome", "declined"),
      this.redis.expire(this.key, KEEP_SECONDS),
    ]);
    return {
      iteration: iteration ? Number(iteration) : undefined,
      version: version ?? undefined,
      declined: declined ?? undefined,
      outcome: outcome ? JSON.parse(outcome) : undefined,
    };
  }

  /** Each of these is false if the chain is no longer wanted. */
  postIteration(iteration: number): Promise<boolean> {
    return this.post({ iteration });
  }

  postDeclined(declined: string): Promise<boolean> {
    return this.post({ declined });
  }

  postFiles(outcome?: Outcome): Promise<boolean> {
    return this.post({ ...this.files(), version: randomUUID(), ...(outcome && { outcome: JSON.stringify(outcome) }) });
  }

  /** Puts the chain's files in the folder. False if the mailbox has gone. */
  async collectFiles(): Promise<boolean> {
    const { folder, id } = this.chain;
    const [rows, checkpoint] = await this.redis.hmgetBuffer(this.key, "rows", "checkpoint");
    if (rows?.length) replaceFile(chainPath(folder, id), [rows]);
    if (checkpoint?.length) replaceFile(checkpointPath(folder, id), [checkpoint]);
    return rows !== null;
  }

  async remove(): Promise<void> {
    await this.redis.del(this.key);
  }

  /** The checkpoint is read first, so that the rows reach at least as far, even while the chain runs. */
  private files(): Fields {
    const { folder, id } = this.chain;
    const checkpoint = readIfPresent(checkpointPath(folder, id)) ?? "";
    return { checkpoint, rows: readIfPresent(chainPath(folder, id)) ?? "" };
  }

  private async post(fields: Fields): Promise<boolean> {
    return (await this.redis.eval(POST_IF_OPEN, 1, this.key, ...Object.entries(fields).flat())) === 1;
  }
}
