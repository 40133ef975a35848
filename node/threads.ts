/** The threads that run chains. The main thread samples nothing, so it answers Ctrl-C whatever a model does. */
import { Worker } from "node:worker_threads";
import { arrayOf } from "../src/numerics/arrays.js";
import { reviveError } from "../src/revive-error.js";
import { workerFile } from "./installation.js";
import type { ModelSource } from "./model/load.js";
import type { ChainJob } from "./run-chain.js";
import type { ChainFailure, ChainRunner, JobControls } from "./runner.js";
import type { Reply, Request } from "./worker.js";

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
  // The flags of the main script, such as --input-type or a loader, are not for this one.
  private readonly worker = new Worker(workerFile(), { execArgv: [] });
  private listener: ((reply: Reply) => void) | undefined;

  constructor() {
    const die = (error: Error): void => {
      this.death ??= error;
      this.listener?.({ kind: "done" });
    };
    this.worker.on("error", die);
    this.worker.on("exit", (status) => die(new Error(`The chain's thread exited with status ${status}.`)));
    this.worker.on("message", (reply: Reply) => this.listener?.(reply));
  }

  send(request: Request): void {
    this.worker.postMessage(request);
  }

  /** Resolves to the error that ended the job, if any. */
  run(job: ChainJob, onIteration: (iteration: number) => void): Promise<Error | undefined> {
    return new Promise((resolve, reject) => {
      this.listener = (reply) => {
        try {
          if (reply.kind === "progress") onIteration(reply.iteration);
          else if (reply.kind === "output") process[reply.stream].write(reply.chunk);
          else if (reply.kind === "done") resolve(this.death);
          else resolve(reviveError(reply.error));
        } catch (error) {
          reject(error);
        }
      };
      this.send({ kind: "run", job });
    });
  }

  async close(): Promise<void> {
    await this.worker.terminate();
  }
}
