/** Turns what a user gives for a family's parameter, a distribution or a constant, into a prior. */

import { sliceStep } from "../../samplers/slice/slice-step.js";
import { termsOf } from "../../src/autodiff/observe.js";
import { type Distribution, describeParameter, isDistribution } from "../../src/distributions/distribution.js";
import { InputError, isList, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { Cursor, constrain, unconstrain, type Value } from "../../src/transforms.js";
import type { Field, Prior } from "./field.js";

/** A prior, a number that fixes the parameter, or an array with one of those for each state. */
export type ScalarOption = Distribution | number | readonly (Distribution | number)[];

/** As much of a distribution as an update needs. */
export type Density<Entry> = Pick<Distribution<Entry>, "support" | "logDensity" | "sample"> &
  Partial<Pick<Distribution<Entry>, "name" | "parameters">>;

export interface ValuePrior<Entry extends Value = number> extends Prior<Entry> {
  /** Absent if the entry is fixed, or its prior depends on other parameters. */
  readonly distribution?: Density<Entry>;
}

/** The values that a scalar parameter can take. */
export interface Domain {
  readonly lower: number;
  readonly upper: number;
  readonly isCircular?: boolean;
  /** A prior that would do, for error messages. */
  readonly example: string;
  check(name: string, value: unknown): number;
}

export function fixedPrior<Entry extends Value>(fixed: Entry): ValuePrior<Entry> {
  const text = `fixed at ${describeParameter(fixed)}`;
  return { fixed, text, signature: JSON.stringify(fixed), logDensity: () => 0, draw: () => fixed };
}

export function distributionPrior<Entry extends Value>(distribution: Density<Entry>): ValuePrior<Entry> {
  return {
    distribution,
    support: distribution.support,
    text: String(distribution),
    signature: JSON.stringify([String(distribution), distribution.parameters]),
    logDensity: (entry) => distribution.logDensity(entry),
    draw: (random) => distribution.sample(random),
    traced: (entry) => termsOf(entry, distribution as Distribution<Entry>),
  };
}

export function scalarPrior(name: string, given: unknown, domain: Domain): ValuePrior {
  if (typeof given === "number") return fixedPrior(domain.check(name, given));
  if (!isDistribution(given))
    throw new InputError(
      `${name} takes a prior, such as ${domain.example}, or a number that fixes it, but got ${show(given)}.`,
    );
  const { support } = given;
  if (support.kind !== "real" || support.lower < domain.lower || support.upper > domain.upper)
    throw new InputError(
      `${name} is a real number from ${domain.lower} to ${domain.upper}, so ${given} cannot be its prior. ` +
        `Use one on that range, such as ${domain.example}.`,
    );
  return distributionPrior(given as Distribution);
}

/** Spreads one option over the states, or checks that there is one for each. */
export function perState(name: string, given: unknown, states: number, isOnePerState = isList(given)): unknown[] {
  if (!isOnePerState) return arrayOf(states, () => given);
  const items = Array.from(given as ArrayLike<unknown>);
  if (items.length !== states)
    throw new InputError(`${name} has ${items.length} entries, but there are ${states} states.`);
  return items;
}

export function scalarPriors(name: string, given: unknown, states: number, domain: Domain): ValuePrior[] {
  return perState(name, given, states).map((item) => scalarPrior(name, item, domain));
}

/** A number for each state, or with a single prior one number for all. */
export function scalarField(name: string, prior: Prior | readonly Prior[], domain: Domain): Field {
  const isShared = "text" in prior;
  return {
    name,
    key: name,
    shape: isShared ? [] : [prior.length],
    stateAxes: isShared ? 0 : 1,
    prior,
    domain,
    check(value) {
      for (const entry of [value].flat()) domain.check(name, entry);
    },
  };
}

/** The parameters of the prior, if it is the named distribution. */
export function parametersIf<Parameters = number[]>(name: string, prior: ValuePrior<Value>): Parameters | undefined {
  return prior.distribution?.name === name ? (prior.distribution.parameters as Parameters) : undefined;
}

/** How a run prints the update of a parameter whose conjugate priors are those that `isConjugate` accepts. */
export function updateMethod<Given extends Prior>(
  priors: readonly Given[],
  isConjugate: (prior: Given) => unknown,
): string {
  return priors.every((prior) => prior.fixed !== undefined || isConjugate(prior)) ? "conjugate" : "slice";
}

/** Updates an entry under any prior, by a slice step along each unconstrained coordinate. */
export function sliceUpdate<Entry extends Value>(
  distribution: Density<Entry>,
  current: Entry,
  logLikelihood: (entry: Entry) => number,
  random: Random,
): Entry {
  const { support } = distribution;
  const logDensityAt = (position: readonly number[]): number => {
    const cursor = new Cursor(position);
    const entry = constrain(support, cursor) as Entry;
    const logPrior = distribution.logDensity(entry) + cursor.logJacobian;
    const total = logPrior > -Infinity ? logPrior + logLikelihood(entry) : -Infinity;
    return Number.isNaN(total) ? -Infinity : total;
  };
  let position = unconstrain(support, current);
  // Only a starting value can lie outside the prior, since maximum likelihood knows nothing of it.
  if (logDensityAt(position) === -Infinity) position = unconstrain(support, distribution.sample(random));
  for (let index = 0; index < position.length; index++)
    position[index] = sliceStep(position[index], (x) => logDensityAt(position.with(index, x)), 1, random);
  return constrain(support, new Cursor(position)) as Entry;
}
