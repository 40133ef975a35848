/**
 * A regression whose sd or variance is `linear(...)`. Given that, it is one of unit variance whose rows are weighted by
 * their precisions, so the coefficients keep their conjugate updates.
 */
import { logNormal } from "../../../src/distributions/continuous.js";
import { InputError } from "../../../src/errors.js";
import { arrayOf, range, sum } from "../../../src/numerics/arrays.js";
import { isLinear, type Linear, linearCovariates } from "../../linear/linear.js";
import type { Conditional } from "../../parameters/conditional.js";
import { covariatesOf, keyed, type NamedCovariates, replaceable, withCovariates } from "../../parameters/covariates.js";
import type { ParameterValues } from "../../parameters/field.js";
import { numericalUpdates } from "../../parameters/numerical.js";
import type { Components, Covariates, Family } from "../family.js";
import { checkNormalOptions, type NormalOptions } from "../normal/priors.js";
import { defaultPriorNotes, RELATIVE_VARIANCE_FLOOR, readNumbers, spreadOf } from "../observations.js";
import { termUnder } from "../parametric/links.js";
import { readDesign, widthOf } from "./design.js";
import type { AutoregressionOptions } from "./priors.js";
import { type Residuals, SpreadRows, type WeightedRows } from "./spread-rows.js";

type Bound = Components<ParameterValues>;

/** The options of either regression family, with a spread that may be linear. */
export type LinearSpreadOptions = Omit<AutoregressionOptions, "sd" | "variance"> & {
  readonly [Key in "sd" | "variance"]?: AutoregressionOptions[Key] | Linear;
};

