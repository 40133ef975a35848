/** The saved form of a labeller: one JSON object. */
import type { Layout } from "./design.js";
import type { InfiniteLayout } from "./infinite/design.js";
import type { FeatureSource } from "./text-features.js";

export const FORMAT = "ergodic-labeller";
/** It also pins the order of the weights, of the automaton's entries and of the memoizer's dishes. */
export const VERSION = 1;

export interface Saved {
  readonly description: string;
  readonly warnings: readonly string[];
  readonly features: FeatureSource;
  readonly layout: Layout | InfiniteLayout;
  readonly isMargin: boolean;
  readonly weights: ArrayLike<number>;
  readonly draws: readonly ArrayLike<number>[];
}

export function savedText(saved: Saved): string {
  const plain = (_: string, value: unknown): unknown =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...saved }, plain)}\n`;
}
