/** Labelling sequences from examples: conditional random fields and their relatives. */
export { type ConllOptions, type ConllSequence, formatConll, parseConll } from "./conll.js";
export { type CrfOptions, crf } from "./crf/crf.js";
export type { Example } from "./examples.js";
export type { FeatureFunctions, Features } from "./features.js";
export { type HhmmOptions, trainHhmm } from "./hierarchy/hhmm.js";
export { type HierarchicalCrfOptions, hierarchicalCrf } from "./hierarchy/hierarchical-crf.js";
export {
  type InfiniteCrfOptions,
  type InfiniteLabeller,
  trainInfiniteCrf,
} from "./infinite/infinite-crf.js";
export type { Labeller } from "./labeller.js";
export { loadLabeller } from "./load.js";
export { type Memoizer, type MemoizerOptions, memoizer } from "./memoizer/memoizer.js";
export { randomisationTest, type Scores, score } from "./scores.js";
export { type SvmOptions, trainSvm } from "./svm.js";
export type { Labelling, Segment } from "./tags.js";
export { textFeatures } from "./text-features.js";
export { labellerFrom, type TrainOptions, train } from "./train.js";
export type { LabellerModel } from "./weight-model.js";
