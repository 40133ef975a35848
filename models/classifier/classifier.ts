/**
 * The sequence classifier behind the credit scorer of Petropoulos (2015): a hidden-state model for each class and
 * feature, whose log-likelihood ratios are weighted into one score.
 */
import { checkInteger, checkKeys, InputError, isList, show } from "../../src/errors.js";
import { argMax } from "../../src/numerics/arrays.js";
import { logLogistic } from "../../src/numerics/log-space.js";
import { dot } from "../../src/numerics/matrix.js";
import type { Observation, Observations } from "../families/family.js";
import { readParameters, structureOf, type WithStructure } from "../hidden/at-parameters.js";
import { onData } from "../hidden/data.js";
import { type EmOptions, em } from "../hidden/em.js";
import { fitWeights, type Grade, gradesOf } from "./calibration.js";
import { type Discrimination, discrimination } from "./discrimination.js";

/** A series for each feature. */
export type Series = Readonly<Record<string, Observations>>;

export interface Case {
  readonly series: Series;
  /** True for the class that a high score points to, such as default. */
  readonly label: boolean;
}

export interface ClassifierOptions {
  /** The cases that the models are fitted to. */
  readonly training: readonly Case[];
  /** Other cases, which set the weights and the grades. */
  readonly validation: readonly Case[];
  /** The model of one class's series of one feature. Of several, the one with the lowest BIC is kept. */
  model(data: { y: Observation[]; sequence: number[] }, feature: string): WithStructure | readonly WithStructure[];
  /** 9 by default. */
  readonly grades?: number;
  readonly em?: Omit<EmOptions, "start" | "weights">;
}

export interface Classification {
  /** For each feature, log p(series | true) − log p(series | false). */
  readonly logRatios: Readonly<Record<string, number>>;
  /** The log odds that the label is true, at the share of such cases in the validation set. */
  readonly score: number;
  readonly probability: number;
  /** From 1, the lowest probability. */
  readonly grade: number;
}

export interface Classifier {
  readonly weights: Readonly<Record<string, number>>;
  readonly grades: readonly Grade[];
  readonly warnings: readonly string[];
  classify(series: Series): Classification;
  evaluate(cases: readonly Case[]): Discrimination;
}

/** EM may give a class no chance at all of some series, and one feature must not then decide everything. */
const LARGEST_LOG_RATIO = 50;

export function trainClassifier(options: ClassifierOptions): Classifier {
  checkKeys("trainClassifier", options, ["training", "validation", "model", "grades", "em"]);
  const [training, validation] = [
    checkCases("training", options.training),
    checkCases("validation", options.validation),
  ];
  if (typeof options.model !== "function")
    throw new InputError(`model in trainClassifier must be a function, but is ${show(options.model)}.`);
  const [features, warnings] = [Object.keys(training[0].series), [] as string[]];

  const densities = features.map((feature) =>
    [false, true].map((label) => {
      const own = training
        .filter((item) => item.label === label)
        .map(({ series }) => Array.from(seriesOf(series, feature)));
      const data = {
        y: own.flat(1) as Observation[],
        sequence: own.flatMap((values, index) => values.map(() => index)),
      };
      const candidates = [options.model(data, feature)].flat();
      const fits = candidates.map((model) => em(model, options.em));
      const best = argMax(fits.map(({ bic }) => -bic));
      warnings.push(...fits[best].warnings.map((warning) => `${feature}, class ${label}: ${warning}`));
      const structure = structureOf("trainClassifier", candidates[best]);
      const parameters = readParameters(structure, fits[best].parameters);
      return (y: Observations): number => onData("classify", structure, { y }).forward(parameters).logLikelihood;
    }),
  );
  const ratiosOf = (series: Series): number[] =>
    features.map((feature, index) => {
      const [against, towards] = densities[index].map((density) => density(seriesOf(series, feature)));
      return Math.max(-LARGEST_LOG_RATIO, Math.min(LARGEST_LOG_RATIO, towards - against || 0));
    });

  const [ratios, labels] = [validation.map(({ series }) => ratiosOf(series)), validation.map(({ label }) => label)];
  const weights = fitWeights(ratios, labels);
  const scoreOf = (own: readonly number[]): number => dot([1, ...own], weights);
  const chanceOf = (own: readonly number[]): number => Math.exp(logLogistic(scoreOf(own)));
  const grades = gradesOf(ratios.map(chanceOf), labels, checkInteger("grades", options.grades ?? 9, 1));
  const byFeature = (values: readonly number[]): Record<string, number> =>
    Object.fromEntries(features.map((feature, index) => [feature, values[index]]));

  return {
    weights: byFeature(weights.slice(1)),
    grades,
    warnings,
    classify(series) {
      const own = ratiosOf(series);
      const probability = chanceOf(own);
      return {
        logRatios: byFeature(own),
        score: scoreOf(own),
        probability,
        grade: 1 + grades.findIndex(({ upTo }) => probability <= upTo),
      };
    },
    evaluate: (cases) =>
      discrimination(
        checkCases("The argument of evaluate", cases).map(({ series }) => scoreOf(ratiosOf(series))),
        cases.map(({ label }) => label),
      ),
  };
}

function checkCases(name: string, cases: readonly Case[]): readonly Case[] {
  if (
    !Array.isArray(cases) ||
    cases.some((item) => typeof item?.label !== "boolean" || typeof item.series !== "object")
  )
    throw new InputError(`${name} must be an array of { series, label }, with each label true or false.`);
  if (new Set(cases.map(({ label }) => label)).size < 2) throw new InputError(`${name} needs cases of both classes.`);
  return cases;
}

function seriesOf(series: Series, feature: string): Observations {
  const values = series?.[feature];
  if (isList(values) || typeof values === "string") return values;
  throw new InputError(
    `Every case needs a series for ${show(feature)}, but one has ${show(values)}. An empty array says nothing.`,
  );
}
