/** How each argument of a family's distribution comes from the fields and, for a linear predictor, from the row. */
import { add, exp, logistic, mul } from "../../../src/autodiff/elementwise.js";
import type { Real, Tensor } from "../../../src/autodiff/traced.js";
import { sum } from "../../../src/numerics/arrays.js";
import { flattenInto, nestedOf } from "../../../src/numerics/nested.js";
import type { Value } from "../../../src/transforms.js";
import { Design } from "../../linear/design.js";
import { type Linear, type Link, refuseOptions } from "../../linear/linear.js";
import { type Cells, Predictor } from "../../linear/predictor.js";
import type { NamedCovariates } from "../../parameters/covariates.js";
import type { Field, ParameterValues } from "../../parameters/field.js";

/** One argument. Its inputs are the numbers that it takes from a state's parameters, and its data those from a row. */
export interface Term {
  readonly name: string;
  readonly fields: readonly Field[];
  readonly notes?: readonly string[];
  readonly inputCount: number;
  readonly dataCount: number;
  inputs(parameters: ParameterValues, state: number): number[];
  /** A column for each datum, with the rows at these positions. */
  read(covariates: NamedCovariates, positions: Int32Array): Float64Array[];
  /** Either may be traced. */
  value(inputs: readonly Real[], data: readonly Real[]): Tensor;
  /** The partials in its fields, from those in each state's inputs. */
  partials(byState: readonly (readonly number[])[]): ParameterValues;
}

/** A field as it stands, with a value for each state or one for all. */
export function fieldTerm(field: Field, name = field.name): Term {
  const { key, stateAxes } = field;
  const shape = field.shape.slice(stateAxes);
  const nested = <Item>(items: readonly Item[], next = 0): Value => nestedOf(shape, () => items[next++] as number);
  return {
    name,
    fields: [field],
    inputCount: shape.reduce((size, length) => size * length, 1),
    dataCount: 0,
    inputs: (parameters, state) =>
      flattenInto(stateAxes > 0 ? (parameters[key] as Value[])[state] : parameters[key], []),
    read: () => [],
    value: (inputs) => nested(inputs),
    partials: (byState) => ({
      [key]:
        stateAxes > 0
          ? byState.map((own) => nested(own))
          : nested(byState[0].map((_, index) => sum(byState.map((own) => own[index])))),
    }),
  };
}

const INVERSE_LINKS: Readonly<Record<Link, (predictor: Real) => Real>> = {
  identity: (x) => x,
  log: exp,
  logit: logistic,
};

/** A linear predictor for each state, fitted to all of `length` rows. */
export function linearTerm(
  name: string,
  option: Linear,
  link: Link,
  scales: Pick<Cells, "intercept" | "effect">,
  { length, states }: { readonly length: number; readonly states: number },
): Term {
  refuseOptions(name, option, "allowed");
  const design = new Design(
    name,
    option,
    length,
    new Int32Array(length).map((_, row) => row),
  );
  const predictor = new Predictor(name, option, design, { shape: [states], stateAxes: 1, ...scales });
  const { length: regressors } = design.regressors;
  return {
    name,
    fields: predictor.fields,
    notes: [...design.notes, ...(link === "identity" ? [] : [`The predictor of ${name} is on the ${link} scale.`])],
    inputCount: 1 + regressors,
    dataCount: regressors + Number(design.hasOffset),
    inputs: (parameters, state) => predictor.coefficientsOf(parameters, state),
    read: (covariates, positions) => design.read(covariates, positions),
    value: (inputs, data) =>
      INVERSE_LINKS[link](
        data.reduce((total, x, j) => add(total, j < regressors ? mul(inputs[j + 1], x) : x), inputs[0]),
      ),
    partials: (byState) => predictor.partialsFrom(byState),
  };
}

/** Hands each term its share of a list, of which each takes `count` items. */
export function shares<Item>(
  terms: readonly Term[],
  items: readonly Item[],
  count: "inputCount" | "dataCount",
): Item[][] {
  let end = 0;
  return terms.map((term) => {
    end += term[count];
    return items.slice(end - term[count], end);
  });
}
