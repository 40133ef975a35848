import { type Field, type ParameterValues, selectFields } from "../parameters/field.js";
import { isTraceable, logPriorOf } from "../parameters/field-entries.js";
import { fieldGradient, type Objective } from "../parameters/field-gradient.js";
import type { Part } from "../parameters/part.js";
import type { Gradient } from "../traced/gradient.js";
import type { Statistics, Structure } from "./structure.js";

interface Owner {
  readonly part: Part<ParameterValues, never>;
  statisticsIn(all: Statistics): unknown;
}

/** The parts that have any of the named fields. */
function ownersOf({ columns, process }: Structure, fields: readonly Field[]): Owner[] {
  const names = new Set(fields.map(({ name }) => name));
  const all: Owner[] = [
    ...columns.map(({ components }, c) => ({ part: components, statisticsIn: (all: Statistics) => all.column(c) })),
    { part: process, statisticsIn: (all) => all.transition() },
  ];
  return all.filter(({ part }) => part.fields.some(({ name }) => names.has(name)));
}

/** The log-likelihood with its partials in these fields, or undefined if a part that has one of them gives none. */
export function likelihoodOf(structure: Structure, fields: readonly Field[]): Objective | undefined {
  const owners = ownersOf(structure, fields);
  if (!owners.every(({ part }) => part.gradient)) return undefined;
  return {
    value: (parameters) => structure.forward(parameters).logLikelihood,
    partials(parameters) {
      const [statistics, partials] = [structure.expectedStatistics(parameters), {}];
      for (const { part, statisticsIn } of owners)
        Object.assign(partials, part.gradient?.(parameters, statisticsIn(statistics) as never));
      return partials;
    },
  };
}

/** Whether there is a free parameter, and every part that has one gives its partials and has a prior that can be traced. */
export function hasGradient(structure: Structure): boolean {
  const owners = ownersOf(structure, selectFields(structure.fields));
  return owners.length > 0 && owners.every(({ part }) => part.gradient && isTraceable(part.fields));
}

/** See `Model.gradient`. Only the priors of the parts that move are traced, and the others add a constant. */
export function gradientOf(structure: Structure): Gradient {
  const blocks = new Map<string, Gradient>();
  const blockOver = (over?: readonly string[]): Gradient => {
    const moving = selectFields(structure.fields, over);
    const parts = ownersOf(structure, moving).map(({ part }) => part);
    const likelihood = likelihoodOf(structure, moving) as Objective;
    const traced = parts.flatMap(({ fields }) => fields);
    const isTraced = new Set(traced);
    const others = structure.fields.filter((field) => !isTraced.has(field));
    const gradient = fieldGradient(traced, moving);
    return (state, options) => {
      const [density, constant] = [gradient(likelihood, state, options), logPriorOf(others, state)];
      return (position, slope) => constant + density(position, slope);
    };
  };
  return (state, options) => {
    const key = String(options?.over);
    if (!blocks.has(key)) blocks.set(key, blockOver(options?.over));
    return (blocks.get(key) as Gradient)(state, options);
  };
}
