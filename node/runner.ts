/** Where a run's chains are sampled: on this machine's threads, or by the workers of a queue. */

import { availableParallelism } from "node:os";
import { checkInteger, InputError } from "../src/errors.js";
import type { ChainRunner } from "./chain-runner.js";
import { Threads } from "./threads.js";

export interface RunnerOptions {
  /** By default, as many as the cores and the chains allow. The draws do not depend on it. */
  readonly threads?: number;
  /** The URL of a Redis server, whose workers then sample the chains. The draws are those of a local run. */
  readonly queue?: string;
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
