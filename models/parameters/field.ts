/**
 * A hidden-state model declares its parameters as fields. The prior, the reported variables, the coordinates and the
 * renumbering of states all follow from that one list.
 */
import type { Support } from "../../src/distributions/distribution.js";
import { variableName } from "../../src/draws.js";
import { InputError, show } from "../../src/errors.js";
import { flattenInto, indicesOf, mapNested, nestedOf } from "../../src/numerics/nested.js";
import type { Random } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";

/** The values of some fields, each under its `key`. */
export type ParameterValues = Record<string, Value>;

/** The prior of one state's value of a field, or of the whole value. It may depend on the fields after its own. */
export interface Prior<Entry extends Value = Value> {
  /** Set if the entry is a constant. It then has no support. */
  readonly fixed?: Entry;
  readonly support?: Support;
  readonly text: string;
  /** Equal for equal priors. It has one item per state if the entry does. */
  readonly signature: string | readonly string[];
  logDensity(entry: Entry, parameters: ParameterValues, state: number): number;
  draw(random: Random, parameters: ParameterValues, state: number): Entry;
}

export interface Field {
  /** As it is reported, and as users name it. */
  readonly name: string;
  /** As the state holds it: the name, or `logName` for probabilities, which are held as logarithms. */
  readonly key: string;
  readonly shape: readonly number[];
  /** How many of the leading axes run over the hidden states. */
  readonly stateAxes: 0 | 1 | 2;
  /** One prior for each item of the first axis, or one for the whole. */
  readonly prior: Prior | readonly Prior[];
  /** Throws unless a user's value, of the right shape, is one that the likelihood can use. */
  check(value: Value): void;
  /** The likelihood does not depend on it. */
  readonly isHyperparameter?: boolean;
}

export function priorsOf({ prior }: Field): readonly Prior[] {
  return "text" in prior ? [prior] : prior;
}

/** The value of each of `priorsOf(field)`. */
export function entriesOf({ key, prior }: Field, parameters: ParameterValues): readonly Value[] {
  return "text" in prior ? [parameters[key]] : (parameters[key] as readonly Value[]);
}

/** Builds a field's value from one entry for each prior. */
export function valueFrom({ prior }: Field, entry: (prior: Prior, index: number) => Value): Value {
  return "text" in prior ? entry(prior, 0) : prior.map(entry);
}

export function isFree(field: Field): boolean {
  return priorsOf(field).some((prior) => prior.fixed === undefined);
}

export function isInLogs(field: Field): boolean {
  return field.key !== field.name;
}

export function naturalValue(field: Field, parameters: ParameterValues): Value {
  return mapNested(parameters[field.key], isInLogs(field) ? Math.exp : Number);
}

export function storedValue(field: Field, natural: Value): Value {
  return mapNested(natural, isInLogs(field) ? Math.log : Number);
}

export function logPriorOf(fields: readonly Field[], parameters: ParameterValues): number {
  let total = 0;
  // From the last field back, so that a prior is never built on a value that its own prior rules out.
  for (const field of fields.toReversed()) {
    const entries = entriesOf(field, parameters);
    priorsOf(field).forEach((prior, state) => {
      total += prior.logDensity(entries[state], parameters, state);
    });
    if (!(total > -Infinity)) return -Infinity;
  }
  return total;
}

export function drawFromPrior(fields: readonly Field[], random: Random): ParameterValues {
  const parameters: ParameterValues = {};
  for (const field of fields.toReversed())
    parameters[field.key] = valueFrom(field, (prior, state) => prior.draw(random, parameters, state));
  return parameters;
}

export function describePriors(fields: readonly Field[]): Record<string, string> {
  return Object.fromEntries(
    fields.flatMap((field) => {
      const texts = priorsOf(field).map((prior) => prior.text);
      if (texts.some((text) => text !== texts[0])) return texts.map((text, k) => [variableName(field.name, [k]), text]);
      return [["text" in field.prior ? field.name : `${field.name}[k]`, texts[0]]];
    }),
  );
}

/** A field that is fixed throughout is not reported. */
export function variableNames(fields: readonly Field[]): string[] {
  return fields.filter(isFree).flatMap(({ name, shape }) => indicesOf(shape).map((at) => variableName(name, at)));
}

export function reportValues(fields: readonly Field[], parameters: ParameterValues): number[] {
  const values: number[] = [];
  for (const field of fields) if (isFree(field)) flattenInto(naturalValue(field, parameters), values);
  return values;
}

/** Undoes `reportValues`. */
export function restoreValues(fields: readonly Field[], values: ArrayLike<number>): ParameterValues {
  let next = 0;
  const restore = (field: Field): Value =>
    isFree(field)
      ? storedValue(
          field,
          nestedOf(field.shape, () => values[next++]),
        )
      : fixedValue(field);
  return Object.fromEntries(fields.map((field) => [field.key, restore(field)]));
}

export function fixedValue(field: Field): Value {
  return valueFrom(field, (prior) => prior.fixed as Value);
}

/** The free fields that `names` lists, or all of them. */
export function selectFields(fields: readonly Field[], names?: readonly string[]): Field[] {
  const free = fields.filter(isFree);
  const unknown = names?.find((name) => !free.some((field) => field.name === name));
  if (unknown !== undefined)
    throw new InputError(
      `The model has no free parameter ${show(unknown)}. It has: ${free.map(({ name }) => name).join(", ") || "none"}.`,
    );
  return free.filter((field) => names?.includes(field.name) ?? true);
}
