/**
 * The families that have sufficient statistics, as users reach them. A parameter that is `linear(...)` takes those
 * statistics away, so most are then given by their distribution, as `family.custom` is.
 */
import { sqrt } from "../../src/autodiff/elementwise.js";
import * as dist from "../../src/distributions/index.js";
import { InputError, isList } from "../../src/errors.js";
import { isLinear, type Linear, linearCovariates } from "../linear/linear.js";
import { keyed } from "../parameters/covariates.js";
import type { ParameterValues } from "../parameters/field.js";
import { type BinomialOptions, binomial as plainBinomial, trialsAt } from "./binomial.js";
import { categorical as plainCategorical } from "./categorical.js";
import { categoricalLogit } from "./categorical-logit.js";
import { custom, type PriorsOf } from "./custom.js";
import type { Family } from "./family.js";
import { multivariateNormal as plainMultivariateNormal } from "./multivariate-normal/index.js";
import { linearMean } from "./multivariate-normal/linear-mean.js";
import { normal as plainNormal } from "./normal/index.js";
import { checkNormalOptions, type NormalOptions, normalPriors } from "./normal/priors.js";
import { defaultPriorNotes, priorScale, readNumbers, spreadOf } from "./observations.js";
import { bindDefinition } from "./parametric/bind.js";
import { termUnder } from "./parametric/links.js";
import { fieldTerm, type Term } from "./parametric/term.js";
import { poisson as plainPoisson } from "./poisson.js";
import { autoregression as plainAutoregression, regression as plainRegression } from "./regression/index.js";
import { linearSpread } from "./regression/linear-spread.js";
import { studentT as plainStudentT } from "./student-t/index.js";

/** The same options, where those named may also be linear. */
type Widened<Options, Name extends keyof Options> = Omit<Options, Name> & {
  readonly [Key in Name]?: Options[Key] | Linear;
};

type Factory = (options: never) => Family;
type OptionsOf<Plain extends Factory> = NonNullable<Parameters<Plain>[0]>;

/** The plain signature is both first, for calls, and last, for `ReturnType` and `Parameters`. */
export type OrLinear<Plain extends Factory, Name extends keyof OptionsOf<Plain>> = Plain & {
  (options: Widened<OptionsOf<Plain>, Name>): Family<ParameterValues>;
  (...options: Parameters<Plain>): ReturnType<Plain>;
};

function orLinear<Plain extends Factory, Name extends keyof OptionsOf<Plain>>(
  plain: Plain,
  names: readonly Name[],
  general: (options: never) => Family,
): OrLinear<Plain, Name> {
  const factory = (options?: OptionsOf<Plain>): Family =>
    (names.some((name) => isLinear(options?.[name])) ? general : plain)(options as never);
  return factory as unknown as OrLinear<Plain, Name>;
}

/** Counts, with a `rate` for each state. */
export const poisson = orLinear(plainPoisson, ["rate"], (options: PriorsOf<"rate">) =>
  custom({
    name: "poisson",
    prior: options,
    defaults: ({ mean }) => ({ rate: dist.logNormal(Math.log(mean), 2) }),
    distribution: ({ rate }) => dist.poisson(rate),
  }),
);

/** Real numbers with heavy tails, with a `location`, a `scale` and `degrees` of freedom for each state. */
export const studentT = orLinear(
  plainStudentT,
  ["location", "scale", "degrees"],
  (options: PriorsOf<"location" | "scale" | "degrees">) =>
    custom({
      name: "studentT",
      prior: options,
      defaults: ({ least, greatest, sd }) => ({
        location: dist.normal((least + greatest) / 2, greatest - least),
        scale: dist.logNormal(Math.log(sd / 2), 1),
        degrees: isLinear(options.degrees) ? dist.logNormal(2.5, 1) : dist.gamma(2, 0.1),
      }),
      distribution: ({ location, scale, degrees }) => dist.studentT(degrees, location, scale),
    }),
);

/** Symbols, with a row of probabilities for each state. */
export const categorical = orLinear(plainCategorical, ["probability"], categoricalLogit);

/** Vectors, with a `mean` and a `covariance` for each state. */
export const multivariateNormal = orLinear(plainMultivariateNormal, ["mean"], linearMean);

