/** Duration laws with a parameter that is `linear(...)`. A segment's law follows the covariates of its first row. */
import type { Distribution } from "../../src/distributions/distribution.js";
import { isDomainError } from "../../src/errors.js";
import { arrayOf, range, sum } from "../../src/numerics/arrays.js";
import type { DurationLaw, Lengths } from "../../src/trellis/segments/law.js";
import { termUnder } from "../families/parametric/links.js";
import { fieldTerm } from "../families/parametric/term.js";
import { REALS } from "../linear/coefficient-priors.js";
import { isLinear, linearCovariates, refuseOptions } from "../linear/linear.js";
import { type Patterns, patternsOf } from "../linear/patterns.js";
import { conditionalsThrough } from "../parameters/conditional.js";
import type { NamedCovariates } from "../parameters/covariates.js";
import type { ParameterValues } from "../parameters/field.js";
import { numericalUpdates } from "../parameters/numerical.js";
import { scalarField, scalarPriors } from "../parameters/value-prior.js";
import { type Durations, fieldName, type Parameter, PREFIX, type Setting } from "./duration.js";
import { logLikelihoodOf, slopeAt } from "./survival.js";

/** The segments of one state that began under one pattern. */
interface Cell {
  readonly pattern: number;
  readonly lengths: Lengths;
}

interface Segments {
  readonly patterns: Patterns;
  /** For each state, the cells that have any. */
  readonly cells: readonly (readonly Cell[])[];
  readonly counts: readonly number[];
}

/** Laws that also give the values of their parameters. */
export type ParametricDurations<Name extends string> = Durations & {
  valuesAt(parameters: ParameterValues, state: number): Record<Name, number>;
};

/** The covariates of those options of a law that are linear. */
export function durationCovariates(options: object): NamedCovariates {
  const named = Object.entries(options).map(([key, option]) => [fieldName({ prefix: PREFIX }, key), option]);
  return linearCovariates(Object.fromEntries(named));
}

/** They are bound to the fitted rows, in the order of the data. */
export function linearDurations<Name extends string>(
  setting: Setting,
  parameters: Record<Name, Parameter>,
  lawAt: (values: Record<Name, number>) => DurationLaw,
): ParametricDurations<Name> {
  const { states, length = setting.longest } = setting;
  const keys = Object.keys(parameters) as Name[];
  const terms = keys.map((key) => {
    const [name, { option, domain, usual }] = [fieldName(setting, key), parameters[key]];
    if (!isLinear(option)) return fieldTerm(scalarField(name, scalarPriors(name, option, states, domain), domain));
    refuseOptions(name, option, "link");
    return termUnder(name, option, usual as Distribution, { length, states });
  });
  const domains = keys.map((key) => (isLinear(parameters[key].option) ? REALS : parameters[key].domain));
  const firstColumns = terms.map((_, index) => sum(terms.slice(0, index).map(({ dataCount }) => dataCount)));
  const fields = terms.flatMap((term) => term.fields);

  const inputsOf = (all: ParameterValues, k: number): number[][] => terms.map((term) => term.inputs(all, k));
  /** That of a parameter with no covariates is its value. A column with no coefficient is an offset. */
  const predictorsAt = (inputs: readonly number[][], { columns }: Patterns, pattern: number): number[] =>
    inputs.map((own, index) => {
      let predictor = own[0];
      for (let j = 0; j < terms[index].dataCount; j++)
        predictor += (own[j + 1] ?? 1) * columns[firstColumns[index] + j][pattern];
      return predictor;
    });
  const valuesOf = (predictors: readonly number[]): Record<Name, number> => {
    const values = {} as Record<Name, number>;
    for (let i = 0; i < keys.length; i++) values[keys[i]] = terms[i].value([predictors[i]], []) as number;
    return values;
  };

  function logLikelihood(all: ParameterValues, segments: Segments, state?: number): number {
    if (state === undefined) return sum(range(states).map((k) => logLikelihood(all, segments, k)));
    const inputs = inputsOf(all, state);
    let total = 0;
    for (const { pattern, lengths } of segments.cells[state])
      total += logLikelihoodOf(lawAt(valuesOf(predictorsAt(inputs, segments.patterns, pattern))), lengths);
    return total;
  }

  /** The slope in a predictor, times a regressor, is that in its coefficient. */
  function partialsIn(all: ParameterValues, { patterns, cells }: Segments, state: number): number[][] {
    const inputs = inputsOf(all, state);
    const partials = inputs.map((own) => own.map(() => 0));
    for (const { pattern, lengths } of cells[state]) {
      const predictors = predictorsAt(inputs, patterns, pattern);
      for (const [index, own] of partials.entries()) {
        if (typeof parameters[keys[index]].option === "number") continue;
        const along = (x: number): number => logLikelihoodOf(lawAt(valuesOf(predictors.with(index, x))), lengths);
        const slope = slopeAt(along, predictors[index], domains[index]);
        own[0] += slope;
        for (let j = 1; j < own.length; j++) own[j] += slope * patterns.columns[firstColumns[index] + j - 1][pattern];
      }
    }
    return partials;
  }

  const updates = numericalUpdates<Segments>(fields, {
    units: states,
    logLikelihood,
    count: ({ counts }, state) => (state === undefined ? sum(counts) : counts[state]),
  });

  function on(covariates: NamedCovariates, positions: Int32Array): ParametricDurations<Name> {
    const patterns = patternsOf(
      terms.flatMap((term) => term.read(covariates, positions)),
      positions.length,
    );
    const segmentsIn = (all: readonly Lengths[]): Segments => {
      const [cells, counts] = [arrayOf(states, (): Cell[] => []), arrayOf(states, () => 0)];
      for (const [cell, lengths] of all.entries()) {
        const count = sum(lengths.finished) + sum(lengths.censored);
        counts[cell % states] += count;
        if (count > 0) cells[cell % states].push({ pattern: Math.floor(cell / states), lengths });
      }
      return { patterns, cells, counts };
    };
    const valuesAt = (all: ParameterValues, cell: number): Record<Name, number> =>
      valuesOf(predictorsAt(inputsOf(all, cell % states), patterns, Math.floor(cell / states)));
    /** A maximum heeds only the patterns at which segments began, and may overflow at the others. It is then not taken. */
    const ifLawful = (found: ParameterValues, current: ParameterValues): ParameterValues => {
      try {
        for (let cell = 0; cell < patterns.count * states; cell++) lawAt(valuesAt(found, cell));
        return found;
      } catch (error) {
        if (isDomainError(error)) return current;
        throw error;
      }
    };
    return {
      fields,
      notes: terms.flatMap(({ notes = [] }) => notes),
      patterns,
      on,
      valuesAt,
      law: (all, cell) => lawAt(valuesAt(all, cell)),
      conditionals: conditionalsThrough(updates.conditionals, segmentsIn),
      gradient(all, lengths) {
        const segments = segmentsIn(lengths);
        const byState = arrayOf(states, (k) => partialsIn(all, segments, k));
        return Object.assign({}, ...terms.map((term, index) => term.partials(byState.map((own) => own[index]))));
      },
      maximise: (all, lengths) => ifLawful(updates.maximise(all, segmentsIn(lengths)), all),
      roughFit: (all, lengths) => ifLawful(updates.roughFit(all, segmentsIn(lengths)), all),
    };
  }
  const options = keys.map((key) => [fieldName(setting, key), parameters[key].option]);
  return on(linearCovariates(Object.fromEntries(options)), Int32Array.from(range(length)));
}
