/** The names of fields that are made from a user's columns, covariates and levels. */
import { InputError, show } from "../../src/errors.js";
import type { Field } from "./field.js";

/** The text as part of a variable's name, which every reader of the draws must be able to take. */
export function asName(text: string): string {
  return text.replace(/[^\p{L}\p{M}\p{N}]+/gu, "_").replace(/^_|_$/g, "") || "blank";
}

/** Refuses two fields with one name. */
export function checkDistinct(fields: readonly Field[]): void {
  const seen = new Set<string>();
  for (const { name, key } of fields) {
    if (seen.has(name) || seen.has(key))
      throw new InputError(
        `Two parameters would both be called ${show(name)}. Rename a column or a covariate: only the letters and ` +
          "digits of a name count.",
      );
    seen.add(name).add(key);
  }
}

const MOST_NAMED = 3;

/** A few names, and how many more there are. */
export function someOf(names: readonly string[]): string {
  const more = names.length - MOST_NAMED;
  return more > 1 ? `${names.slice(0, MOST_NAMED).join(", ")} and ${more} more` : names.join(", ");
}
