/** The likelihood, filter, smoother, Viterbi path and simulator of a hidden-state model, for given parameters. */

import { checkInteger, checkKeys, InputError, isList, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { hasShape } from "../../src/numerics/nested.js";
import { createRandom, freshSeed } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";
import { bestPath } from "../../src/trellis/viterbi.js";
import type { Observation } from "../families/family.js";
import { fixedValue, isFree, type ParameterValues, storedValue } from "../parameters/field.js";
import { tracedAt } from "../traced/at-parameters.js";
import { type AnyCovariates, COVARIATE_KEYS, readCovariates, rowsOfCovariates, shapedLikeY } from "./data.js";
import { selectRows } from "./frame.js";
import { inDataOrder, type Layout, layoutOf } from "./layout.js";
import { simulateData } from "./simulate.js";
import type { Structure } from "./structure.js";

/** Values under their reported names, such as `{ mean: [0, 3], sd: [1, 1], transition: [[0.9, 0.1], [0.2, 0.8]] }`. */
export type GivenParameters = Readonly<Record<string, Value>>;

/** What `mle` or `em` returns, which stands for its parameters. */
export interface Estimate {
  readonly parameters: GivenParameters;
  readonly logLikelihood: number;
}

export function isEstimate(given: unknown): given is Estimate {
  const { parameters, logLikelihood } = (given ?? {}) as Partial<Estimate>;
  return typeof logLikelihood === "number" && typeof parameters === "object" && !isList(parameters);
}

function valuesOf(source: GivenParameters | Estimate): GivenParameters {
  return isEstimate(source) ? source.parameters : source;
}

/** A model from `mixture`, `hmm` or their like. */
export interface WithStructure {
  readonly structure: Structure;
}

/** Its structure, if it has one. Where the count varies, that of the least, which has the same data and families. */
export function findStructure(model: Model): Structure | undefined {
  const fixed = model.varying?.at(model.varying.least) ?? model;
  return (fixed as Partial<WithStructure>).structure;
}

/** The same, for a function that cannot do without. */
export function anyStructureOf(owner: string, model: Model): Structure {
  return structureOf(owner, model.varying?.at(model.varying.least) ?? model);
}

/** The structure of a model with a fixed count. Any other is refused, with the cause. */
export function structureOf(owner: string, model: WithStructure | Model): Structure {
  const { structure, varying, hidden } = (model ?? {}) as Partial<WithStructure & Model>;
  if (structure) return structure;
  if (varying) throw new InputError(`${owner} needs a fixed count. Give ${varying.variable} one value for that.`);
  const cause = hidden ? " A traced likelihood has only the densities of its own data, and no law for other data." : "";
  throw new InputError(`${owner} needs a model with hidden states, such as hmm(...) or mixture(...).${cause}`);
}

/** Checks a user's values. Those that the model fixes may be left out. */
export function readParameters({ fields }: Structure, source: GivenParameters | Estimate): ParameterValues {
  const given = valuesOf(source);
  checkKeys(
    "parameters",
    given,
    fields.map(({ name }) => name),
  );
  const plain = (value: unknown): unknown => (isList(value) ? Array.from(value, plain) : value);
  const entries = fields.flatMap((field) => {
    const value = plain(given[field.name]);
    if (value === undefined && field.isHyperparameter) return [];
    if (value === undefined && !isFree(field)) return [[field.key, fixedValue(field)]];
    if (!hasShape(value, field.shape)) {
      const wanted = field.shape.length > 0 ? `an array of ${field.shape.join(" × ")} numbers` : "one number";
      throw new InputError(`The parameter ${field.name} must be ${wanted}, but is ${show(value)}.`);
    }
    field.check(value);
    return [[field.key, storedValue(field, value)]];
  });
  return Object.fromEntries(entries);
}

/** log p(y | parameters), with the hidden states summed out; -Infinity if the data are impossible. */
export function logLikelihood(model: WithStructure | Model, parameters: GivenParameters | Estimate = {}): number {
  const traced = tracedAt(model, valuesOf(parameters));
  if (traced) return traced.logLikelihood;
  const structure = structureOf("logLikelihood", model);
  return structure.forward(readParameters(structure, parameters)).logLikelihood;
}

function probabilities(
  structure: Structure,
  parameters: GivenParameters | Estimate,
  kind: "filtered" | "smoothed",
): number[][] {
  const { states } = structure.process;
  const byStep = new Float64Array(structure.length * states);
  structure.probabilities(readParameters(structure, parameters), kind, byStep);
  const rows = inDataOrder(structure.layout, byStep, states);
  return arrayOf(structure.length, (t) => arrayOf(states, (k) => rows[t * states + k]));
}

/** result[t][k] = P(z_t = k + 1 | y up to t, parameters). Shape: observations × states. */
export function filter(model: WithStructure | Model, parameters: GivenParameters | Estimate = {}): number[][] {
  return (
    tracedAt(model, valuesOf(parameters))?.filter() ??
    probabilities(structureOf("filter", model), parameters, "filtered")
  );
}

/** result[t][k] = P(z_t = k + 1 | y, parameters). Shape: observations × states. */
export function smooth(model: WithStructure | Model, parameters: GivenParameters | Estimate = {}): number[][] {
  return (
    tracedAt(model, valuesOf(parameters))?.smooth() ??
    probabilities(structureOf("smooth", model), parameters, "smoothed")
  );
}

export interface Decoding {
  /** The path z that maximises p(z | y, parameters), with states counted from 1. */
  readonly states: number[];
  /** log p(z, y | parameters). */
  readonly logProbability: number;
}

export function viterbi(model: WithStructure | Model, given: GivenParameters | Estimate = {}): Decoding {
  const traced = tracedAt(model, valuesOf(given));
  if (traced) return traced.viterbi();
  const structure = structureOf("viterbi", model);
  const parameters = readParameters(structure, given);
  structure.possibleForward(parameters);
  const { path, logProbability } = bestPath(structure.trellis(parameters));
  return {
    states: Array.from(inDataOrder(structure.layout, structure.statesOf(path), 1), (state) => state + 1),
    logProbability,
  };
}

export interface SimulateOptions extends AnyCovariates {
  readonly seed?: number;
  /** One sequence of this length, in place of sequences shaped like the model's data. By default, that of `x`. */
  readonly length?: number;
}

export interface Simulation<Y = Observation[]> {
  /** In the form in which the model takes it. */
  readonly y: Y;
  /** The hidden state of each observation, from 1. */
  readonly states: number[];
}

/** Draws hidden states and observations from the model. Any known states play no part. */
export function simulate(
  model: WithStructure & { readonly columns: readonly string[] },
  given?: GivenParameters | Estimate,
  options?: SimulateOptions,
): Simulation<Record<string, Observation[]>>;
export function simulate(
  model: WithStructure,
  given?: GivenParameters | Estimate,
  options?: SimulateOptions,
): Simulation;
export function simulate(
  model: WithStructure,
  given: GivenParameters | Estimate = {},
  options: SimulateOptions = {},
): object {
  const fitted = structureOf("simulate", model);
  checkKeys("simulate", options, ["seed", "length", ...COVARIATE_KEYS]);
  const parameters = readParameters(fitted, given);
  const random = createRandom(options.seed ?? freshSeed());
  const wanted = options.length ?? rowsOfCovariates(options);
  const [structure, layout] =
    wanted === undefined ? [fitted, fitted.layout] : onLength(fitted, checkInteger("length", wanted, 0), options);
  const { y, states } = simulateData(structure, parameters, layout, random);
  return { y: shapedLikeY(structure, y), states: Array.from(states, (state) => state + 1) };
}

/** With no covariates given, those of the model's first rows serve. */
function onLength(structure: Structure, length: number, given: AnyCovariates): [Structure, Layout] {
  const [{ frame, process }, layout] = [structure, layoutOf(length)];
  const isOwn = rowsOfCovariates(given) === undefined;
  if (isOwn && Object.keys(frame.covariates).length === 0) return [structure, layout];
  if (isOwn && length <= structure.length && !process.covariates) return [structure, layout];
  const covariates =
    isOwn && length <= structure.length
      ? selectRows(frame, range(length)).covariates
      : readCovariates("simulate", frame.covariates, given, length);
  return [structure.on({ y: frame.y.map(() => arrayOf(length, () => null)), covariates }, layout), layout];
}
