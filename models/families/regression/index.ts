/**
 * Normal observations whose mean is linear in regressors, in earlier observations, or in both:
 * y_t = intercept + Σ ar[l] y_{t-l} + Σ coefficient[j] x_{t,j} + sd ε_t, with the parameters of the state at t.
 */
import { checkInteger, checkKeys, InputError } from "../../../src/errors.js";
import { arrayOf, range } from "../../../src/numerics/arrays.js";
import { dot } from "../../../src/numerics/matrix.js";
import { rulesInForce } from "../../../src/rules.js";
import { refuseLinear } from "../../linear/linear.js";
import type { Components, Family, Observations } from "../family.js";
import type { VectorMoments } from "../multivariate-normal/observed.js";
import { normalDivergence } from "../normal/index.js";
import { checkNormalOptions, sdOf } from "../normal/priors.js";
import { defaultPriorNotes, isAbsent, RELATIVE_VARIANCE_FLOOR, readNumbers, spreadOf } from "../observations.js";
import { rowOf } from "./coefficients.js";
import { type Design, readDesign, regressorsAt, widthOf } from "./design.js";
import { observeDesign } from "./observed.js";
import {
  type AutoregressionOptions,
  type RegressionOptions,
  type RegressionParameters,
  regressionPriors,
} from "./priors.js";
import { maximiseRegression, noiseOf, regressionConditionals, regressionGradient, squaredGap } from "./updates.js";

type RegressionFamily = Family<RegressionParameters, VectorMoments[]>;
type RegressionComponents = Components<RegressionParameters, VectorMoments[]>;

const X_KEYS = ["regressors", "coefficient", "sharedCoefficient"] as const;
const KEYS = ["x", ...X_KEYS, "intercept", "variance", "sd", "hierarchical", "sharedVariance"];
const MOST_COLUMNS = 100;
const IN_X =
  "The mean is linear already: put the covariates in x or, to name them, write family.normal({ mean: linear(...) }).";
const AS_PRODUCT = "For a slope that changes with a covariate, put the product of the two in x, as one more column.";

export function regression(options: RegressionOptions): RegressionFamily {
  checkKeys("family.regression", options, KEYS);
  return linearFamily("regression", options, 0);
}

/** The intercept switches with the state, so after a switch the series moves to its new level gradually. */
export function autoregression(options: AutoregressionOptions = {}): RegressionFamily {
  checkKeys("family.autoregression", options, ["order", "ar", "sharedAr", ...KEYS]);
  const idle = X_KEYS.find((key) => options[key] !== undefined && options.x === undefined);
  if (idle) throw new InputError(`family.autoregression was given ${idle}, but no x. The prior of the lags is ar.`);
  return linearFamily("autoregression", options, checkInteger("order", options.order ?? 1, 1, MOST_COLUMNS));
}

function linearFamily(family: string, options: AutoregressionOptions, lags: number): RegressionFamily {
  const { x, variance, sd, hierarchical, sharedVariance } = options;
  for (const key of ["intercept", "coefficient", "ar"] as const)
    refuseLinear(`${key} in family.${family}`, options[key], key === "intercept" ? IN_X : AS_PRODUCT);
  checkNormalOptions({ variance, sd, hierarchical, sharedVariance }, `family.${family}`);
  const width =
    x === undefined && lags > 0
      ? 0
      : checkInteger("The number of regressors", widthOf(family, x as [], options.regressors), 1, MOST_COLUMNS);
  const rules = rulesInForce();
  return {
    name: lags > 0 ? `order-${lags} autoregressive` : "regression",
    covariates: x && { name: "x", values: x },
    bind(y, states) {
      if (x && x.length !== y.length)
        throw new InputError(`family.${family} has ${x.length} rows of x for ${y.length} observations.`);
      return bindDesign({ family, lags, width, x }, options, y, states, rules);
    },
  };
}

function bindDesign(
  design: Design,
  options: AutoregressionOptions,
  y: Observations,
  states: number,
  rules: number,
): RegressionComponents {
  const { family, lags } = design;
  const values = readNumbers(family, y);
  const response = spreadOf(values);
  const everywhere = Int32Array.from(range(y.length));
  const regressors = readDesign({ ...design, lags: 0 }, y, everywhere, () => -1)
    .slice(0, -1)
    .map(spreadOf);
  const priors = regressionPriors(family, options, { lags, response, regressors, rules }, states);
  const conditionals = regressionConditionals(priors, response.greatest - response.least);
  const defaultFloor = RELATIVE_VARIANCE_FLOOR * (response.variance || 1);
  const conditioning =
    `The likelihood is conditional on the first ${lags === 1 ? "value" : `${lags} values`} of each sequence` +
    `${response.count < y.length ? ", and on as many after each missing one" : ""}, which it counts as missing.`;

  const componentsOf = (own: Design): RegressionComponents => ({
    fields: priors.fields,
    notes: [...defaultPriorNotes(priors.scaled), ...(lags > 0 ? [conditioning] : [])],
    lags,
    covariates: own.x && { name: "x", values: own.x, replace: (x) => componentsOf({ ...own, x }) },
    observe: (y, positions, previous = (position) => position - 1) =>
      observeDesign(readDesign(own, y, positions, previous), states),
    conditionals,
    gradient: (parameters, moments) => regressionGradient(priors, parameters, moments),
    maximise: (parameters, moments, floor = defaultFloor) => maximiseRegression(priors, parameters, moments, floor),
    simulate(parameters, k, position, random, earlier) {
      const lagged = arrayOf(lags, (index) => earlier?.(index + 1));
      // The model says nothing of the values that start a sequence, so those of the data stand.
      if (lagged.some(isAbsent)) return Number.isFinite(values[position]) ? values[position] : response.mean;
      const mean = dot(rowOf(parameters, k), [1, ...lagged.map(Number), ...regressorsAt(own, position)]);
      return mean + sdOf(noiseOf(parameters), k) * random.normal();
    },
    divergence: (parameters, a, b) =>
      normalDivergence(squaredGap(parameters, a, b), sdOf(noiseOf(parameters), a), sdOf(noiseOf(parameters), b)),
  });
  return componentsOf(design);
}
