/** Conditional random fields of any order, over tokens or segments, with sparse label patterns (Cuong et al. 2014). */
import { checkKeys } from "../../src/errors.js";
import type { Design } from "../design.js";
import { checkExamples } from "../examples.js";
import { FEATURE_KINDS, type FeatureOption } from "../features.js";
import { GraphDesign } from "../graph-design.js";
import { chooseFeatures, type FeatureSet } from "../text-features.js";
import { type LabellerModel, MODEL_KEYS, type ModelOptions, weightModel } from "../weight-model.js";
import { chainGraph } from "./chain.js";
import { type CrfLayout, crfLayout, LAYOUT_KEYS, type LayoutOptions } from "./layout.js";
import { SegmentDesign } from "./segment-design.js";

export interface CrfOptions<Token> extends ModelOptions<Token>, LayoutOptions {
  /** By default `textFeatures`, and for a segment its length and the tokens at its ends. */
  readonly features?: FeatureOption<Token>;
}

export function crf<Token>(options: CrfOptions<Token>): LabellerModel<Token> {
  checkKeys("crf", options, [...MODEL_KEYS, "features", ...LAYOUT_KEYS]);
  const examples = checkExamples(options.examples);
  const features = chooseFeatures(options, FEATURE_KINDS, (options.maxLength ?? 1) === 1 ? "text" : "segments");
  const layout = crfLayout(examples, features, options);
  const order = layout.patterns[layout.patterns.length - 1].length - 1;
  const title = `${layout.isSegmental ? "semi-Markov " : ""}CRF of order ${order}`;
  return weightModel(title, crfDesign(layout, features), options);
}

export function crfDesign<Token>(layout: CrfLayout, features: FeatureSet<Token>): Design<Token> {
  const isChain = !layout.isSegmental && layout.transition.length === 0 && layout.segment.length === 0;
  return isChain ? new GraphDesign(layout, features, chainGraph(layout)) : new SegmentDesign(layout, features);
}
