/** The stored draws of a Markov or semi-Markov model as parameters again, for the posteriors of its durations and change points. */
import { findStructure, structureOf } from "../models/hidden/at-parameters.js";
import type { Structure } from "../models/hidden/structure.js";
import { type ParameterValues, restoreValues } from "../models/parameters/field.js";
import { rowsOf } from "../src/draws.js";
import { checkModel } from "../src/driver.js";
import { InputError } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { arrayOf } from "../src/numerics/arrays.js";
import { drawsFrom, type Source } from "./source.js";

/** Each draw gives exact probabilities, so more of them than this would add little. */
const MOST_DRAWS = 1000;

/** At most 1,000 draws, evenly spread. */
export function segmentDraws<State>(
  owner: string,
  model: Model<State>,
  source: Source,
): { structure: Structure; draws: ParameterValues[] } {
  checkModel(owner, model);
  if (!model.varying && !findStructure(model)?.process.isSequential)
    throw new InputError(
      `Durations and change points need a model from hmm(...) or hsmm(...), but this is: ${model.description}.`,
    );
  const [structure, draws] = [structureOf(owner, model), drawsFrom(owner, model, source)];
  const missing = model.variables.find((name) => !(name in draws));
  if (missing) throw new InputError(`These draws are not of this model: they have no variable ${missing}.`);
  const rows = rowsOf(draws, model.variables).flat();
  if (rows.length === 0) throw new InputError(`${owner} needs at least one draw.`);
  return { structure, draws: evenlySpread(rows, MOST_DRAWS).map((row) => restoreValues(structure.fields, row)) };
}

export function evenlySpread<Item>(items: readonly Item[], most: number): Item[] {
  const count = Math.min(items.length, most);
  return arrayOf(count, (index) => items[Math.floor((index * items.length) / count)]);
}
