/** Likelihoods compare only if they are of the same observations. */
import { InputError, isList, show } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { range } from "../src/numerics/arrays.js";
import { representative } from "./criteria/terms.js";

export function checkSameData(entries: readonly { readonly name: string; readonly model: Model }[]): void {
  const members = entries.map(({ name, model }) => {
    const { data, pointwise } = representative(model);
    const positions = pointwise?.positions();
    // A model with lags conditions on its first values, so its y may be longer than a rival's.
    const scored = data && positions ? Array.from(positions, (at) => data[at]) : data;
    return { name, data, scored, terms: positions && { length: positions.length } };
  });
  members.forEach((b, index) => {
    for (const a of members.slice(0, index)) {
      const cause = difference(a.scored, b.scored, "observations") ?? difference(a.terms, b.terms, "pointwise terms");
      if (!cause) continue;
      const inData = difference(a.data, b.data, "observations");
      throw new InputError(
        a.data && b.data && !inData
          ? `${a.name} and ${b.name} score different parts of their data, so they cannot be compared: ${cause}. A model ` +
              "with lags conditions on the first values of each sequence. Cut the difference from the y of the one with fewer lags."
          : `${a.name} and ${b.name} are of different data, so they cannot be compared: ${inData ?? cause}.`,
      );
    }
  });
}

/** In words, or undefined if there is none to be seen. */
function difference(
  a: ArrayLike<unknown> | undefined,
  b: ArrayLike<unknown> | undefined,
  noun: string,
): string | undefined {
  if (!a || !b) return undefined;
  if (a.length !== b.length) return `one has ${a.length} ${noun} and the other ${b.length}`;
  const at = range(a.length).find((index) => spelling(a[index]) !== spelling(b[index]));
  return at === undefined
    ? undefined
    : `observation ${at + 1} is ${show(a[at])} in one and ${show(b[at])} in the other`;
}

/** One text for all the ways to write a value. */
function spelling(value: unknown): string {
  if (isList(value)) return Array.from(value, spelling).join();
  return Number.isNaN(value) ? "" : String(typeof value === "boolean" ? Number(value) : (value ?? ""));
}