/** `plainFamily` is `family.regression` or `family.autoregression`, and `family` is its name. */
export function linearSpread(
  family: string,
  plainFamily: (options: never) => Family,
  options: LinearSpreadOptions,
): Family<ParameterValues, WeightedRows> {
  const { sd, variance, hierarchical, sharedVariance, x, regressors } = options;
  checkNormalOptions({ sd, variance, hierarchical } as NormalOptions, `family.${family}`);
  const [name, option, power] = isLinear(sd) ? ["sd", sd, 1] : ["variance", variance as Linear, 2];
  if (sharedVariance)
    throw new InputError(
      `With a linear ${name}, family.${family} takes no sharedVariance. To share the coefficients, say shared: true in linear.`,
    );
  const plain = plainFamily({ ...options, sd: 1, variance: undefined } as never);
  const given = { ...covariatesOf(plain), ...linearCovariates({ [name]: option }) };
  const width = x ? widthOf(family, x, regressors) : 0;

  function bind(y: Parameters<Family["bind"]>[0], states: number): Components<ParameterValues, WeightedRows> {
    const whole = spreadOf(readNumbers(family, y)).variance || 1;
    // The residuals may be far smaller than y, as those of a series that wanders are.
    const usual = logNormal(power * Math.log(Math.sqrt(whole) / 2), power * 2);
    const term = termUnder(name, option, usual, { length: y.length, states });
    const logSdOf = (parameters: ParameterValues, k: number): number[] =>
      [...term.inputs(parameters, k), 1].map((coefficient) => coefficient / power);
    const updates = numericalUpdates<readonly Residuals[]>(term.fields, {
      units: states,
      logLikelihood: (parameters, all, state) =>
        sum((state === undefined ? range(states) : [state]).map((k) => all[k].logLikelihood(logSdOf(parameters, k)))),
      count: (all, state) => (state === undefined ? sum(all.map(({ count }) => count)) : all[state].count),
    });
    const ones = arrayOf(states, () => 1);
    const unit = (parameters: ParameterValues): ParameterValues => ({ ...parameters, sd: ones });
    const own = ({ sd: _, ...parameters }: Partial<ParameterValues>): ParameterValues => parameters as ParameterValues;
    const momentsOf = (parameters: ParameterValues, { rows, weights }: WeightedRows): unknown =>
      rows.plain.weightedTally(
        unit(parameters),
        rows.timesPrecision(weights, (k) => logSdOf(parameters, k)),
      );
    const residualsOf = (parameters: ParameterValues, { rows, weights }: WeightedRows): Residuals[] =>
      arrayOf(states, (k) => rows.residuals(parameters, weights, k));

    function under(inner: Bound, covariates: NamedCovariates): Components<ParameterValues, WeightedRows> {
      const { lags = 0 } = inner;
      const conditionals: Record<string, Conditional<ParameterValues, WeightedRows>> = {};
      for (const [field, update] of Object.entries(inner.conditionals))
        if (field !== "sd")
          conditionals[field] = {
            ...update,
            draw: (at, rows, context) => update.draw(unit(at), momentsOf(at, rows), context),
          };
      for (const [field, update] of Object.entries(updates.conditionals))
        conditionals[field] = {
          ...update,
          draw: (at, rows, context) => update.draw(at, residualsOf(at, rows), context),
        };
      const fitted = (at: ParameterValues, moments: unknown): ParameterValues =>
        own(inner.maximise(unit(at), moments).parameters);
      const isScaled = option.linear.intercept === undefined;
      return {
        fields: [...inner.fields.filter((field) => field.name !== "sd"), ...term.fields],
        notes: [...inner.notes, ...defaultPriorNotes(isScaled ? [name] : []), ...(term.notes ?? [])],
        lags,
        covariates: replaceable(covariates, (others) => under(withCovariates(inner, others), others)),
        conditionals,
        gradient(parameters, rows) {
          const slopes = residualsOf(parameters, rows).map((residuals, k) =>
            residuals
              .partials(logSdOf(parameters, k))
              .slice(0, term.inputCount)
              .map((partial) => partial / power),
          );
          return {
            ...own(inner.gradient?.(unit(parameters), momentsOf(parameters, rows)) ?? {}),
            ...term.partials(slopes),
          };
        },
        maximise(current, rows, floor = RELATIVE_VARIANCE_FLOOR * whole) {
          const lines = fitted(current, momentsOf(current, rows));
          const residuals = residualsOf(lines, rows);
          const hasSpike = (at: ParameterValues): boolean =>
            residuals.some((state, k) => Math.exp(2 * state.leastLogSd(logSdOf(at, k))) < floor);
          const parameters = updates.maximise(lines, residuals);
          const isDegenerate = hasSpike(parameters);
          return { parameters: isDegenerate && hasSpike(current) ? current : parameters, isDegenerate };
        },
        simulate(parameters, k, position, ...rest) {
          const row = term.read(covariates, Int32Array.of(position)).map(([value]) => value);
          const spread = (term.value(term.inputs(parameters, k), row) as number) ** (1 / power);
          return inner.simulate({ ...parameters, sd: spread }, k, position, ...rest);
        },
        observe(values, positions, previous = (position) => position - 1) {
          const observed = inner.observe(values, positions, previous);
          const columns = readDesign(
            { family, lags, width, x: covariates.x as Covariates },
            values,
            positions,
            previous,
          );
          const rows = new SpreadRows(observed, columns, term.read(covariates, positions), states);
          return {
            isMissing: observed.isMissing,
            features: observed.features,
            hasExactWeights: true,
            emissions: (parameters) => rows.emissions(parameters, (k) => logSdOf(parameters, k)),
            tally(_, path) {
              const weights = new Float64Array(path.length * states);
              for (let t = 0; t < path.length; t++) weights[t * states + path[t]] = 1;
              return { rows, weights };
            },
            weightedTally: (_, weights) => ({ rows, weights }),
            roughFit(parameters, weights) {
              const lines = fitted(parameters, observed.weightedTally(unit(parameters), weights));
              return updates.roughFit(lines, residualsOf(lines, { rows, weights }));
            },
          };
        },
      };
    }
    return under(plain.bind(y, states) as Bound, given);
  }
  return { name: plain.name, covariates: keyed(given), bind };
}
