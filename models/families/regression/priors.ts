/** The options of the regression families, and the priors and fields that they stand for. */

import { div, square, sub } from "../../../src/autodiff/elementwise.js";
import { dot as tracedDot } from "../../../src/autodiff/linear-algebra.js";
import type { Real } from "../../../src/autodiff/traced.js";
import { normal, normalLogDensity } from "../../../src/distributions/continuous.js";
import type { Distribution, Support } from "../../../src/distributions/distribution.js";
import { checkFinite, InputError, isList } from "../../../src/errors.js";
import { arrayOf, sum } from "../../../src/numerics/arrays.js";
import { dot } from "../../../src/numerics/matrix.js";
import type { Field, ParameterValues, Prior } from "../../parameters/field.js";
import {
  type Domain,
  type ScalarOption,
  scalarField,
  scalarPrior,
  scalarPriors,
  type ValuePrior,
} from "../../parameters/value-prior.js";
import type { Covariates } from "../family.js";
import { type NormalOptions, type NormalPriors, normalPriors } from "../normal/priors.js";
import { priorScale, type Spread } from "../observations.js";

/** One prior for all of them, or an array with a prior for each. */
type SlopesOption = Distribution | readonly Distribution[];

export interface RegressionOptions extends Pick<NormalOptions, "variance" | "sd" | "hierarchical" | "sharedVariance"> {
  /** A number or a row of numbers for each observation, with no column of ones. */
  readonly x: Covariates;
  /** The length of a row of x. It is needed only while x is empty, as at the start of a stream. */
  readonly regressors?: number;
  /** 0 leaves it out. A normal prior is conjugate, here and for the coefficients. */
  readonly intercept?: ScalarOption;
  readonly coefficient?: SlopesOption;
  /** One set of coefficients of x for all states. */
  readonly sharedCoefficient?: boolean;
}

export interface AutoregressionOptions extends Partial<RegressionOptions> {
  /** The number of earlier values that an observation depends on. 1 by default. */
  readonly order?: number;
  /** The prior of their coefficients, normal(0, 1) by default. Stationarity is not imposed. */
  readonly ar?: SlopesOption;
  /** One set of those for all states. */
  readonly sharedAr?: boolean;
}

export type RegressionParameters = {
  intercept: number[];
  /** One row if it is shared, and otherwise one for each state. Absent if there are no lags, or no regressors. */
  ar?: number[][] | number[];
  coefficient?: number[][] | number[];
  sd: number[] | number;
  varianceScale?: number;
};

/** The slopes of one kind. */
export interface Slopes {
  readonly name: "ar" | "coefficient";
  readonly priors: readonly ValuePrior[];
  readonly isShared: boolean;
}

/** Where the lags and the regressors are `at`, the mean of a state is normal(centre, spread) under the prior. */
export interface Anchor {
  readonly at: readonly number[];
  readonly centre: number;
  readonly spread: number;
}

export interface RegressionPriors {
  readonly intercept: readonly ValuePrior[];
  /** Set if the prior of the intercepts depends on the slopes. */
  readonly anchor?: Anchor;
  /** In the order of the columns of the design. */
  readonly slopes: readonly Slopes[];
  /** The residuals, as a normal family whose means are 0. */
  readonly noise: NormalPriors;
  readonly fields: readonly Field[];
  readonly scaled: readonly string[];
}

const REALS: Domain = { lower: -Infinity, upper: Infinity, example: "dist.normal(0, 10)", check: checkFinite };

/** A column is far from 0 if its mean is this many times its range. */
const FAR = 1000;

