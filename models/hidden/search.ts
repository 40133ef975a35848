/** What the maximum-likelihood fits share: where their climbs start, and how a maximum is presented. */
import { ascending } from "../../diagnostics/relabel/permutations.js";
import { InputError } from "../../src/errors.js";
import type { Labels } from "../../src/model.js";
import { range } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import type { Value } from "../../src/transforms.js";
import { type Field, naturalValue, type ParameterValues, reportValues, variableNames } from "../parameters/field.js";
import { coordinatesOfFields } from "../parameters/field-entries.js";
import { labelsOf, permuteValues } from "../parameters/labels.js";
import { climb, fitToBestPaths, fitToPath } from "./climb.js";
import { marksOf } from "./known.js";
import { guessPath } from "./partition.js";
import { renumber } from "./start.js";
import type { Structure } from "./structure.js";

export interface StartOptions {
  /** Refines the start by segmental k-means. */
  readonly isSegmental?: boolean;
  /** Where the likelihood tells states apart: which cluster goes to which state. By default, as the clusters come. */
  readonly numbering?: "best" | "random";
}

/** Enough for the clusters to take shape before they are given to the states. */
const SETTLING_CLIMB = { iterations: 40, tolerance: 0.1 };

/** Each `attempt`, from 0, guesses in another way. */
export function guessStart(
  structure: Structure,
  attempt: number,
  random: Random,
  { isSegmental, numbering }: StartOptions,
): ParameterValues {
  const path = guessPath(structure, attempt, random);
  const renamed = numbering === "random" ? shuffled(structure.process.states, random) : undefined;
  const rough = fitToPath(structure, renamed ? path.map((state) => renamed[state]) : path, random);
  const refined = isSegmental ? fitToBestPaths(structure, rough, random) : rough;
  if (numbering !== "best") return refined;
  return renumber(structure, climb(structure, refined, SETTLING_CLIMB).parameters, random, "likelihood");
}

function shuffled(count: number, random: Random): number[] {
  const left = range(count);
  return range(count).map(() => left.splice(random.integer(left.length), 1)[0]);
}

function countObserved({ length, observed }: Structure): number {
  return range(length).filter((step) => !observed.isMissing(step)).length;
}

export function checkObserved(owner: string, structure: Structure): void {
  if (countObserved(structure) === 0)
    throw new InputError(`${owner} needs at least one observation that is not missing.`);
}

/** Which states neither the priors of these fields nor the known states tell apart. */
export function labelsUnder({ process, known }: Structure, fields: readonly Field[]): Labels {
  return labelsOf(fields, process, variableNames(fields).length, known && marksOf(known));
}

export function inAscendingOrder(
  structure: Structure,
  parameters: ParameterValues,
  fields = structure.fields,
): ParameterValues {
  const [labels, values] = [labelsUnder(structure, fields), reportValues(fields, parameters)];
  const permutation = ascending(labels, (state) => values[labels.parameters[state][0]] ?? 0);
  return { ...parameters, ...permuteValues(fields, parameters, permutation) };
}

export interface DescribedMaximum {
  /** Exchangeable states are in ascending order of their first parameter. */
  readonly parameters: Record<string, Value>;
  readonly logLikelihood: number;
  readonly freeParameters: number;
  /** -2 logLikelihood + 2 freeParameters. Lower is better. */
  readonly aic: number;
  /** -2 logLikelihood + freeParameters × log n, with n the number of observations that are not missing. */
  readonly bic: number;
}

export function describeMaximum(structure: Structure, at: ParameterValues, logLikelihood: number): DescribedMaximum {
  const fields = structure.fields.filter((field) => !field.isHyperparameter);
  const freeParameters = coordinatesOfFields(fields).names.length;
  return {
    parameters: Object.fromEntries(fields.map((field) => [field.name, naturalValue(field, at)])),
    logLikelihood,
    freeParameters,
    aic: -2 * logLikelihood + 2 * freeParameters,
    bic: -2 * logLikelihood + freeParameters * Math.log(countObserved(structure)),
  };
}
