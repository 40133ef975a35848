/** What threads and queues alike offer to a run. */
import type { ModelSource } from "./model/load.js";
import type { ChainJob } from "./run-chain.js";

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
