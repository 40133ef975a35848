/** Tells missing observations from present ones, whatever their family. */
import type { Observation } from "../../models/families/family.js";
import { isAbsent } from "../../models/families/observations.js";
import { InputError, isList, show } from "../../src/errors.js";

/** An empty symbol is missing too. */
export function isBlank(value: Observation): boolean {
  return isAbsent(value) || value === "";
}

/** Present, and if it is a vector then in every coordinate. */
export function isWhole(value: Observation): boolean {
  return !isBlank(value) && !(isList(value) && Array.from<unknown>(value).some(isAbsent));
}

/** The values at which a density is wanted. A family would give a missing one the density 1. */
export function checkValues(owner: string, at: ArrayLike<Observation>): Observation[] {
  if (isList(at) && !Array.from(at).some(isBlank)) return Array.from(at);
  throw new InputError(`"at" in ${owner} must list values, none of them missing, but is ${show(at)}.`);
}
