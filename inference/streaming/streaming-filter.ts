/** Starts a streaming filter, or restores a saved one. */

import { structureOf } from "../../models/hidden/at-parameters.js";
import { checkModel } from "../../src/driver.js";
import { InputError } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import type { StreamingFilter } from "./filter.js";
import { resolveStreamOptions, type StreamOptions, type StreamSettings } from "./options.js";
import { FilterOverCounts, logPriorsOf } from "./over-counts.js";
import { ParticleFilter } from "./particle-filter.js";
import { readSaved, readSavedCounts, type Saved } from "./saved.js";

/** Starts a filter, and feeds it the model's own observations, of which there may be none. */
export function streamingFilter<State>(model: Model<State>, options: StreamOptions = {}): StreamingFilter {
  checkModel("streamingFilter", model);
  const settings = resolveStreamOptions(options);
  const { varying } = model;
  if (!varying) return start(model, settings);
  if (!settings.appearance)
    throw new InputError(
      `With a prior on ${varying.variable}, streamingFilter needs an HMM and appearance: true, which numbers the ` +
        "states of every count alike.",
    );
  const filters = logPriorsOf(varying).map((_, index) =>
    start(varying.at(varying.least + index), { ...settings, seed: settings.seed + index * 2 ** 32 }),
  );
  return new FilterOverCounts(varying, filters);
}

function start(model: Model, settings: StreamSettings): ParticleFilter {
  const filter = new ParticleFilter(model, settings);
  const { frame, layout, columns } = structureOf("streamingFilter", model);
  if (layout.ends.length > 1)
    throw new InputError(`streamingFilter follows one sequence, but the model's data have ${layout.ends.length}.`);
  const [[y], { covariates }] = [frame.y, columns[0].components];
  for (let t = 0; t < y.length; t++) filter.observe(y[t], covariates && { [covariates.name]: covariates.values[t] });
  return filter;
}

/** Goes on exactly where `save` left off. The model supplies the families and priors; its observations are not read again. */
export function restoreFilter<State>(model: Model<State>, saved: Saved | string): StreamingFilter {
  checkModel("restoreFilter", model);
  const { varying } = model;
  if (!varying) return restore(model, saved);
  const counts = readSavedCounts(saved, logPriorsOf(varying));
  return new FilterOverCounts(
    varying,
    counts.map((own, index) => restore(varying.at(varying.least + index), own)),
  );
}

function restore(model: Model, saved: Saved | string): ParticleFilter {
  const checked = readSaved(saved, model);
  return new ParticleFilter(model, checked.settings, checked);
}
