/** Reads a saved labeller, trusting nothing in it. */
import { checkKeys, InputError, show } from "../src/errors.js";
import { crfDesign } from "./crf/crf.js";
import { automatonOf, type CrfLayout } from "./crf/layout.js";
import { FEATURE_KINDS, type FeatureOption } from "./features.js";
import { FORMAT, type Saved, VERSION } from "./format.js";
import { GraphDesign } from "./graph-design.js";
import { hierarchyGraph } from "./hierarchy/tree.js";
import { InfiniteDesign } from "./infinite/design.js";
import { infiniteLabeller } from "./infinite/infinite-crf.js";
import { type Estimate, type Labeller, logLinearLabeller } from "./labeller.js";
import { SCHEMES } from "./tags.js";
import {
  BUILT_IN_FEATURES,
  builtInFeatures,
  type FeatureSet,
  type FeatureSource,
  ownFeatures,
  type TextToken,
} from "./text-features.js";

export interface LoadLabellerOptions<Token> {
  /** The functions that it was trained with, unless those were the built-in ones. */
  readonly features?: FeatureOption<Token>;
  /** What messages call the text. */
  readonly name?: string;
}

type Test = (value: unknown) => boolean;
type Require = (part: string, value: unknown, test: Test) => void;

const isText: Test = (value) => typeof value === "string";
const isFlag: Test = (value) => typeof value === "boolean";
const oneOf =
  (choices: readonly unknown[]): Test =>
  (value) =>
    choices.includes(value);
const whole =
  (least: number, below = Infinity): Test =>
  (value) =>
    Number.isSafeInteger(value) && (value as number) >= least && (value as number) < below;
const listOf =
  (test: Test, least = 0, most = Infinity): Test =>
  (value) =>
    Array.isArray(value) && value.length >= least && value.length <= most && value.every((item) => test(item));
const objectOf =
  (tests: Readonly<Record<string, Test>>): Test =>
  (value) =>
    typeof value === "object" &&
    value !== null &&
    Object.entries(tests).every(([key, test]) => test(Reflect.get(value, key)));
const pairsBelow = (slots: number): Test =>
  listOf((pair) => Array.isArray(pair) && isText(pair[0]) && listOf(whole(0, slots))(pair[1]));

export function loadLabeller<Token = TextToken>(
  text: string,
  options: LoadLabellerOptions<Token> = {},
): Labeller<Token> {
  checkKeys("loadLabeller", options, ["features", "name"]);
  const { name = "The text" } = options;
  const saved = parse(text, name);
  const require: Require = (part, value, test) => {
    if (!test(value)) throw new InputError(`${name} is a damaged labeller: its ${part} cannot be ${show(value)}.`);
  };
  require("description", saved.description, isText);
  require("warnings", saved.warnings, listOf(isText));
  require("isMargin", saved.isMargin, isFlag);
  const isOwn = objectOf({
    own: listOf(oneOf(FEATURE_KINDS)),
    columns: (count) => count === undefined || whole(1)(count),
  });
  const isBuiltIn = objectOf({ builtIn: oneOf(BUILT_IN_FEATURES), columns: whole(1) });
  require("features", saved.features, "builtIn" in Object(saved.features) ? isBuiltIn : isOwn);
  checkLayout(saved, require);

  const { layout } = saved;
  const features = featuresFor(saved.features, options.features, name);
  const estimateOf = ({ size }: { readonly size: number }): Estimate => {
    require("weights", saved.weights, listOf(Number.isFinite, size, size));
    require("draws", saved.draws, listOf(listOf(Number.isFinite, size, size)));
    return {
      ...saved,
      weights: Float64Array.from(saved.weights),
      draws: saved.draws.map((draw) => Float64Array.from(draw)),
    };
  };
  if (layout.kind === "infinite") {
    const design = new InfiniteDesign(layout, features);
    return infiniteLabeller(layout, design, estimateOf(design));
  }
  const design =
    layout.kind === "crf" ? crfDesign(layout, features) : new GraphDesign(layout, features, hierarchyGraph(layout));
  return logLinearLabeller<Token>(design, estimateOf(design));
}

