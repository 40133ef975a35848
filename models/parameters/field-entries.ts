/** Fields as entries of a prior, and so their density, their draws and their coordinates. */
import { BaseDistribution } from "../../src/distributions/base.js";
import type { Support } from "../../src/distributions/distribution.js";
import type { Coordinates } from "../../src/model.js";
import { nestedOf } from "../../src/numerics/nested.js";
import type { Random } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";
import { coordinatesOfEntries } from "./coordinates.js";
import { drawEntries, type Entry, logDensityOf, type ParameterValues } from "./entry.js";
import { arranged, type Field, type Prior, placesOf, priorsOf, withPriors } from "./field.js";

const NO_COORDINATES: Support = { kind: "array", items: [] };

/** A prior, given the other parameters. */
class PriorGiven extends BaseDistribution<Value> {
  constructor(
    protected readonly prior: Prior,
    protected readonly above: ParameterValues,
    protected readonly index: number,
  ) {
    super();
  }
  get name(): string {
    return "field";
  }
  get parameters(): readonly unknown[] {
    return [];
  }
  get support(): Support {
    return this.prior.supportAt?.(this.above, this.index) ?? this.prior.support ?? NO_COORDINATES;
  }
  logDensity(value: Value): number {
    return this.prior.logDensity(value, this.above, this.index);
  }
  sample(random: Random): Value {
    return this.prior.draw(random, this.above, this.index);
  }
}

const known = new WeakMap<Field, Entry[]>();

/** One for each of `priorsOf(field)`. */
export function entriesOfField(field: Field): Entry[] {
  const found = known.get(field);
  if (found) return found;
  const places = placesOf(field);
  const entries = priorsOf(field).map(
    (prior, index): Entry => ({
      name: field.name,
      key: field.key,
      place: places[index],
      isFixed: prior.fixed !== undefined,
      given: (above) => new PriorGiven(prior, above, index),
      traced: (value, above) => prior.traced?.(value, above, index) ?? 0,
    }),
  );
  known.set(field, entries);
  return entries;
}

/** From the last field back, since a prior may depend on the fields after its own. */
export function entriesOfFields(fields: readonly Field[]): Entry[] {
  return fields.toReversed().flatMap(entriesOfField);
}

/** Whether the prior of these fields has a gradient. */
export function isTraceable(fields: readonly Field[]): boolean {
  return fields.every((field) =>
    priorsOf(field).every(({ fixed, traced }) => traced || (fixed !== undefined && !field.arrange)),
  );
}

/** The same fields with a density of 1 over all that the likelihood allows, whatever their priors rule out. */
export function withoutPriors(fields: readonly Field[]): Field[] {
  return fields.flatMap((field) => {
    const widened = (support: Support): Support => {
      if (support.kind === "array") return { kind: "array", items: support.items.map(widened) };
      if (support.kind !== "real" || !field.domain) return support;
      const { lower, upper, isCircular } = field.domain;
      return lower === support.lower && upper === support.upper ? support : { kind: "real", lower, upper, isCircular };
    };
    const flat = (prior: Prior): Prior => {
      const { support, supportAt } = prior;
      return {
        ...prior,
        support: support && widened(support),
        supportAt: supportAt && ((...given) => widened(supportAt(...given))),
        signature: prior.fixed === undefined && support ? signatureOf(widened(support)) : prior.signature,
        logDensity: () => 0,
        traced: () => 0,
      };
    };
    return field.isHyperparameter ? [] : withPriors(field, flat);
  });
}

/** Flat priors differ only in their ranges and their structural zeros. */
function signatureOf(support: Support): Prior["signature"] {
  if (support.kind === "array") return support.items.map((item) => String(signatureOf(item)));
  if ("allowed" in support) return support.allowed.map(String);
  return "lower" in support ? `${support.lower} to ${support.upper}` : support.kind;
}

/** The log prior density of these fields. */
export function logPriorOf(fields: readonly Field[], parameters: ParameterValues): number {
  let total = 0;
  for (let index = fields.length - 1; index >= 0 && total > -Infinity; index--)
    total += logDensityOf(entriesOfField(fields[index]), parameters);
  return total;
}

/** An exact draw of these fields from their prior. */
export function drawFromPrior(fields: readonly Field[], random: Random): ParameterValues {
  return arranged(fields, drawEntries(entriesOfFields(fields), random));
}

/** A value of the right shape for each field, which is all that a support needs to show its own. */
export function shapesOf(fields: readonly Field[]): ParameterValues {
  return Object.fromEntries(fields.map(({ key, shape }) => [key, nestedOf(shape, () => 0)]));
}

/**
 * The coordinates of some of a model's fields, in the order of the fields. Where a support depends on other fields,
 * they come first.
 */
export function coordinatesOfFields<State>(fields: readonly Field[], all = fields): Coordinates<State> {
  return coordinatesOfEntries(blockOf(fields), shapesOf(all)) as Coordinates<State>;
}

/** The entries of `coordinatesOfFields`, in its order. */
export function blockOf(fields: readonly Field[]): Entry[] {
  const dependent = fields.filter((field) => priorsOf(field).some(({ supportAt }) => supportAt));
  return [
    ...fields.filter((field) => !dependent.includes(field)).flatMap(entriesOfField),
    ...entriesOfFields(dependent),
  ];
}