/** `response` describes y, and `regressors` each column of x. `rules` is the version of the defaults. */
export function regressionPriors(
  family: string,
  options: AutoregressionOptions,
  {
    lags,
    response,
    regressors,
    rules,
  }: { rules: number; lags: number; response: Spread; regressors: readonly Spread[] },
  states: number,
): RegressionPriors {
  const scaled = new Set<string>();
  const scaleFor = (name: string): { centre: number; range: number } => {
    scaled.add(name);
    return priorScale(family, response, `intercept, ${regressors.length > 0 ? "coefficient, " : ""}and variance`);
  };
  // A slope that crosses the whole range of y over the range of its regressor is one standard deviation out.
  const slopeScale = (j: number, name: string): number => {
    const { range } = scaleFor(name);
    if (regressors[j].greatest > regressors[j].least) return range / (regressors[j].greatest - regressors[j].least);
    throw new InputError(
      `Column ${j + 1} of x in family.${family} does not vary. The intercept is there already, so leave such a ` +
        "column out, or give priors for intercept and coefficient.",
    );
  };
  // The intercept is the mean where everything else is 0, which may lie far from the data.
  const defaultIntercept = (): Distribution => {
    const { centre, range } = scaleFor("intercept");
    const reaches = regressors.map(({ mean }, j) => mean * slopeScale(j, "intercept"));
    return normal(centre, Math.hypot(range, Math.sqrt(lags) * centre, ...reaches));
  };

  // Further out, a prior that wide would put the mean of an empty state so far from the data that it could never fill.
  const columns = [...arrayOf(lags, () => response), ...regressors];
  const isFar = columns.some(
    ({ mean, least, greatest }) => greatest > least && Math.abs(mean) > FAR * (greatest - least),
  );
  const scale = options.intercept === undefined && isFar && rules > 1 ? scaleFor("intercept") : undefined;
  const anchor = scale && { at: columns.map(({ mean }) => mean), centre: scale.centre, spread: scale.range };

  const intercept = anchor
    ? arrayOf(states, () => anchoredPrior(anchor))
    : scalarPriors("intercept", options.intercept ?? defaultIntercept(), states, REALS);
  const coefficient = options.coefficient ?? regressors.map((_, j) => normal(0, slopeScale(j, "coefficient")));
  const slopes = [
    slopesOf("ar", options.ar ?? normal(0, 1), lags, options.sharedAr),
    slopesOf("coefficient", coefficient, regressors.length, options.sharedCoefficient),
  ].filter(({ priors }) => priors.length > 0);
  const { variance, sd, hierarchical, sharedVariance } = options;
  if (variance === undefined && sd === undefined && !hierarchical?.scale) scaleFor("variance");
  const noise = normalPriors({ mean: 0, variance, sd, hierarchical, sharedVariance }, response, states);
  const fields = [
    scalarField("intercept", intercept, REALS),
    ...slopes.map((own) => slopesField(own, states)),
    ...noise.fields.filter(({ name }) => name !== "mean"),
  ];
  return { intercept, anchor, slopes, noise, fields, scaled: [...scaled] };
}

function anchoredPrior({ at, centre, spread }: Anchor): ValuePrior {
  const given = (parameters: ParameterValues, state: number): number =>
    centre - dot(at, slopesAt(parameters as RegressionParameters, state));
  const text = `${normal(centre, spread)} for the mean at the centre of the data`;
  return {
    support: normal(0, 1).support,
    text,
    signature: text,
    logDensity: (intercept, parameters, state) => normalLogDensity(intercept, given(parameters, state), spread),
    traced(intercept, parameters, state) {
      const gap = sub(intercept, sub(centre, tracedDot(at, slopesAt(parameters as RegressionParameters, state))));
      return sub(normalLogDensity(0, 0, spread), div(square(gap), 2 * spread ** 2));
    },
    draw: (random, parameters, state) => given(parameters, state) + spread * random.normal(),
  };
}

/** The slopes of a state, in the order of the design. */
export function slopesAt({ ar, coefficient }: RegressionParameters, state: number): number[] {
  const own = (slopes: number[][] | number[] = []): number[] =>
    Array.isArray(slopes[0]) ? (slopes as number[][])[state] : (slopes as number[]);
  return [...own(ar), ...own(coefficient)];
}

function slopesOf(name: Slopes["name"], given: SlopesOption, count: number, isShared = false): Slopes {
  const options: unknown[] = isList(given) ? Array.from(given) : arrayOf(count, () => given);
  if (options.length !== count)
    throw new InputError(`${name} has ${options.length} priors, but each state has ${count} such coefficient(s).`);
  if (options.some((option) => typeof option === "number"))
    throw new InputError(`${name} takes priors, such as ${REALS.example}. Subtract a term that is known from y.`);
  return { name, priors: options.map((option) => scalarPrior(name, option, REALS)), isShared };
}

function slopesField({ name, priors, isShared }: Slopes, states: number): Field {
  const texts = priors.map(({ text }) => text);
  const row: Prior<number[]> = {
    support: { kind: "array", items: priors.map(({ support }) => support as Support) },
    text: new Set(texts).size === 1 ? texts[0] : `[${texts.join(", ")}]`,
    signature: priors.map(({ signature }) => signature).join(),
    logDensity: (values, ...rest) => sum(priors.map((prior, j) => prior.logDensity(values[j], ...rest))),
    traced: (values, ...rest) => priors.map((prior, j) => prior.traced?.((values as Real[])[j], ...rest) ?? 0),
    draw: (...setting) => priors.map((prior) => prior.draw(...setting)),
  };
  return {
    name,
    key: name,
    shape: isShared ? [priors.length] : [states, priors.length],
    stateAxes: isShared ? 0 : 1,
    prior: isShared ? row : arrayOf(states, () => row),
    domain: REALS,
    check(value) {
      for (const entry of (value as number[][]).flat()) checkFinite(name, entry);
    },
  };
}
