/** What a page and its workers say to each other. A model cannot be sent, so each worker builds its own. */
import type { Fit, MoveCounts, RunSettings } from "../src/draws.js";

export interface SampledChain {
  /** The chain's rows, end to end. */
  readonly rows: Float64Array;
  readonly moves: MoveCounts;
}

export type Request =
  | { kind: "sample"; input: unknown; settings: RunSettings; ids: number[]; relabel?: string }
  | { kind: "stop" }
  | { kind: "finish"; chains: SampledChain[] };

/** `rows` are those made since the last reply. */
export interface Advance extends SampledChain {
  readonly id: number;
  readonly iteration: number;
}

export type Reply =
  | { kind: "advanced"; names: string[]; chains: Advance[] }
  | { kind: "sampled" }
  | { kind: "finished"; fit: Fit }
  | { kind: "failed"; name: string; message: string };
