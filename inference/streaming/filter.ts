/** What a streaming filter offers. */
import type { Observation } from "../../models/families/family.js";
import type { Draws } from "../../src/draws.js";
import type { Saved } from "./saved.js";

export interface StreamUpdate {
  /** log p(y_t | the observations before it). */
  readonly logPredictive: number;
  /** Of the weights, after this observation and before any resampling. */
  readonly effectiveSize: number;
  readonly resampled: boolean;
}

/** The covariates of one observation. */
export interface StreamCovariates {
  readonly x?: number | ArrayLike<number>;
  readonly trials?: number;
}

export interface StreamingFilter {
  /** The number of observations so far. */
  readonly length: number;
  /** log p(all the observations so far). */
  readonly logEvidence: number;
  /** Observations that left too few particles. */
  readonly warnings: readonly string[];
  /** Takes in the next observation. If it is refused, the filter stays as it was. */
  observe(value: Observation, covariates?: StreamCovariates): StreamUpdate;
  /** result[k] = P(the state is k + 1, `ahead` steps after the last observation | the observations so far). */
  states(ahead?: number): number[];
  /** result[m - 1] = P(m states have been visited so far | the observations so far). It needs `appearance`. */
  visited(): number[];
  /** Equally weighted draws of the parameters, as one chain; with `visited`, given that so many states were seen. */
  draws(options?: { readonly visited?: number }): Draws;
  /** Plain data for `JSON.stringify` and `restoreFilter`. */
  save(): Saved;
}
