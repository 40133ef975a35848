/** Where a run's chains are sampled: on this machine's threads, or by the workers of a queue. */
import { availableParallelism } from "node:os";
import { checkInteger, InputError } from "../src/errors.js";
import type { ModelSource } from "./model/load.js";
import type { ChainJob } from "./run-chain.js";
import { Threads } from "./threads.js";

export interface RunnerOptions {
  /** By default, as many as the cores and the chains allow. The draws do not depend on it. */
  readonly threads?: number;
  /** The URL of a Redis server, whose workers then sample the chains. The draws are those of a local run. */
  readonly queue?: string;
}

export interface ChainFailure {
  readonly chain: number;
  readonly error: Error;
}

export interface JobControls {
  readonly signal?: AbortSignal;
  /** Infinity once the chain is complete. */
  readonly onIteration: (id: number, iteration: number) => void;
  readonly onWait?: (reason: string) => void;
}

export interface ChainRunner {
  /** The threads that it uses on this machine. */
  readonly count: number;
  /** Names the model of the jobs to come. */
  build(source: ModelSource): void;
  /** Whether every thread has WebAssembly SIMD. A queue can only say whether this machine has. */
  hasSimd(): Promise<boolean>;
  /** Advances each job's files until its chain is complete, fails or is stopped. A failure ends only its own job. */
  run(jobs: readonly ChainJob[], controls: JobControls): Promise<ChainFailure[]>;
  close(): Promise<void>;
}

/** Starts threads at once, so that they load while the caller compiles the model, and ends them after `work`. */
export async function withRunner<Result>(
  { threads, queue }: RunnerOptions,
  chains: number,
  work: (runner: ChainRunner) => Promise<Result>,
): Promise<Result> {
  if (queue !== undefined && threads !== undefined)
    throw new InputError('--threads cannot go with --queue. Give it to "ergodic worker".');
  const runner =
    queue === undefined
      ? new Threads(Math.min(threadCount(threads), chains))
      : await (await import("./queue/queue-runner.js")).openQueue(queue);
  try {
    return await work(runner);
  } finally {
    await runner.close();
  }
}

export function threadCount(wanted: number | undefined): number {
  return checkInteger("threads", wanted ?? availableParallelism(), 1);
}
