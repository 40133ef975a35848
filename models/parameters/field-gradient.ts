/** The gradient in the coordinates of some fields, of their traced prior and a likelihood that brings its own partials. */

import type { Routine } from "../../src/autodiff/graph.js";
import { callRoutine, type Real } from "../../src/autodiff/traced.js";
import { isDomainError } from "../../src/errors.js";
import type { GradientOptions } from "../../src/model.js";
import type { Differentiable } from "../../src/numerics/lbfgs.js";
import { flattenInto, nestedOf } from "../../src/numerics/nested.js";
import type { Value } from "../../src/transforms.js";
import { compileBlock, type Gradient } from "../traced/gradient.js";
import type { Field, ParameterValues } from "./field.js";
import { blockOf, coordinatesOfFields, entriesOfFields, shapesOf } from "./field-entries.js";

/** A log-likelihood. `partials` comes after `value` at the same parameters, and gives them as the state holds the fields. */
export interface Objective {
  value(parameters: ParameterValues): number;
  partials(parameters: ParameterValues): Partial<ParameterValues>;
}

/** As `Model.gradient`, of any objective. */
export type FieldGradient = (
  objective: Objective,
  state: ParameterValues,
  options?: Omit<GradientOptions, "over">,
) => Differentiable;

interface Compiled {
  readonly fields: readonly Field[];
  readonly moving: readonly Field[];
  readonly gradient: FieldGradient;
}

/** Fields outlive the models that are built on them, of which a check or a ladder makes many. */
const known = new WeakMap<Field, Compiled[]>();

/** The prior is that of all of `fields`, and the position is in the coordinates of `moving`, which are among them. */
export function fieldGradient(fields: readonly Field[], moving: readonly Field[]): FieldGradient {
  const areSame = (a: readonly Field[], b: readonly Field[]): boolean =>
    a.length === b.length && a.every((field, index) => field === b[index]);
  const last = fields[fields.length - 1];
  const earlier = known.get(last) ?? [];
  const found = earlier.find((own) => areSame(own.fields, fields) && areSame(own.moving, moving));
  if (found) return found.gradient;
  const gradient = compileFields(fields, moving);
  known.set(last, [...earlier, { fields, moving, gradient }]);
  return gradient;
}

function isRoundingOf(found: Float64Array, value: Value): boolean {
  return flattenInto(value, []).every((x, at) => x === found[at] || Math.abs(x - found[at]) < 1e-15 * Math.abs(x));
}

function compileFields(fields: readonly Field[], moving: readonly Field[]): FieldGradient {
  let objective: Objective;
  let base: ParameterValues;
  let parameters: ParameterValues;
  const routine: Routine = {
    forward(inputs, output): void {
      parameters = { ...base };
      // A move starts where the state is, but for rounding. The model may still have its filter for the state itself.
      if (!moving.every(({ key }, index) => isRoundingOf(inputs[index], base[key])))
        moving.forEach(({ key, shape }, index) => {
          let next = 0;
          parameters[key] = nestedOf(shape, () => inputs[index][next++]);
        });
      try {
        output[0] = objective.value(parameters);
      } catch (error) {
        if (!isDomainError(error)) throw error;
        output[0] = -Infinity;
      }
    },
    backward(_, output, adjoint, adjoints): void {
      if (!Number.isFinite(output[0])) return;
      const partials = objective.partials(parameters);
      moving.forEach(({ key }, index) => {
        const [into, own] = [adjoints[index], flattenInto(partials[key] ?? [], [])];
        if (into) for (let at = 0; at < own.length; at++) into[at] += adjoint[0] * own[at];
      });
    },
  };
  const isMoving = new Set(moving);
  const gradient: Gradient = compileBlock(
    [...entriesOfFields(fields.filter((field) => !isMoving.has(field))), ...blockOf(moving)],
    shapesOf(fields),
    (values) =>
      callRoutine(
        "The likelihood",
        routine,
        moving.map(({ key }) => values[key]),
        [],
      ) as Real,
    moving.map(({ name }) => name),
    coordinatesOfFields(moving, fields).names.length,
  );
  return (given, state, options) => {
    [objective, base] = [given, state];
    return gradient(state, options);
  };
}
