/** Lets a model name the file and line of a bad observation, though it is handed only an array. */

const origin = Symbol.for("ergodic.origin");
const taken = Symbol.for("ergodic.taken");

type Locator = (index: number) => string;

/** Remembers where each entry of `values` was read, as in `geyser.csv, line 7, column "waiting"`. */
export function withOrigin<Values extends object>(values: Values, locate: Locator): Values {
  return Object.defineProperty(values, origin, { value: locate });
}

/** Names an entry of `values` for an error message, counting from 1. */
export function describeObservation(values: object, index: number): string {
  const source = (values as { [taken]?: (index: number) => readonly [object, number] })[taken]?.(index);
  if (source) return describeObservation(...source);
  const locate = (values as { [origin]?: Locator })[origin];
  return `observation ${index + 1}${locate ? ` (${locate(index)})` : ""}`;
}

/** Rows that were taken from other arrays keep their places there. `sourceOf` gives a row's array and index. */
export function withOriginsOf<Values extends object>(
  values: Values,
  sourceOf: (index: number) => readonly [source: unknown, index: number],
): Values {
  return Object.defineProperty(values, taken, { value: sourceOf });
}
