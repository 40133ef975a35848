/** The conjugate updates that a family brings for its own parameters, each checked against its density. */
import { type Distribution, isDistribution } from "../../../src/distributions/distribution.js";
import { InputError, show } from "../../../src/errors.js";
import { arrayOf, sum } from "../../../src/numerics/arrays.js";
import { createRandom } from "../../../src/random.js";
import type { Conditional } from "../../parameters/conditional.js";
import { type Field, type ParameterValues, priorsOf } from "../../parameters/field.js";
import { entriesOfField, logPriorOf } from "../../parameters/field-entries.js";
import type { ScanStep } from "../../parameters/scan.js";
import { attempt, type Emitter } from "./law.js";
import { type Samples, totalOver } from "./observed.js";

/** The observations that the hidden path gives to one state. Under tempering each counts as a fraction of one. */
export interface StateSample {
  readonly count: number;
  /** The sum of `term(y)` over them, or of y itself. */
  total(term?: (y: number) => number): number;
}

/**
 * The law of one parameter given a state's observations and its other parameters. It returns undefined for a prior
 * that is not conjugate, which is then slice sampled.
 */
export type ConjugateUpdate<Values> = (
  sample: StateSample,
  prior: { readonly name: string; readonly parameters: readonly number[] },
  parameters: Values,
) => Distribution | undefined;

/** What a conjugate update needs of its family. */
export interface Setting {
  readonly owner: string;
  readonly fields: readonly Field[];
  /** Parameters at which the family has a distribution. */
  readonly example: ParameterValues;
  valuesOf(parameters: ParameterValues, state: number): unknown;
  lawOf(parameters: ParameterValues, state: number): Emitter;
}

const identity = (y: number): number => y;

/** Undefined unless the update takes the prior of every state. */
export function conjugateConditional(
  field: Field,
  update: ConjugateUpdate<never>,
  setting: Setting,
): (Conditional<ParameterValues, Samples> & ScanStep<ParameterValues, Samples>) | undefined {
  const { key } = field;
  const priors = priorsOf(field) as readonly {
    readonly fixed?: unknown;
    lawAt?(parameters: ParameterValues, k: number): Distribution;
  }[];
  const lawGiven = (sample: StateSample, parameters: ParameterValues, k: number): Distribution | undefined => {
    const prior = priors[k].lawAt?.(parameters, k) as Parameters<typeof update>[1];
    return update(sample, prior, setting.valuesOf(parameters, k) as never);
  };
  if (!priors.every((prior, k) => prior.fixed !== undefined || isRight(field, k, lawGiven, setting))) return undefined;
  const lawsAt = (parameters: ParameterValues, samples: Samples): (Distribution | undefined)[] =>
    priors.map(({ fixed }, k) => {
      const sample: StateSample = {
        count: samples.counts()[k],
        total: (term = identity) => totalOver(samples, k, term),
      };
      return fixed === undefined ? lawGiven(sample, parameters, k) : undefined;
    });
  return {
    method: "conjugate",
    draw: (parameters, samples, { random }) => ({
      [key]: lawsAt(parameters, samples).map((law, k) => law?.sample(random) ?? (parameters[key] as number[])[k]),
    }),
    logDensity: (target, samples, given) =>
      sum(
        lawsAt(given, samples).map((law, k) => {
          if (law || priors[k].fixed !== undefined) return law?.logDensity((target[key] as number[])[k]) ?? 0;
          throw new InputError(
            `The conjugate update of ${field.name} in ${setting.owner} returns a distribution for some observations and ` +
              "undefined for others. It may return undefined only for a prior that it does not suit.",
          );
        }),
      ),
  };
}

const SAMPLE_SIZES = [0, 1, 7];
const POINTS = 4;

/** A conditional is proportional to the posterior. One that is not would give a wrong answer with no warning. */
function isRight(
  field: Field,
  state: number,
  lawGiven: (sample: StateSample, parameters: ParameterValues, k: number) => Distribution | undefined,
  { owner, fields, example, lawOf }: Setting,
): boolean {
  const random = createRandom(0);
  const { key, name } = field;
  const prior = entriesOfField(field)[state].given(example);
  return SAMPLE_SIZES.every((count) => {
    const y = arrayOf(count, () => lawOf(example, state).sample(random));
    const law = lawGiven({ count, total: (term = identity) => sum(y.map((value) => term(value))) }, example, state);
    if (law === undefined) return false;
    if (!isDistribution(law))
      throw new InputError(
        `The conjugate update of ${name} in ${owner} must return a distribution, but returned ${show(law)}.`,
      );
    const gaps = arrayOf(POINTS, () => {
      const value = law.sample(random);
      const at = { ...example, [key]: (example[key] as number[]).with(state, value) };
      const logLikelihood = attempt(() => sum(y.map((own) => lawOf(at, state).logDensity(own))));
      return (
        logPriorOf(fields, at) + (typeof logLikelihood === "number" ? logLikelihood : -Infinity) - law.logDensity(value)
      );
    });
    const isLevel = gaps.every((gap) => Math.abs(gap - gaps[0]) <= 1e-6 + 1e-9 * Math.abs(gap));
    const bounds = (own: object): string => JSON.stringify(own, ["lower", "upper"]);
    if (isLevel && bounds(law.support) === bounds(prior.support)) return true;
    throw new InputError(
      `The conjugate update of ${name} in ${owner} is not its posterior under the prior ${priorsOf(field)[state].text}: ` +
        `for ${count} observation${count === 1 ? "" : "s"} it gives ${law}. Return undefined for a prior that it does not suit.`,
    );
  });
}
