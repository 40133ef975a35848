/** Undoes label switching in a fit. */
import type { Fit } from "../../src/draws.js";
import { InputError, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";

export const RELABEL_METHODS = ["none"];

/** Refuses, before any sampling, a method that is unknown or cannot work on the model. */
export function checkRelabelMethod(_model: Model, method: string | undefined): void {
  if (method !== undefined && !RELABEL_METHODS.includes(method))
    throw new InputError(`There is no relabelling method ${show(method)}. Choose from: ${RELABEL_METHODS.join(", ")}.`);
}

export function relabel(model: Model, fit: Fit, { method }: { method?: string } = {}): Fit {
  checkRelabelMethod(model, method);
  return fit;
}
