/** The options of the normal family, and the priors that they stand for. */

import { add, div, log, mul, square } from "../../../src/autodiff/elementwise.js";
import { termsOf } from "../../../src/autodiff/observe.js";
import { gamma, inverseGamma, normal, normalLogDensity } from "../../../src/distributions/continuous.js";
import { type Distribution, describeParameter } from "../../../src/distributions/distribution.js";
import * as dist from "../../../src/distributions/index.js";
import { checkFinite, checkKeys, checkPositive, InputError, isList } from "../../../src/errors.js";
import { arrayOf } from "../../../src/numerics/arrays.js";
import type { Field, ParameterValues } from "../../parameters/field.js";
import {
  type Density,
  type Domain,
  distributionPrior,
  fixedPrior,
  parametersIf,
  type ScalarOption,
  scalarField,
  scalarPrior,
  scalarPriors,
  type ValuePrior,
} from "../../parameters/value-prior.js";
import { priorScale, type Spread } from "../observations.js";

export interface NormalOptions {
  /** By default normal(midrange, range). A normal prior is conjugate. */
  readonly mean?: ScalarOption;
  /** In place of `mean`, the fully conjugate prior mean ~ normal(centre, sd / √weight). `true` takes the defaults. */
  readonly conjugate?: boolean | { readonly centre?: number; readonly weight?: number };
  /** An inverse gamma prior is conjugate. */
  readonly variance?: ScalarOption;
  /** In place of `variance`. */
  readonly sd?: ScalarOption;
  /** In place of `variance`, and the default: variance ~ inverseGamma(shape, varianceScale), varianceScale ~ scale. */
  readonly hierarchical?: { readonly shape?: number; readonly scale?: Distribution };
  /** One variance for all states. */
  readonly sharedVariance?: boolean;
}

export type NormalParameters = {
  mean: number[];
  /** One number if the variance is shared. */
  sd: number[] | number;
  /** Only under the hierarchical prior. */
  varianceScale?: number;
};

/** The prior of a standard deviation, whichever scale it was given on. */
export interface SdPrior extends ValuePrior {
  /** The shape and scale of the variance's prior, if that is an inverse gamma. */
  inverseGamma?(parameters: NormalParameters): readonly number[];
}

export interface NormalPriors {
  readonly mean: readonly ValuePrior[];
  /** One for each state, or a single one that they share. */
  readonly sd: readonly SdPrior[];
  readonly conjugate?: { readonly centre: number; readonly weight: number };
  readonly hierarchy?: { readonly shape: number; readonly scale: ValuePrior };
  readonly fields: readonly Field[];
  /** The parameters whose priors were scaled to the data. */
  readonly scaled: readonly string[];
}

const MEANS: Domain = { lower: -Infinity, upper: Infinity, example: "dist.normal(0, 10)", check: checkFinite };
const VARIANCES: Domain = { lower: 0, upper: Infinity, example: "dist.inverseGamma(2, 1)", check: checkPositive };
const SCALES: Domain = { ...VARIANCES, example: "dist.halfNormal(2)" };

export function sdOf({ sd }: NormalParameters, state: number): number {
  return typeof sd === "number" ? sd : sd[state];
}

export function checkNormalOptions(options: NormalOptions, owner = "family.normal"): void {
  checkKeys(owner, options, ["mean", "conjugate", "variance", "sd", "hierarchical", "sharedVariance"]);
  for (const rivals of [
    ["mean", "conjugate"],
    ["variance", "sd", "hierarchical"],
  ] as const) {
    const given = rivals.filter((key) => options[key] !== undefined && options[key] !== false);
    if (given.length > 1) throw new InputError(`${owner} takes only one of ${given.join(" and ")}.`);
  }
  if (options.conjugate && options.conjugate !== true) checkKeys("conjugate", options.conjugate, ["centre", "weight"]);
  if (options.hierarchical !== undefined) checkKeys("hierarchical", options.hierarchical, ["shape", "scale"]);
  if (options.sharedVariance && isList(options.variance ?? options.sd))
    throw new InputError(`With sharedVariance, ${owner} takes one prior for the variance, not one for each state.`);
}

