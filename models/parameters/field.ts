/**
 * A hidden-state model declares its parameters as fields. The prior, the reported variables, the coordinates and the
 * renumbering of states all follow from that one list.
 */
import type { Tensor } from "../../src/autodiff/traced.js";
import type { Support } from "../../src/distributions/distribution.js";
import { variableName } from "../../src/draws.js";
import { InputError, show } from "../../src/errors.js";
import { flattenInto, grouped, indicesOf, mapNested, nestedOf } from "../../src/numerics/nested.js";
import type { Random } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";
import type { ParameterValues } from "./entry.js";

export type { ParameterValues };

export type Swap = (parameters: ParameterValues) => ParameterValues;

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
  /** The support with an origin that follows the fields after its own, so that its coordinates do not. */
  supportAt?(parameters: ParameterValues, state: number): Support;
  /** `logDensity` where the entry and the parameters may be traced. A gradient needs it. */
  traced?(entry: Tensor, parameters: ParameterValues, state: number): Tensor;
}

/** The same prior in a model that holds its parameters otherwise. `view` gives them as the prior knows them. */
export function priorThrough(prior: Prior, view: (parameters: ParameterValues) => ParameterValues): Prior {
  const { supportAt, traced } = prior;
  return {
    ...prior,
    logDensity: (entry, parameters, index) => prior.logDensity(entry, view(parameters), index),
    draw: (random, parameters, index) => prior.draw(random, view(parameters), index),
    supportAt: supportAt && ((parameters, index) => supportAt(view(parameters), index)),
    traced: traced && ((entry, parameters, index) => traced(entry, view(parameters), index)),
  };
}

/** The same field with each prior changed. */
export function withPriors(field: Field, change: (prior: Prior) => Prior): Field {
  return { ...field, prior: "text" in field.prior ? change(field.prior) : field.prior.map(change) };
}

export interface Field {
  /** As it is reported, and as users name it. */
  readonly name: string;
  /** As the state holds it: the name, or `logName` for probabilities, which are held as logarithms. */
  readonly key: string;
  readonly shape: readonly number[];
  /** How many of the leading axes run over the hidden states. */
  readonly stateAxes: number;
  /** One prior for the whole, or one for each item of the first `priorAxes` axes, the last of them changing fastest. */
  readonly prior: Prior | readonly Prior[];
  /** 1 by default. */
  readonly priorAxes?: number;
  /** Renumbers the states, where that is more than reordering `stateAxes`. Old state permutation[k] becomes state k. */
  permute?<Nested>(value: Nested, permutation: ArrayLike<number>): Nested;
  /** Puts parts that the likelihood cannot tell apart in the order that this field's prior demands. */
  arrange?(parameters: ParameterValues): ParameterValues;
  /** For the weights of a mixture within each state: the exchanges of components that `arrange` leaves open. */
  swaps?(): Swap[];
  /** What to report in place of a value that would lose its likelihood to rounding. Both are as the state holds them. */
  reported?(value: Value): Value;
  /** Whether a restored value may be such a stand-in, whose prior density is not that of the draw. */
  isRounded?(value: Value): boolean;
  /** Throws unless a user's value, of the right shape, is one that the likelihood can use. */
  check(value: Value): void;
  /** The range that the likelihood allows each real number in it, if that may be wider than its prior's. */
  readonly domain?: { readonly lower: number; readonly upper: number; readonly isCircular?: boolean };
  /** The likelihood does not depend on it. */
  readonly isHyperparameter?: boolean;
}

export function priorsOf({ prior }: Field): readonly Prior[] {
  return "text" in prior ? [prior] : prior;
}

/** The value of each of `priorsOf(field)`. */
export function entriesOf({ key, prior, priorAxes = 1 }: Field, parameters: ParameterValues): readonly Value[] {
  if ("text" in prior) return [parameters[key]];
  let entries = parameters[key] as readonly Value[];
  for (let axis = 1; axis < priorAxes; axis++) entries = (entries as Value[][]).flat();
  return entries;
}

/** The indices of each of `priorsOf(field)`. */
export function placesOf({ prior, shape, priorAxes = 1 }: Field): number[][] {
  return indicesOf("text" in prior ? [] : shape.slice(0, priorAxes));
}

/** Builds a field's value from one entry for each prior. */
export function valueFrom<Entry>(field: Field, entry: (prior: Prior, index: number) => Entry): Value {
  const { prior, shape, priorAxes = 1 } = field;
  if ("text" in prior) return entry(prior, 0) as Value;
  const entries = prior.map(entry);
  return (priorAxes === 1 ? entries : grouped(entries, shape.slice(0, priorAxes))) as Value;
}

export function arranged<Values extends ParameterValues>(fields: readonly Field[], parameters: Values): Values {
  let result = parameters;
  for (const field of fields) if (field.arrange) result = { ...result, ...field.arrange(result) };
  return result;
}

export function isFree(field: Field): boolean {
  const priors = priorsOf(field);
  for (let index = 0; index < priors.length; index++) if (priors[index].fixed === undefined) return true;
  return false;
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

export function describePriors(fields: readonly Field[]): Record<string, string> {
  return Object.fromEntries(
    fields.flatMap((field) => {
      const texts = priorsOf(field).map((prior) => prior.text);
      const places = placesOf(field);
      if (texts.some((text) => text !== texts[0]))
        return texts.map((text, index) => [variableName(field.name, places[index]), text]);
      return [
        [
          places[0].length === 0 ? field.name : `${field.name}[k${",…".repeat(Math.min(1, places[0].length - 1))}]`,
          texts[0],
        ],
      ];
    }),
  );
}

/** A field that is fixed throughout is not reported. */
export function variableNames(fields: readonly Field[]): string[] {
  return fields.filter(isFree).flatMap(({ name, shape }) => indicesOf(shape).map((at) => variableName(name, at)));
}

export function reportValues(fields: readonly Field[], parameters: ParameterValues): number[] {
  const values: number[] = [];
  for (const field of fields) {
    if (!isFree(field)) continue;
    const first = values.length;
    flattenInto(field.reported?.(parameters[field.key]) ?? parameters[field.key], values);
    if (isInLogs(field))
      for (let index = first; index < values.length; index++) values[index] = Math.exp(values[index]);
  }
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
  const [all, wanted] = [new Set(free.map(({ name }) => name)), names && new Set(names)];
  const unknown = names?.find((name) => !all.has(name));
  if (unknown !== undefined)
    throw new InputError(
      `The model has no free parameter ${show(unknown)}. It has: ${free.map(({ name }) => name).join(", ") || "none"}.`,
    );
  return free.filter((field) => wanted?.has(field.name) ?? true);
}
