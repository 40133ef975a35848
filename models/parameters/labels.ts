/** Renumbers the hidden states in a model's fields, and finds which states the prior treats alike. */
import type { Labels } from "../../src/model.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { flattenInto, nestedOf } from "../../src/numerics/nested.js";
import type { Value } from "../../src/transforms.js";
import { type Field, isFree, type ParameterValues, valueFrom } from "./field.js";

function permuteAxes<Nested>(value: Nested, axes: number, permutation: ArrayLike<number>): Nested {
  if (axes === 0) return value;
  return Array.from(permutation, (old) => permuteAxes((value as unknown[])[old], axes - 1, permutation)) as Nested;
}

function permuteField<Nested>(field: Field, value: Nested, permutation: ArrayLike<number>): Nested {
  return field.permute ? field.permute(value, permutation) : permuteAxes(value, field.stateAxes, permutation);
}

/** Old state permutation[k] becomes state k. */
export function permuteValues(
  fields: readonly Field[],
  parameters: ParameterValues,
  permutation: ArrayLike<number>,
): ParameterValues {
  return Object.fromEntries(
    fields.map((field) => [field.key, permuteField(field, parameters[field.key], permutation)]),
  );
}

export function swapping(count: number, a: number, b: number): number[] {
  return arrayOf(count, (k) => (k === a ? b : k === b ? a : k));
}

/** Swaps that leave the prior unchanged generate every permutation of the sets that they connect. */
function exchangeableSets(fields: readonly Field[], count: number, marks?: readonly string[]): number[][] {
  const signatures = fields.map((field) => valueFrom(field, ({ signature }) => signature));
  const signatureUnder = (permutation: number[]): string =>
    JSON.stringify(fields.map(({ stateAxes }, index) => permuteAxes(signatures[index], stateAxes, permutation)));
  const original = signatureUnder(range(count));
  const sets: number[][] = [];
  for (const state of range(count)) {
    const set = sets.find(
      ([first]) => marks?.[first] === marks?.[state] && signatureUnder(swapping(count, first, state)) === original,
    );
    if (set) set.push(state);
    else sets.push([state]);
  }
  return sets;
}

/** Unless the prior treats all the leaves of a tree alike, only siblings are exchanged. */
function withinSiblings(sets: number[][], tree: readonly number[] | undefined): number[][] {
  if (!tree || sets.length === 1) return sets;
  const parentOf = (leaf: number): number => Math.floor(leaf / tree[tree.length - 1]);
  return sets.flatMap((set) =>
    [...new Set(set.map(parentOf))].map((parent) => set.filter((leaf) => parentOf(leaf) === parent)),
  );
}

/**
 * `variableCount` may include variables after those of the fields, which must not depend on the numbering. States with
 * different `marks` are told apart by the data.
 */
export function labelsOf(
  fields: readonly Field[],
  { states: count, tree }: { readonly states: number; readonly tree?: readonly number[] },
  variableCount: number,
  marks?: readonly string[],
): Labels {
  const reported = fields.filter(isFree);
  let next = 0;
  const positions = reported.map(({ shape }) => nestedOf(shape, () => next++));
  const ownPositions = (state: number): number[] =>
    reported.flatMap(({ stateAxes }, index) => {
      let own = positions[index];
      for (let axis = 0; axis < stateAxes; axis++) own = (own as Value[])[state];
      return stateAxes === 0 ? [] : flattenInto(own, []);
    });
  return {
    exchangeable: withinSiblings(exchangeableSets(fields, count, marks), tree),
    tree,
    parameters: arrayOf(count, ownPositions),
    permuteVariables: (permutation) => [
      ...flattenInto(
        reported.map((field, index) => permuteField(field, positions[index], permutation)),
        [],
      ),
      ...range(variableCount).slice(next),
    ],
  };
}