/** The defaults are those of Richardson and Green (1997). */
export function normalPriors(options: NormalOptions, spread: Spread, states: number): NormalPriors {
  const scaled: string[] = [];
  const scaleFor = (name: string): { centre: number; range: number } => {
    scaled.push(name);
    return priorScale(
      "normal",
      spread,
      "mean and variance, as in { mean: dist.normal(0, 10), variance: dist.inverseGamma(2, 1) }",
    );
  };

  const given = options.conjugate === true ? {} : options.conjugate;
  const conjugate = given
    ? {
        centre: checkFinite("The centre of conjugate", given.centre ?? scaleFor("mean").centre),
        weight: checkPositive("The weight of conjugate", given.weight ?? 0.01),
      }
    : undefined;
  const defaultMean = ({ centre, range }: { centre: number; range: number }): Distribution => normal(centre, range);
  const mean = conjugate
    ? arrayOf(states, () => conjugateMeanPrior(conjugate.centre, conjugate.weight))
    : scalarPriors("mean", options.mean ?? defaultMean(scaleFor("mean")), states, MEANS);

  const groups = options.sharedVariance ? 1 : states;
  let hierarchy: NormalPriors["hierarchy"];
  let sd: SdPrior[];
  if (options.sd !== undefined) sd = scalarPriors("sd", options.sd, groups, SCALES);
  else if (options.variance !== undefined)
    sd = scalarPriors("variance", options.variance, groups, VARIANCES).map(onSdScale);
  else {
    const shape = checkPositive("The shape of hierarchical", options.hierarchical?.shape ?? 2);
    const scale = options.hierarchical?.scale ?? gamma(0.2, 20 / shape / scaleFor("variance").range ** 2);
    hierarchy = { shape, scale: scalarPrior("The scale of hierarchical", scale, SCALES) };
    sd = arrayOf(groups, () => hierarchicalSdPrior(shape));
  }

  const fields = [scalarField("mean", mean, MEANS), scalarField("sd", options.sharedVariance ? sd[0] : sd, SCALES)];
  if (hierarchy) fields.push({ ...scalarField("varianceScale", hierarchy.scale, SCALES), isHyperparameter: true });
  return { mean, sd, conjugate, hierarchy, fields, scaled };
}

function conjugateMeanPrior(centre: number, weight: number): ValuePrior & Pick<NormalPriors, "conjugate"> {
  const spread = (parameters: ParameterValues, state: number): number =>
    sdOf(parameters as NormalParameters, state) / Math.sqrt(weight);
  const text = `normal(${describeParameter(centre)}, sd / sqrt(${describeParameter(weight)}))`;
  return {
    conjugate: { centre, weight },
    support: normal(0, 1).support,
    text,
    signature: text,
    logDensity: (mean, parameters, state) => normalLogDensity(mean, centre, spread(parameters, state)),
    traced(mean, { sd }, state) {
      const own = (isList(sd) ? sd[state] : sd) as number;
      return termsOf(mean, dist.normal(centre, div(own, Math.sqrt(weight))));
    },
    draw: (random, parameters, state) => centre + spread(parameters, state) * random.normal(),
  };
}

/** The law of √variance. */
function squareRootOf(variance: Density<number>): Density<number> {
  const { lower, upper } = variance.support as { lower: number; upper: number };
  return {
    support: { kind: "real", lower: Math.sqrt(lower), upper: Math.sqrt(upper) },
    logDensity: (sd) => (sd > 0 ? variance.logDensity(sd * sd) + Math.log(2 * sd) : -Infinity),
    sample: (random) => Math.sqrt(variance.sample(random)),
  };
}

function onSdScale(variance: ValuePrior): SdPrior {
  if (!variance.distribution) return fixedPrior(Math.sqrt(variance.fixed as number));
  const conjugate = parametersIf("inverseGamma", variance);
  return {
    ...distributionPrior(squareRootOf(variance.distribution)),
    traced: (sd, ...rest) => add(variance.traced?.(square(sd), ...rest) ?? 0, log(mul(2, sd))),
    text: `variance ~ ${variance.text}`,
    signature: variance.signature,
    inverseGamma: conjugate && (() => conjugate),
  };
}

function hierarchicalSdPrior(shape: number): SdPrior {
  const given = ({ varianceScale }: ParameterValues): Density<number> =>
    squareRootOf(inverseGamma(shape, varianceScale as number));
  const text = `variance ~ inverseGamma(${describeParameter(shape)}, varianceScale)`;
  return {
    support: gamma(1, 1).support,
    text,
    signature: text,
    logDensity: (sd, parameters) => given(parameters).logDensity(sd),
    traced: (sd, { varianceScale }) =>
      add(termsOf(square(sd), dist.inverseGamma(shape, varianceScale as number)), log(mul(2, sd))),
    draw: (random, parameters) => given(parameters).sample(random),
    inverseGamma: ({ varianceScale }) => [shape, varianceScale as number],
  };
}
