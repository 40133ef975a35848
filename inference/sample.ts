/** From a model to a relabelled fit, on the calling thread. */
import { checkRelabelMethod, relabelOrFallBack } from "../diagnostics/relabel/relabel.js";
import { resolveSettings, SETTING_KEYS } from "../src/chain.js";
import type { Fit, RunSettings } from "../src/draws.js";
import { checkModel, type RunControls, runChains } from "../src/driver.js";
import { checkKeys } from "../src/errors.js";
import type { Model } from "../src/model.js";

export interface SampleOptions extends Partial<RunSettings>, RunControls {
  /** How to undo label switching, or "none". By default exchangeable states are relabelled by Stephens' method. */
  readonly relabel?: string;
}

export async function sample<State>(model: Model<State>, options: SampleOptions = {}): Promise<Fit> {
  checkModel("sample", model);
  checkKeys("sample", options, [...SETTING_KEYS, "relabel", "signal", "onProgress"]);
  checkRelabelMethod(model, options.relabel);
  const fit = await runChains(model, resolveSettings(options), options);
  return relabelOrFallBack(model, fit, { method: options.relabel });
}
