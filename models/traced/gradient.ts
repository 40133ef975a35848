/** The gradient of a prior and a likelihood, traced and compiled once for each block of parameters that asks for it. */
import { sum } from "../../src/autodiff/arrays.js";
import { compile } from "../../src/autodiff/compile/program.js";
import { constrainTraced, type TracedCursor } from "../../src/autodiff/constrain.js";
import { constant, input, type Node, slice } from "../../src/autodiff/graph.js";
import { constrainInLogs, reachesEdge } from "../../src/autodiff/near-edge.js";
import { termsOf } from "../../src/autodiff/observe.js";
import { flatten, sizeOf, type Tensor, wrap } from "../../src/autodiff/traced.js";
import { unconstrainHeld } from "../../src/exact-positions.js";
import type { Coordinates, GradientOptions } from "../../src/model.js";
import type { Differentiable } from "../../src/numerics/lbfgs.js";
import type { Value } from "../../src/transforms.js";
import { type Entry, heldAt, holdAt, type ParameterValues as Values } from "../parameters/entry.js";
import { type Likelihood, load, placeholder, type Tensors } from "./likelihood.js";

/** As `Model.gradient`. */
export type Gradient = (state: Values, options?: GradientOptions) => Differentiable;

export function tracedGradient(
  entries: readonly Entry[],
  example: Values,
  likelihood: Likelihood,
  coordinates: (over?: readonly string[]) => Coordinates<Values>,
): Gradient {
  const blocks = new Map<Coordinates<Values>, Gradient>();
  return (state, options = {}) => {
    const block = coordinates(options.over);
    let gradient = blocks.get(block);
    if (!gradient) {
      gradient = compileBlock(entries, example, likelihood, options.over, block.names.length);
      blocks.set(block, gradient);
    }
    return gradient(state, options);
  };
}

/** `size` counts the coordinates of the entries that `over` names, which are taken in the order of `entries`. */
export function compileBlock(
  entries: readonly Entry[],
  example: Values,
  likelihood: Likelihood,
  over: readonly string[] | undefined,
  size: number,
): Gradient {
  const [position, power, jacobianWeight] = [input(size, true), input(1, false), input(1, false)];
  const inputs: Node[] = [position, power, jacobianWeight];
  const cursor = cursorOver(position);
  const values: Tensors = {};
  // What each input after the first three is loaded with.
  const loaders: ((state: Values) => Value)[] = [];
  const names = over && new Set(over);
  const densities = entries.map((entry): (() => Tensor) => {
    const { name, given, traced } = entry;
    const prior = given(values as Values);
    const shape = heldAt(example, entry).value;
    const isFixed = entry.isFixed || names?.has(name) === false;
    const set = (value: Tensor): void => holdAt(values as Values, entry, { value: value as Value, exact: null });
    if (reachesEdge(prior)) {
      const exact = (state: Values): number[] => unconstrainHeld(given(state), heldAt(state, entry));
      if (isFixed) {
        inputs.push(input(exact(example).length, false));
        loaders.push(exact);
      }
      const { value, terms } = constrainInLogs(prior, shape, isFixed ? cursorOver(inputs[inputs.length - 1]) : cursor);
      set(value);
      return () => terms;
    }
    if (isFixed) loaders.push((state) => heldAt(state, entry).value);
    const value = isFixed ? placeholder(shape, inputs) : constrainTraced(prior.support, shape, cursor);
    set(value);
    return () => (traced ? traced(value, values as Values) : termsOf(value, prior));
  });
  // Only now are all the values there that a density may depend on.
  const logPriors = densities.map((density) => density());
  const weighted = (terms: Tensor[], weight: Node) => terms.map((term) => ({ node: flatten(sum(term)), weight }));
  const program = compile(inputs, [
    ...weighted(logPriors, constant([1])),
    ...weighted(cursor.logJacobian, jacobianWeight),
    ...weighted([likelihood(values)], power),
  ]);

  const density: Differentiable = (at, gradient) => {
    for (let index = 0; index < size; index++) program.input[index] = at[index];
    // NaN here if any partial derivative is not finite.
    let value = program.run();
    for (let index = 0; index < size; index++) {
      gradient[index] = program.gradient[index];
      value += 0 * gradient[index];
    }
    return value < Infinity ? value : -Infinity;
  };
  return (state, options) => {
    program.input[size] = options?.power ?? 1;
    program.input[size + 1] = options?.jacobian === false ? 0 : 1;
    for (let index = 0, at = size + 2; index < loaders.length; index++)
      at = load(loaders[index](state), program.input, at);
    return density;
  };
}

/** Hands out the entries of a traced position in order. */
export function cursorOver(position: Node): TracedCursor {
  let used = 0;
  return {
    logJacobian: [],
    next(shape): Tensor {
      used += sizeOf(shape);
      return wrap(slice(position, used - sizeOf(shape), sizeOf(shape)), shape);
    },
  };
}
