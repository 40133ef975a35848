/** Renumbers the hidden states in a model's fields, and finds which states the prior treats alike. */
import type { Labels } from "../../src/model.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { flattenInto, nestedOf } from "../../src/numerics/nested.js";
import type { Value } from "../../src/transforms.js";
import { type Field, isFree, type ParameterValues } from "./field.js";

function permuteAxes<Nested>(value: Nested, axes: number, permutation: ArrayLike<number>): Nested {
  if (axes === 0) return value;
  return Array.from(permutation, (old) => permuteAxes((value as unknown[])[old], axes - 1, permutation)) as Nested;
}

/** Old state permutation[k] becomes state k. */
export function permuteValues(
  fields: readonly Field[],
  parameters: ParameterValues,
  permutation: ArrayLike<number>,
): ParameterValues {
  return Object.fromEntries(
    fields.map(({ key, stateAxes }) => [key, permuteAxes(parameters[key], stateAxes, permutation)]),
  );
}

export function swapping(count: number, a: number, b: number): number[] {
  return arrayOf(count, (k) => (k === a ? b : k === b ? a : k));
}

/** Swaps that leave the prior unchanged generate every permutation of the sets that they connect. */
function exchangeableSets(fields: readonly Field[], count: number): number[][] {
  const signatures = fields.map(({ prior }) =>
    "text" in prior ? prior.signature : prior.map(({ signature }) => signature),
  );
  const signatureUnder = (permutation: number[]): string =>
    JSON.stringify(fields.map(({ stateAxes }, index) => permuteAxes(signatures[index], stateAxes, permutation)));
  const original = signatureUnder(range(count));
  const sets: number[][] = [];
  for (const state of range(count)) {
    const set = sets.find(([first]) => signatureUnder(swapping(count, first, state)) === original);
    if (set) set.push(state);
    else sets.push([state]);
  }
  return sets;
}

/** `variableCount` may include variables after those of the fields, which must not depend on the numbering. */
export function labelsOf(fields: readonly Field[], count: number, variableCount: number): Labels {
  const reported = fields.filter(isFree);
  let next = 0;
  const positions = reported.map(({ shape }) => nestedOf(shape, () => next++));
  const ownPositions = (state: number): number[] =>
    reported.flatMap(({ stateAxes }, index) => {
      if (stateAxes === 0) return [];
      const own = (positions[index] as Value[])[state];
      return flattenInto(stateAxes === 2 ? (own as Value[])[state] : own, []);
    });
  return {
    exchangeable: exchangeableSets(fields, count),
    parameters: arrayOf(count, ownPositions),
    permuteVariables: (permutation) => [
      ...flattenInto(
        reported.map(({ stateAxes }, index) => permuteAxes(positions[index], stateAxes, permutation)),
        [],
      ),
      ...range(variableCount).slice(next),
    ],
  };
}
