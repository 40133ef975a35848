/** The saved form of a streaming filter: plain data that JSON keeps exactly. */
import type { Observation } from "../../models/families/family.js";
import type { Field, ParameterValues } from "../../models/parameters/field.js";
import { InputError, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import { flattenInto, indicesOf, nestedOf } from "../../src/numerics/nested.js";
import { createRandom } from "../../src/random.js";
import { resolveStreamOptions, type StreamSettings } from "./options.js";

export const SAVED_FORMAT = 1;

/** JSON has no -Infinity, so null stands for it. */
type Logs = (number | null)[];

export interface SavedFilter {
  readonly format: number;
  /** Of the model, which has to be given again. */
  readonly variables: readonly string[];
  readonly priors: Readonly<Record<string, string>>;
  readonly settings: StreamSettings;
  /** Every observation so far, since a move needs them all. null where one is missing. */
  readonly y: Observation[];
  readonly covariates: (number | number[])[];
  /** The values of each particle's fields, end to end, with probabilities as logarithms. */
  readonly particles: Logs[];
  readonly logWeights: Logs;
  readonly logEvidence: number;
  readonly random: number[];
  readonly warnings: string[];
}

/** Of a model whose number of states has a prior: a filter for each number, from the least. */
export interface SavedCounts {
  readonly format: number;
  readonly logPriors: Logs;
  readonly counts: SavedFilter[];
}

export type Saved = SavedFilter | SavedCounts;

export function encodeLogs(values: readonly number[]): Logs {
  return values.map((value) => (value === -Infinity ? null : value));
}

export function decodeLogs(values: Logs): number[] {
  return values.map((value) => value ?? -Infinity);
}

export function encodeParameters(fields: readonly Field[], parameters: ParameterValues): Logs {
  return encodeLogs(
    flattenInto(
      fields.map(({ key }) => parameters[key]),
      [],
    ),
  );
}

export function decodeParameters(fields: readonly Field[], saved: Logs): ParameterValues {
  if (saved.length !== fields.flatMap(({ shape }) => indicesOf(shape)).length) throw damaged();
  const values = decodeLogs(saved).values();
  return Object.fromEntries(
    fields.map(({ key, shape }) => [key, nestedOf(shape, () => values.next().value as number)]),
  );
}

function damaged(): InputError {
  return new InputError("This saved filter is damaged, or was not written by a streaming filter's save().");
}

/** Takes what `save` gave, or its JSON text. */
function parse(given: Saved | string): Saved {
  let saved: Saved;
  try {
    saved = typeof given === "string" ? JSON.parse(given.trim()) : structuredClone(given);
  } catch {
    throw damaged();
  }
  if (!Number.isInteger(saved?.format)) throw damaged();
  if (saved.format !== SAVED_FORMAT)
    throw new InputError(
      `This filter was saved in format ${saved.format}, and this release reads format ${SAVED_FORMAT}.`,
    );
  return saved;
}

/** The filter of each count, unless they were saved under another prior of the count. */
export function readSavedCounts(given: Saved | string, logPriors: readonly number[]): SavedFilter[] {
  const saved = parse(given);
  if (!("counts" in saved) || String(saved.logPriors) !== String(encodeLogs(logPriors)))
    throw new InputError("This filter was saved under another prior of the number of states.");
  if (!Array.isArray(saved.counts) || saved.counts.length !== logPriors.length) throw damaged();
  return saved.counts;
}

/** Refuses it unless it is whole and of this model. */
export function readSaved(given: Saved | string, model: Model): SavedFilter {
  const saved = parse(given);
  if ("counts" in saved) throw new InputError("This filter was saved for a model whose number of states has a prior.");
  const { particles, logWeights, random, priors } = saved;
  const areLogs = (values: unknown): boolean =>
    Array.isArray(values) && values.every((value) => value === null || Number.isFinite(value));
  const isWhole =
    [saved.variables, saved.y, saved.covariates, saved.warnings, particles].every(Array.isArray) &&
    [...particles, logWeights, random].every(areLogs) &&
    [particles.length, logWeights.length].every((count) => count === saved.settings?.particles) &&
    random.length === createRandom(0).save().length &&
    Number.isFinite(saved.logEvidence);
  if (!isWhole || !priors) throw damaged();

  if (saved.variables.join() !== model.variables.join())
    throw new InputError(`This filter was saved for a model with other variables: ${show(saved.variables)}.`);
  const changed = Object.keys({ ...priors, ...model.priors }).find((name) => priors[name] !== model.priors[name]);
  if (changed !== undefined)
    throw new InputError(
      `This filter was saved with ${changed} ~ ${priors[changed]}, but the model has ${model.priors[changed]}. ` +
        "Build the model as before, and from the same first observations if its priors were scaled to them.",
    );
  return { ...saved, settings: resolveStreamOptions(saved.settings) };
}
