/** Sums over arrays, and indexing into them. */
import { InputError, isList, show } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import { apply, type Broadcast, type EntryOf, SHORT, type ShapedLike } from "./broadcast.js";
import { createNode, type Routine, select } from "./graph.js";
import {
  callRoutine,
  checkReal,
  checkShape,
  flatten,
  isStepwise,
  isTraced,
  listOf,
  type Real,
  shapeOf,
  sizeOf,
  type Tensor,
  Traced,
  wrapOrNest,
} from "./traced.js";

/** Of all its entries, however deeply nested. */
export function sum<Value extends Tensor>(values: Value): EntryOf<Value>;
export function sum(values: Tensor): Real {
  if (!isList(values)) return checkReal("sum", values);
  const shape = isTraced(values) && !isStepwise(values) && shapeOf("sum", values);
  const node = shape && sizeOf(shape) > SHORT ? flatten(values) : undefined;
  // A few rows are summed each on its own, so that none has to be stored.
  if (node && !(node.kind === "selection" && values.length <= SHORT))
    return new Traced(createNode({ kind: "sum" }, 1, [node]));
  let total: Real = 0;
  for (let index = 0; index < values.length; index++) {
    const part = sum(values[index]) as Real;
    total =
      typeof total === "number" && typeof part === "number" ? total + part : (apply("add", [total, part]) as Real);
  }
  return total;
}

function checkList(owner: string, values: unknown): Tensor[] {
  if (isList(values) && values.length > 0) return Array.from(values as ArrayLike<Tensor>);
  throw new InputError(`${owner} takes an array that is not empty, but got ${show(values)}.`);
}

/** log Σ exp(values[k]). If the values are vectors, so is the result. */
export function logSumExp<Item extends Tensor>(values: ArrayLike<Item>): Broadcast<Item>;
export function logSumExp(values: ArrayLike<Tensor>): Tensor {
  return checkList("logSumExp", values).reduce((a, b) => apply("logAddExp", [a, b], "logSumExp"));
}

/** Probabilities in proportion to exp(values[k]). If the values are vectors, each position has its own. */
export function softmax<Items extends ArrayLike<Tensor>>(values: Items): Broadcast<Items[number]>[];
export function softmax(values: ArrayLike<Tensor>): Tensor[] {
  const items = checkList("softmax", values);
  const logTotal: Tensor = logSumExp(items);
  return listOf(items.length, (index) => apply("exp", [apply("sub", [items[index], logTotal], "softmax")]));
}

/** `values[index]` for each index, from 0. The values may be the rows of a matrix, and the indices may be parameters. */
export function take<Item extends Tensor, Index extends Tensor>(
  values: ArrayLike<Item>,
  indices: Index,
): ShapedLike<Index, ShapedLike<Item, EntryOf<Item | Index>>>;
export function take(values: ArrayLike<Tensor>, indices: Tensor): Tensor {
  const [count, ...inner] = checkShape("take", "the first argument", values, 1, 2);
  const outer = checkShape("take", "the second argument", indices, 0, 1);
  const [shape, width] = [[...outer, ...inner], sizeOf(inner)];
  const chosen = flatten(indices);
  if (chosen.kind !== "constant") return callRoutine("take", takeRows(width), [values, indices], shape);
  const bad = chosen.values.findIndex((index) => !(Number.isInteger(index) && index >= 0 && index < count));
  if (bad >= 0)
    throw new InputError(
      `take needs indices from 0 to ${count - 1}, but index ${bad + 1} of ${chosen.length} is ${chosen.values[bad]}. ` +
        "groups(labels) turns any labels into such indices.",
    );
  if (isStepwise(values))
    return isList(indices) ? Array.from(chosen.values, (at) => values[at]) : values[chosen.values[0]];
  const offsets = arrayOf(sizeOf(shape), (at) => chosen.values[Math.floor(at / width)] * width + (at % width));
  return wrapOrNest(select(flatten(values), offsets), shape);
}

/** An index outside the array gives NaN. */
function takeRows(width: number): Routine {
  const source = (indices: Float64Array, at: number): number => indices[Math.floor(at / width)] * width + (at % width);
  return {
    forward(inputs, output): void {
      for (let at = 0; at < output.length; at++) output[at] = inputs[0][source(inputs[1], at)] ?? Number.NaN;
    },
    backward(inputs, _, adjoint, adjoints): void {
      const into = adjoints[0];
      if (into) for (let at = 0; at < adjoint.length; at++) into[source(inputs[1], at)] += adjoint[at];
    },
  };
}

/** The distinct labels in order of first appearance, and for each observation the index of its label among them. */
export function groups<Label>(labels: ArrayLike<Label>): { names: NonNullable<Label>[]; index: number[] } {
  if (!isList(labels)) throw new InputError(`groups takes an array of labels, but got ${show(labels)}.`);
  const numbers = new Map<NonNullable<Label>, number>();
  const index = Array.from(labels, (label, at) => {
    if (label === null || label === undefined || Number.isNaN(label))
      throw new InputError(`groups needs a label for every observation, but number ${at + 1} is missing.`);
    if (!numbers.has(label)) numbers.set(label, numbers.size);
    return numbers.get(label) as number;
  });
  return { names: [...numbers.keys()], index };
}
