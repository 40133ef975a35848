/** The likelihood, filter, smoother and Viterbi path of a traced mixture or HMM, for given parameters. */
import { checkKeys, InputError, isList, show } from "../../src/errors.js";
import { withoutExact } from "../../src/exact-positions.js";
import type { Model } from "../../src/model.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Value } from "../../src/transforms.js";
import type { Values } from "../prior/entries.js";

type Given = Readonly<Record<string, unknown>>;

/** A user's value for every parameter, each shaped as in `example`. */
export function readValues(given: Given, example: Values): Values {
  const names = Object.keys(withoutExact(example));
  checkKeys("parameters", given, names);
  const read = (name: string, value: unknown, like: Value): Value => {
    if (typeof like === "number" && Number.isFinite(value)) return value as number;
    if (typeof like !== "number" && isList(value) && value.length === like.length)
      return like.map((item, index) => read(`${name}[${index + 1}]`, value[index], item));
    const wanted = typeof like === "number" ? "one finite number" : `an array of ${like.length} entries`;
    throw new InputError(`The parameter ${name} must be ${wanted}, but is ${show(value)}.`);
  };
  return Object.fromEntries(names.map((name) => [name, read(name, given[name], example[name])]));
}

/** What the functions of the same names return. */
export interface Answers {
  readonly logLikelihood: number;
  filter(): number[][];
  smooth(): number[][];
  viterbi(): { states: number[]; logProbability: number };
}

/** Undefined unless the model's hidden states declare `atParameters`. */
export function tracedAt(given: object, parameters: Given): Answers | undefined {
  const model = given as Model | undefined;
  const { hidden } = model ?? {};
  if (!model || !hidden?.atParameters) return undefined;
  const { atParameters, count, length } = hidden;
  const state = atParameters.read(parameters);
  const logLikelihood = model.logLikelihood(state);
  if (Number.isNaN(logLikelihood))
    throw new InputError("The likelihood is NaN at these parameters. Is a probability or a scale negative?");
  const rowsOf = (kind: "filtered" | "probabilities"): number[][] => {
    const table = new Float64Array(length * count);
    if (!hidden[kind]) throw new InputError(`The hidden states of this model have no filter: ${model.description}.`);
    hidden[kind](state, table);
    return arrayOf(length, (t) => arrayOf(count, (k) => table[t * count + k]));
  };
  return {
    logLikelihood,
    filter: () => rowsOf("filtered"),
    smooth: () => rowsOf("probabilities"),
    viterbi() {
      const { path, logProbability } = atParameters.bestPath(state);
      return { states: Array.from(path, (k) => k + 1), logProbability };
    },
  };
}
