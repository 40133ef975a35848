/** The hierarchical CRF: weights for entering, moving and ending at each level, and for features at the leaves. */
import { counted } from "../../src/data/reading.js";
import { checkKeys } from "../../src/errors.js";
import { checkExamples } from "../examples.js";
import type { TokenFeatures } from "../features.js";
import { GraphDesign } from "../graph-design.js";
import { chooseFeatures } from "../text-features.js";
import { type LabellerModel, MODEL_KEYS, type ModelOptions, weightModel } from "../weight-model.js";
import { hierarchyLayout, type LevelOptions } from "./levels.js";
import { hierarchyGraph } from "./tree.js";

export interface HierarchicalCrfOptions<Token> extends ModelOptions<Token>, LevelOptions {
  /** `textFeatures` by default. */
  readonly features?: TokenFeatures<Token>;
}

export function hierarchicalCrf<Token>(options: HierarchicalCrfOptions<Token>): LabellerModel<Token> {
  checkKeys("hierarchicalCrf", options, [...MODEL_KEYS, "features", "labels", "separator", "pairs"]);
  const examples = checkExamples(options.examples);
  const features = chooseFeatures(options, ["token"]);
  const layout = hierarchyLayout(examples, features.token, options);
  const title = `hierarchical CRF with ${counted(layout.labels[0].split(layout.separator).length, "level")}`;
  return weightModel(title, new GraphDesign(layout, features, hierarchyGraph(layout)), options);
}
