/** Entries of a prior as one unconstrained vector, for the general-purpose kernels. */
import { checkSameShape } from "../../samplers/parameters.js";
import type { Distribution, Support } from "../../src/distributions/distribution.js";
import { InputError, isDomainError } from "../../src/errors.js";
import { constrainHeld, type Held, unconstrainHeld } from "../../src/exact-positions.js";
import type { Coordinates } from "../../src/model.js";
import { Cursor, coordinatesOf, type Value } from "../../src/transforms.js";
import { type Entry, heldAt, holdAt, type ParameterValues } from "./entry.js";
import { standardise, unstandardise } from "./standardise.js";

/** `example` is any valid state. It fixes the shape of each entry. */
export function coordinatesOfEntries(
  entries: readonly Entry[],
  example: ParameterValues,
  standardised = false,
): Coordinates<ParameterValues> {
  const block = entries.filter(({ isFixed }) => !isFixed);
  const layout = block.flatMap((entry) =>
    coordinatesOf(entry.name, entry.given(example).support, [...entry.place]).map((own, at) => ({ ...own, entry, at })),
  );
  const read = (prior: Distribution<Value>, held: Held): number[] => {
    const position = unconstrainHeld(prior, held);
    return standardised ? standardise(prior, new Cursor(position)) : position;
  };
  const build = (prior: Distribution<Value>, cursor: Cursor): Held => {
    if (!standardised) return constrainHeld(prior, cursor);
    const inner = new Cursor(unstandardise(prior, cursor));
    const held = constrainHeld(prior, inner);
    cursor.logJacobian += inner.logJacobian;
    return held;
  };
  const isCircular = layout.map((own) => own.isCircular === true);

  return {
    names: layout.map(({ name }) => name),
    isInteger: layout.map(({ isInteger }) => isInteger),
    isCircular: isCircular.includes(true) ? isCircular : undefined,
    read(state): number[] {
      const position: number[] = [];
      for (const entry of block) for (const x of read(entry.given(state), heldAt(state, entry))) position.push(x);
      if (position.length === layout.length) return position;
      throw new InputError("The number of free parameters must not change, but a prior's structural zeros have.");
    },
    // In the order of the prior, so that each support is that of the new values above it. The Jacobian matrix is
    // then triangular in blocks, and its determinant is the product of theirs.
    write(position, state): { state: ParameterValues; logJacobian: number } {
      const cursor = new Cursor(position);
      const next = { ...state };
      try {
        for (const entry of block) {
          holdAt(next, entry, build(entry.given(next), cursor));
          if (entry.isDependent) checkSameShape(entry.name, next[entry.key], example[entry.key]);
        }
      } catch (error) {
        if (isDomainError(error)) return { state, logJacobian: -Infinity };
        throw error;
      }
      return { state: next, logJacobian: cursor.logJacobian };
    },
    bounds(state, coordinate): readonly [number, number] {
      const { entry, at } = layout[coordinate];
      return boundsOf(entry.given(state).support)[at];
    },
  };
}

/** The bounds of each coordinate, in the order of `coordinatesOf`. */
function boundsOf(support: Support): (readonly [number, number])[] {
  if (support.kind === "array") return support.items.flatMap(boundsOf);
  if (support.kind === "integer") return [[support.lower, support.upper]];
  return coordinatesOf("", support).map(() => [-Infinity, Infinity]);
}