function parse(text: string, name: string): Saved {
  if (typeof text !== "string") throw new InputError(`loadLabeller takes the text from save(), but got ${show(text)}.`);
  let value: (Saved & { format?: unknown; version?: unknown }) | null;
  try {
    value = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    throw new InputError(`${name} is not a saved labeller, or is cut short: it is not valid JSON.`);
  }
  if (value?.format !== FORMAT)
    throw new InputError(`${name} is not a saved labeller: its format is not ${show(FORMAT)}.`);
  if (value.version !== VERSION)
    throw new InputError(
      `${name} has the format version ${show(value.version)}, and this release reads ${VERSION}. Update Ergodic.`,
    );
  return value;
}

function checkLayout({ layout }: Saved, require: Require): void {
  require("layout", layout, objectOf({ kind: oneOf(["crf", "hierarchy", "infinite"]) }));
  require("labels", layout.labels, (labels) =>
    listOf(isText, 1)(labels) && new Set(layout.labels).size === layout.labels.length);
  const labels = layout.labels.length;
  require("token features", layout.token, pairsBelow(labels));
  if (layout.kind === "hierarchy") {
    require("separator", layout.separator, (separator) => isText(separator) && separator !== "");
    require("prefixed states", layout.prefixed, listOf(isText));
    require("labels", layout.labels, () =>
      new Set(layout.labels.map((leaf) => leaf.split(layout.separator).length)).size === 1);
    return;
  }
  require("scheme", layout.scheme, oneOf(SCHEMES));
  require("isSegmental", layout.isSegmental, layout.kind === "crf" ? isFlag : oneOf([false]));
  if (layout.kind === "crf") checkCrfLayout(layout, require);
  else checkMemoizer(layout.memoizer, labels, require);
}

function checkMemoizer(data: unknown, labels: number, require: Require): void {
  const discounts = listOf((value) => typeof value === "number" && value > 0 && value < 1, 1);
  const memoizer = objectOf({
    sequences: listOf(listOf(whole(0, labels))),
    order: (order) => order === null || whole(0)(order),
    draws: listOf(objectOf({ discounts, tables: listOf(whole(1)), sizes: listOf(whole(1, 2 ** 31)) }), 1),
    seed: whole(0),
  });
  require("memoizer", data, memoizer);
}

function checkCrfLayout(layout: CrfLayout, require: Require): void {
  const labels = layout.labels.length;
  require("maxLengths", layout.maxLengths, listOf(whole(1, layout.isSegmental ? Infinity : 2), labels, labels));
  require("patterns", layout.patterns, listOf(listOf(whole(0, labels), 1), labels));
  require("segmentOrder", layout.segmentOrder, whole(0));
  const automaton = automatonOf(layout);
  require("transition features", layout.transition, pairsBelow(automaton.entries.length));
  require("segment features", layout.segment, pairsBelow(automaton.countUpTo(layout.segmentOrder + 1)));
}

function featuresFor<Token>(
  source: FeatureSource,
  given: FeatureOption<Token> | undefined,
  name: string,
): FeatureSet<Token> {
  if ("builtIn" in source) {
    if (given === undefined) return builtInFeatures(source.builtIn, source.columns);
    throw new InputError(`${name} holds a labeller with the built-in features, so it takes no others.`);
  }
  const features = ownFeatures(given ?? {}, FEATURE_KINDS, source.columns);
  if (FEATURE_KINDS.every((kind) => source.own.includes(kind) === Boolean(features[kind]))) return features;
  throw new InputError(
    `${name} holds a labeller with features of its own (${source.own.join(", ") || "none"}). Give it the same features.`,
  );
}
