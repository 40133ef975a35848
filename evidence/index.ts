/** Which model? The evidence of one, Bayes factors between several, and how well each predicts. */
export { type CompareOptions, type Comparison, compare } from "./compare.js";
export { type Criterion, type Loo, type LooOptions, loo, waic } from "./criteria/criteria.js";
export type { Evidence } from "./estimator.js";
export { type EvidenceOptions, evidence } from "./evidence.js";
export { type LadderOptions, type ModelLadder, modelLadder } from "./model-ladder.js";
