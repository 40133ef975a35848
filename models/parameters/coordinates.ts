/** A model's fields as one unconstrained vector, for the general-purpose kernels. */
import type { Support } from "../../src/distributions/distribution.js";
import type { Coordinates } from "../../src/model.js";
import {
  Cursor,
  constrain,
  constrainLogSimplex,
  coordinatesOf,
  unconstrain,
  unconstrainLogSimplex,
  type Value,
} from "../../src/transforms.js";
import { entriesOf, type Field, type ParameterValues, placesOf, priorsOf, valueFrom } from "./field.js";

// A field holds the entries of a simplex as logarithms.
function read(support: Support, entry: Value): number[] {
  return support.kind === "simplex"
    ? unconstrainLogSimplex(support.allowed, entry as number[])
    : unconstrain(support, entry);
}

function write(support: Support, cursor: Cursor): Value {
  return support.kind === "simplex" ? constrainLogSimplex(support.allowed, cursor) : constrain(support, cursor);
}

export function coordinatesOfFields<State>(fields: readonly Field[]): Coordinates<State> {
  const names = fields.flatMap((field) => {
    const places = placesOf(field);
    return priorsOf(field).flatMap(({ support }, index) =>
      support ? coordinatesOf(field.name, support, places[index]).map(({ name }) => name) : [],
    );
  });
  return {
    names,
    isInteger: names.map(() => false),
    read: (state) =>
      fields.flatMap((field) => {
        const entries = entriesOf(field, state as ParameterValues);
        return priorsOf(field).flatMap(({ support }, index) => (support ? read(support, entries[index]) : []));
      }),
    write(position, state) {
      const cursor = new Cursor(position);
      const moved = { ...state };
      for (const field of fields)
        (moved as ParameterValues)[field.key] = valueFrom(field, ({ support, fixed }) =>
          support ? write(support, cursor) : (fixed as Value),
        );
      return { state: moved, logJacobian: cursor.logJacobian };
    },
  };
}