/** Real numbers about a line in `x`, with an `intercept`, a `coefficient` for each regressor and an `sd` for each state. */
export const regression = orLinear(plainRegression, ["sd", "variance"], (options) =>
  linearSpread("regression", plainRegression, options),
);

/** The same with earlier observations as regressors, whose coefficients are `ar`. */
export const autoregression = orLinear(plainAutoregression, ["sd", "variance"], (options) =>
  linearSpread("autoregression", plainAutoregression, options),
);

/** Successes out of a known number of `trials`, with a `probability` for each state. */
export const binomial = orLinear(
  plainBinomial,
  ["probability"],
  (options: Widened<BinomialOptions, "probability">): Family => {
    const { trials, probability, ...rest } = options;
    const plain = plainBinomial({ ...rest, trials });
    const covariates = { ...(isList(trials) && { trials }), ...linearCovariates({ probability }) };
    const count: Term = {
      name: "trials",
      fields: [],
      inputCount: 0,
      dataCount: Number(isList(trials)),
      inputs: () => [],
      read: (given, positions) =>
        isList(trials) ? [Float64Array.from(positions, (at) => trialsAt(given.trials as number[], at))] : [],
      value: (_, [own = trials]) => own,
      partials: () => ({}),
    };
    return {
      name: plain.name,
      covariates: keyed(covariates),
      bind(y, states) {
        plain.bind(y, states).observe(
          y,
          new Int32Array(y.length).map((_, row) => row),
        );
        const term = termUnder("probability", probability as Linear, dist.beta(1, 1), { length: y.length, states });
        const distribution = (values: Record<string, number>) => dist.binomial(values.trials, values.probability);
        return bindDefinition(
          { name: "binomial", terms: [term, count], fields: term.fields, covariates, notes: [], distribution },
          y,
          states,
        );
      },
    };
  },
);

/** Real numbers, with a `mean` and an `sd` for each state. */
export const normal = orLinear(
  plainNormal,
  ["mean", "sd", "variance"],
  (options: Widened<NormalOptions, "mean" | "sd" | "variance">): Family => {
    checkNormalOptions(options as NormalOptions);
    const spreadName = options.variance === undefined ? "sd" : "variance";
    const [mean, spread] = [options.mean, options[spreadName]].map((option) => (isLinear(option) ? option : undefined));
    if (spread && (options.conjugate || options.sharedVariance))
      throw new InputError(`With a linear ${spreadName}, family.normal takes neither conjugate nor sharedVariance.`);
    const covariates = linearCovariates(options);
    return {
      name: "normal",
      covariates: keyed(covariates),
      bind(y, states) {
        const [data, size] = [spreadOf(readNumbers("normal", y)), { length: y.length, states }];
        // A linear parameter stands here as a fixed one, which is then left out.
        const priors = normalPriors(
          { ...options, ...(mean && { mean: 0 }), ...(spread && { [spreadName]: 1 }) } as NormalOptions,
          data,
          states,
        );
        const scaled = Object.entries({ mean, [spreadName]: spread }).filter(
          ([, own]) => own && (own.linear.intercept ?? own.linear.coefficient) === undefined,
        );
        const { centre, range } =
          scaled.length > 0 || data.variance > 0
            ? priorScale("normal", data, "intercept and coefficient in linear")
            : { centre: 0, range: 1 };
        const [meanField, sdField, ...hyperparameters] = priors.fields;
        const power = spreadName === "sd" ? 1 : 2;
        const usual = dist.logNormal(power * Math.log(Math.sqrt(data.variance || 1) / 2), power * 1.5);
        const terms = [
          mean ? termUnder("mean", mean, dist.normal(centre, range), size) : fieldTerm(meanField),
          spread ? termUnder(spreadName, spread, usual, size) : fieldTerm(sdField),
        ];
        const definition = {
          name: "normal",
          terms,
          fields: [...terms.flatMap(({ fields }) => fields), ...hyperparameters],
          covariates,
          notes: defaultPriorNotes([...scaled.map(([name]) => name), ...priors.scaled]),
          distribution: (values: Record<string, number>) =>
            dist.normal(values.mean, values.sd ?? sqrt(values.variance)),
        };
        return bindDefinition(definition, y, states);
      },
    };
  },
);
