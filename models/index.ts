/** Models, their families, and what can be computed for given parameters. */

export { type Case, type Classifier, type ClassifierOptions, trainClassifier } from "./classifier/classifier.js";
export { discrimination } from "./classifier/discrimination.js";
export * as duration from "./durations/index.js";
export type { Family, Observation } from "./families/family.js";
export * as family from "./families/index.js";
export { type HhmmOptions, hhmm } from "./hhmm.js";
export { filter, type GivenParameters, logLikelihood, simulate, smooth, viterbi } from "./hidden/at-parameters.js";
export { type EmByOrderOptions, emByOrder, type OrderFit } from "./hidden/by-order.js";
export { type EmFit, type EmOptions, em, stochasticEm } from "./hidden/em.js";
export type { HiddenModel } from "./hidden/hidden-model.js";
export { type Mle, type MleOptions, mle } from "./hidden/mle/mle.js";
export { type PathPosterior, pathPosterior } from "./hidden/moments.js";
export { type HmmOptions, hmm } from "./hmm.js";
export { type HsmmOptions, hsmm } from "./hsmm.js";
export { type Linear, type LinearOptions, linear } from "./linear/linear.js";
export { type MixtureOptions, mixture } from "./mixture.js";
export { model } from "./model.js";
export * as overfitted from "./overfitted.js";
export { type ModelChoiceOptions, modelChoice } from "./varying/model-choice.js";
export type { VaryingModel } from "./varying/varying-model.js";
