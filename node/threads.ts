/** The threads that run chains. The main thread samples nothing, so it answers Ctrl-C whatever a model does. */
import { arrayOf } from "../src/numerics/arrays.js";
import { reviveError } from "../src/revive-error.js";
import type { ChainFailure, ChainRunner, JobControls } from "./chain-runner.js";
import type { ModelSource } from "./model/load.js";
import type { ChainJob } from "./run-chain.js";
import { startHost } from "./thread-host.js";
import type { Reply, Request } from "./thread-messages.js";

export class Threads implements ChainRunner {
  private readonly threads: Thread[];
  private source: ModelSource | undefined;

  constructor(readonly count: number) {
    this.threads = arrayOf(count, () => new Thread());
  }

  build(source: ModelSource): void {
    this.source = source;
    for (const thread of this.threads) thread.send({ kind: "build", source });
  }

  async hasSimd(): Promise<boolean> {
    return (await Promise.all(this.threads.map((thread) => thread.hasSimd()))).every(Boolean);
  }

  /** Each thread takes the next job as it falls free. */
  async run(jobs: readonly ChainJob[], { signal, onIteration }: JobControls): Promise<ChainFailure[]> {
    const waiting = [...jobs];
    const failures: ChainFailure[] = [];
    const work = async (slot: number): Promise<void> => {
      for (let job = waiting.shift(); job && !signal?.aborted; job = waiting.shift()) {
        const { id } = job;
        const error = await this.living(slot).run(job, (iteration) => onIteration(id, iteration));
        if (error) failures.push({ chain: id, error });
        else if (!signal?.aborted) onIteration(id, Infinity);
      }
    };
    const stop = (): void => {
      for (const thread of this.threads) thread.send({ kind: "stop" });
    };
    signal?.addEventListener("abort", stop);
    try {
      await Promise.all(arrayOf(this.count, work));
    } catch (error) {
      // The caller's callback threw. No thread may go on writing once the caller gives up its locks.
      waiting.length = 0;
      await this.close();
      throw error;
    } finally {
      signal?.removeEventListener("abort", stop);
    }
    return failures.sort((a, b) => a.chain - b.chain);
  }

  async close(): Promise<void> {
    await Promise.all(this.threads.map((thread) => thread.close()));
  }

  private living(slot: number): Thread {
    if (this.threads[slot].death && this.source) {
      this.threads[slot] = new Thread();
      this.threads[slot].send({ kind: "build", source: this.source });
    }
    return this.threads[slot];
  }
}

class Thread {
  /** Why the thread ended, if it has. */
  death: Error | undefined;
  private listener: ((reply: Reply) => void) | undefined;
  private readonly host = startHost({
    onReply: (reply) => this.listener?.(reply),
    onDeath: (cause) => {
      this.death ??= cause;
      this.listener?.({ kind: "done" });
    },
  });

  send(request: Request): void {
    this.host.send(request);
  }

  /** A thread that has died is replaced before it samples, so it does not count against this. */
  async hasSimd(): Promise<boolean> {
    if (this.death) return true;
    return new Promise((resolve) => {
      this.listener = (reply) => resolve(reply.kind !== "simd" || reply.available);
      this.send({ kind: "simd" });
    });
  }

  /** Resolves to the error that ended the job, if any. */
  run(job: ChainJob, onIteration: (iteration: number) => void): Promise<Error | undefined> {
    return new Promise((resolve, reject) => {
      this.listener = (reply) => {
        try {
          if (reply.kind === "progress") onIteration(reply.iteration);
          else if (reply.kind === "output") process[reply.stream].write(reply.chunk);
          else if (reply.kind === "done") resolve(this.death);
          else if (reply.kind === "failed") resolve(reviveError(reply.error));
        } catch (error) {
          reject(error);
        }
      };
      this.send({ kind: "run", job });
    });
  }

  async close(): Promise<void> {
    await this.host.end();
  }
}
