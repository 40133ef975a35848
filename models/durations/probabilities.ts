/** A vector of probabilities for each state, updated from counts: what categorical, graph and mixture laws are made of. */
import { isList } from "../../src/errors.js";
import type { Lengths } from "../../src/trellis/segments/law.js";
import { refuseLinear } from "../linear/linear.js";
import type { Field, ParameterValues } from "../parameters/field.js";
import { type SimplexOption, type SimplexPrior, simplexField, simplexPrior } from "../parameters/simplex-prior.js";
import { perState } from "../parameters/value-prior.js";
import type { Durations } from "./duration.js";
import { atRandom, type Split } from "./split.js";

/** `dist.dirichlet(...)`, fixed probabilities, or an array with one of those for each state. */
export type ProbabilitiesOption = SimplexOption | readonly SimplexOption[];

export interface Probabilities {
  readonly field: Field;
  readonly priors: readonly SimplexPrior[];
  /** The logarithms of one state's probabilities. */
  of(parameters: ParameterValues, state: number): number[];
  /** `countsOf` says how often a state's segments used each entry. */
  conditional(
    countsOf: (parameters: ParameterValues, state: number, lengths: Lengths, split: Split) => ArrayLike<number>,
  ): Durations["conditionals"];
  maximise(parameters: ParameterValues, counts: readonly ArrayLike<number>[]): ParameterValues;
}

/** What to write in place of a law that cannot depend on covariates. */
export const LINEAR_LAWS =
  "For durations that depend on covariates, use duration.poisson, negativeBinomial, geometric or stages, or write the " +
  "pmf with duration.custom.";

export function optionsByState(name: string, option: unknown, states: number): unknown[] {
  return perState(name, option, states, isList(option) && typeof option[0] === "object");
}

/** A Dirichlet that allows only one entry is a constant, and is then neither sampled nor reported. */
export function settledPrior(name: string, given: unknown, size: number): SimplexPrior {
  const prior = simplexPrior(name, given, size);
  return prior.allowed.filter(Boolean).length > 1 ? prior : simplexPrior(name, prior.allowed.map(Number), size);
}

export function probabilities(name: string, option: unknown, states: number, size: number): Probabilities {
  refuseLinear(name, option, LINEAR_LAWS);
  const priors = optionsByState(name, option, states).map((given) => settledPrior(name, given, size));
  const field = simplexField(name, priors, 1);
  const of = (parameters: ParameterValues, k: number): number[] => (parameters[field.key] as number[][])[k];
  return {
    field,
    priors,
    of,
    conditional: (countsOf) => ({
      [name]: {
        method: "conjugate",
        draw: (parameters, lengths, context) => ({
          [field.key]: priors.map(
            (prior, k) =>
              prior.fixed ??
              prior.update(of(parameters, k), countsOf(parameters, k, lengths[k], atRandom(context.random)), context),
          ),
        }),
      },
    }),
    maximise: (parameters, counts) => ({
      [field.key]: priors.map((prior, k) => prior.maximise(counts[k], of(parameters, k))),
    }),
  };
}
