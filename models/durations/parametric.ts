/** Turns a law with a few real parameters into the priors, Gibbs updates and M step of all the states. */
import { isDomainError } from "../../src/errors.js";
import { sum } from "../../src/numerics/arrays.js";
import { Cursor, constrain, unconstrain } from "../../src/transforms.js";
import type { DurationLaw, Lengths } from "../../src/trellis/segments/law.js";
import { isLinear } from "../linear/linear.js";
import type { UpdateContext } from "../parameters/conditional.js";
import type { ParameterValues } from "../parameters/field.js";
import { type Domain, scalarField, scalarPriors, sliceUpdate, updateMethod } from "../parameters/value-prior.js";
import { fieldName, type Parameter, type Setting } from "./duration.js";
import { linearDurations, type ParametricDurations } from "./linear.js";
import { atRandom, completed } from "./split.js";
import { logLikelihoodOf, slopeAt } from "./survival.js";

export function parametric<Name extends string>(
  setting: Setting,
  parameters: Record<Name, Parameter>,
  lawAt: (values: Record<Name, number>) => DurationLaw,
): ParametricDurations<Name> {
  if (Object.values<Parameter>(parameters).some(({ option }) => isLinear(option)))
    return linearDurations(setting, parameters, lawAt);
  const entries = Object.entries<Parameter>(parameters).map(([key, parameter]) => {
    const name = fieldName(setting, key);
    return { ...parameter, key, name, priors: scalarPriors(name, parameter.option, setting.states, parameter.domain) };
  });
  const valuesOf = (all: ParameterValues, k: number) =>
    Object.fromEntries(entries.map(({ key, name }) => [key, (all[name] as number[])[k]])) as Record<Name, number>;

  /** The log-likelihood of a state's lengths, as a function of one of its parameters. */
  const profile = (values: Record<Name, number>, key: string, lengths: Lengths) => (value: number) => {
    try {
      return logLikelihoodOf(lawAt({ ...values, [key]: value }), lengths);
    } catch (error) {
      if (isDomainError(error)) return -Infinity;
      throw error;
    }
  };

  function draw(
    entry: (typeof entries)[number],
    all: ParameterValues,
    k: number,
    lengths: Lengths,
    context: UpdateContext,
  ) {
    const { random } = context;
    const [values, prior, { conjugate }] = [valuesOf(all, k), entry.priors[k], entry];
    const current = values[entry.key as Name];
    const [finished, censored] = [sum(lengths.finished), sum(lengths.censored)];
    if (!prior.distribution) return current;
    if (finished + censored === 0) return prior.distribution.sample(random);
    // Where most lengths would be imputed, they and the parameter would hold each other in place.
    if (!conjugate?.accepts(prior) || censored > finished)
      return sliceUpdate(prior.distribution, current, profile(values, entry.key, lengths), random);
    const counts = completed(lawAt(values), lengths, atRandom(random));
    return conjugate.draw(prior, current, sum(counts), sum(counts.map((count, d) => count * d)), context);
  }

  return {
    fields: entries.map(({ name, priors, domain }) => scalarField(name, priors, domain)),
    notes: [],
    valuesAt: valuesOf,
    law: (all, k) => lawAt(valuesOf(all, k)),
    conditionals: Object.fromEntries(
      entries.map((entry) => [
        entry.name,
        {
          method: updateMethod(entry.priors, (prior) => entry.conjugate?.accepts(prior)),
          draw: (all, lengths, context) => ({
            [entry.name]: lengths.map((own, k) => draw(entry, all, k, own, context)),
          }),
        },
      ]),
    ),
    gradient: (all, lengths) =>
      Object.fromEntries(
        entries.map(({ key, name, priors, domain }) => [
          name,
          (all[name] as number[]).map((value, k) =>
            priors[k].distribution ? slopeAt(profile(valuesOf(all, k), key, lengths[k]), value, domain) : 0,
          ),
        ]),
      ),
    maximise(current, lengths) {
      const next = { ...current };
      for (const { key, name, priors, domain } of entries)
        next[name] = (next[name] as number[]).map((value, k) =>
          priors[k].distribution ? ascend(profile(valuesOf(next, k), key, lengths[k]), value, domain) : value,
        );
      return next;
    },
  };
}

const DIFFERENCE = 1e-4;
const LONGEST_STEP = 2;
/** In unconstrained units. Further out a law no longer changes, and a probability would round to 1. */
const FARTHEST = 30;

/** Climbs by Newton's method in the unconstrained coordinate, and never takes a step that goes down. */
function ascend(objective: (value: number) => number, start: number, { lower, upper }: Domain): number {
  const support = { kind: "real", lower, upper } as const;
  const valueAt = (x: number): number => constrain(support, new Cursor([x])) as number;
  const farthest = lower === -Infinity && upper === Infinity ? Infinity : FARTHEST;
  const f = (x: number): number => (Math.abs(x) <= farthest ? objective(valueAt(x)) : -Infinity);
  let [[x], best, height] = [unconstrain(support, start), start, objective(start)];
  for (let iteration = 0; iteration < 20; iteration++) {
    const [below, above] = [f(x - DIFFERENCE), f(x + DIFFERENCE)];
    const [slope, bend] = [(above - below) / (2 * DIFFERENCE), (2 * height - above - below) / DIFFERENCE ** 2];
    let step = slope / Math.max(bend, Math.abs(slope) / LONGEST_STEP);
    while (Math.abs(step) > 1e-8 && !(f(x + step) > height)) step /= 4;
    if (!(Math.abs(step) > 1e-8)) break;
    x += step;
    const gain = f(x) - height;
    [best, height] = [valueAt(x), height + gain];
    if (gain < 1e-6) break;
  }
  return best;
}
