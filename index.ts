/** What most users need. The rest is under ergodic/samplers, diagnostics, evidence, models, report and node. */

export { compare, evidence } from "./evidence/index.js";
export type { Check, CheckSamplerOptions } from "./inference/check/check.js";
export { type Mode, type ModeOptions, posteriorMode } from "./inference/mode.js";
export type { SampleOptions } from "./inference/sample.js";
export type { StreamingFilter } from "./inference/streaming/filter.js";
export type { StreamOptions } from "./inference/streaming/options.js";
export { restoreFilter, streamingFilter } from "./inference/streaming/streaming-filter.js";
export type { PriorsOf } from "./models/families/custom.js";
export type { NewData } from "./models/hidden/data.js";
export { type Mle, type MleOptions, mle } from "./models/hidden/mle/mle.js";
export {
  duration,
  em,
  family,
  hhmm,
  hmm,
  hsmm,
  linear,
  mixture,
  model,
  modelChoice,
  overfitted,
} from "./models/index.js";
export { type ChangePoints, changePoints } from "./posterior/change-points.js";
export { type DurationPosterior, durationLaws } from "./posterior/duration-laws.js";
export {
  type CheckOptions,
  type PredictiveCheck,
  posteriorPredictive,
  priorPredictive,
} from "./posterior/prediction/checks.js";
export { type Decoded, decode } from "./posterior/prediction/decode.js";
export { type FittedDensity, fittedDensity } from "./posterior/prediction/fitted-density.js";
export {
  type ColumnsForecast,
  type Forecast,
  type ForecastOptions,
  forecast,
} from "./posterior/prediction/forecast.js";
export { type Imputation, impute } from "./posterior/prediction/impute.js";
export { type Score, score } from "./posterior/prediction/score.js";
export { type StateProbabilities, stateProbabilities } from "./posterior/state-probabilities.js";
export { type StateSegment, stateSegments } from "./posterior/state-segments.js";
export { check } from "./report/check.js";
export { sample } from "./report/sample.js";
export { summary } from "./report/summary.js";
export { tableOf } from "./src/data/in-memory.js";
export { parseTable, type ReadOptions } from "./src/data/parse-table.js";
export type { Distribution } from "./src/distributions/distribution.js";
export * as dist from "./src/distributions/index.js";
export type { Draws, Fit } from "./src/draws.js";
export { iterate, type Progress } from "./src/driver.js";
export { InputError } from "./src/errors.js";
export type { Kernel, StepContext } from "./src/kernel.js";
export type { Model } from "./src/model.js";
export { createRandom, type Random } from "./src/random.js";
export type { DataTable, Table } from "./src/table.js";
