/** What the tools of a finished fit work on: its draws, or a maximum-likelihood estimate as a single one. */
import { type Estimate, isEstimate, readParameters, structureOf } from "../models/hidden/at-parameters.js";
import type { HiddenModel } from "../models/hidden/hidden-model.js";
import { drawFromPrior } from "../models/parameters/field-entries.js";
import { type Draws, drawsOf, type Fit } from "../src/draws.js";
import type { Model } from "../src/model.js";
import { createRandom } from "../src/random.js";

export type Source = Fit | Draws | Estimate;

export function drawsFrom(owner: string, model: Model, source: Source): Draws {
  if (!isEstimate(source)) return drawsOf(source);
  const structure = structureOf(owner, model as HiddenModel);
  // An estimate has no hyperparameters, and any values will do for them.
  const parameters = { ...drawFromPrior(structure.fields, createRandom(0)), ...readParameters(structure, source) };
  const values = model.report({ ...parameters, path: new Uint16Array(0) });
  return Object.fromEntries(model.variables.map((name, index) => [name, [Float64Array.of(values[index])]]));
}

/** To be spread into a result. It is empty unless the source is an estimate. */
export function sourceNotes(source: Source): { notes?: string[] } {
  const note = "This is at the maximum-likelihood estimate, so the uncertainty of the parameters is left out.";
  return isEstimate(source) ? { notes: [note] } : {};
}
