/** Labelling sequences from examples: conditional random fields and their relatives. */
export { type ConllOptions, type ConllSequence, formatConll, parseConll } from "../models/labellers/conll.js";
export { type CrfOptions, crf } from "../models/labellers/crf/crf.js";
export type { Example } from "../models/labellers/examples.js";
export type { FeatureFunctions, Features } from "../models/labellers/features.js";
export { type HhmmOptions, trainHhmm } from "../models/labellers/hierarchy/hhmm.js";
export { type HierarchicalCrfOptions, hierarchicalCrf } from "../models/labellers/hierarchy/hierarchical-crf.js";
export {
  type InfiniteCrfOptions,
  type InfiniteLabeller,
  trainInfiniteCrf,
} from "../models/labellers/infinite/infinite-crf.js";
export type { Labeller } from "../models/labellers/labeller.js";
export { loadLabeller } from "../models/labellers/load.js";
export { type Memoizer, type MemoizerOptions, memoizer } from "../models/labellers/memoizer/memoizer.js";
export { randomisationTest, type Scores, score } from "../models/labellers/scores.js";
export { type SvmOptions, trainSvm } from "../models/labellers/svm.js";
export type { Labelling, Segment } from "../models/labellers/tags.js";
export { textFeatures } from "../models/labellers/text-features.js";
export { labellerFrom, type TrainOptions, train } from "../models/labellers/train.js";
export type { LabellerModel } from "../models/labellers/weight-model.js";
