/** What a sampling thread is asked, and what it answers. */
import type { ModelSource } from "./model/load.js";
import type { ChainJob } from "./run-chain.js";

export type Request =
  { kind: "build"; source: ModelSource } | { kind: "run"; job: ChainJob } | { kind: "simd" } | { kind: "stop" };

export type Reply =
  | { kind: "progress"; iteration: number }
  | { kind: "output"; stream: "stdout" | "stderr"; chunk: string | Uint8Array }
  | { kind: "simd"; available: boolean }
  | { kind: "done" }
  | { kind: "failed"; error: { name: string; message: string; stack?: string; code?: string } };
