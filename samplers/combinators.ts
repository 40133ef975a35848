/** Kernels made of other kernels. The tuning of each is the tunings of its children. */
import { checkInteger, checkNonNegative, InputError, isList, show } from "../src/errors.js";
import { checkKernel, columnsOf, type Kernel } from "../src/kernel.js";
import type { Model } from "../src/model.js";
import { sum } from "../src/numerics/arrays.js";

/** Runs each kernel once, in order. */
export function cycle<State>(...kernels: Kernel<State>[]): Kernel<State> {
  return {
    description: `cycle(${describeChildren("cycle", kernels)})`,
    columns: columnsOf(kernels),
    keepsHiddenStates: kernels.every((kernel) => kernel.keepsHiddenStates),
    start: (model, state) => startChildren(kernels, model, state),
    step: (state, context, tunings: unknown[]) =>
      kernels.reduce((current, kernel, index) => stepChild(kernel, current, context, tunings[index]), state),
  };
}

/** Runs one of the kernels, picked at random in proportion to `weights`, which are equal by default. */
export function choose<State>(kernels: readonly Kernel<State>[], weights?: readonly number[]): Kernel<State> {
  const children = describeChildren("choose", kernels);
  const chances = weights === undefined ? kernels.map(() => 1) : checkWeights(weights, kernels.length);
  return {
    description: `choose([${children}]${weights ? `, [${chances.join(", ")}]` : ""})`,
    columns: columnsOf(kernels),
    keepsHiddenStates: kernels.every((kernel) => kernel.keepsHiddenStates),
    start: (model, state) => startChildren(kernels, model, state),
    step(state, context, tunings: unknown[]): State {
      const index = context.random.index(chances);
      return stepChild(kernels[index], state, context, tunings[index]);
    },
  };
}

/** Runs the kernel `times` times in each iteration. */
export function repeat<State>(kernel: Kernel<State>, times: number): Kernel<State> {
  checkKernel("The first argument of repeat", kernel);
  checkInteger("The number of times in repeat", times, 1);
  return {
    description: `repeat(${kernel.description}, ${times})`,
    columns: kernel.columns,
    keepsHiddenStates: kernel.keepsHiddenStates,
    start: (model, state) => kernel.start?.(model, state),
    step(state, context, tuning): State {
      let current = state;
      for (let time = 0; time < times; time++) current = stepChild(kernel, current, context, tuning);
      return current;
    },
  };
}

function describeChildren<State>(owner: string, kernels: readonly Kernel<State>[]): string {
  if (!Array.isArray(kernels)) throw new InputError(`${owner} takes an array of kernels, but got ${show(kernels)}.`);
  if (kernels.length === 0) throw new InputError(`${owner} needs at least one kernel.`);
  return kernels.map((kernel, index) => checkKernel(`Entry ${index + 1} of ${owner}`, kernel).description).join(", ");
}

function startChildren<State>(kernels: readonly Kernel<State>[], model: Model<State>, state: State): unknown[] {
  return kernels.map((kernel) => kernel.start?.(model, state));
}

function checkWeights(weights: readonly number[], count: number): number[] {
  if (!isList(weights) || weights.length !== count)
    throw new InputError(`choose needs one weight for each of its ${count} kernels, but got ${show(weights)}.`);
  const checked = Array.from(weights, (weight) => checkNonNegative("Each weight of choose", weight));
  if (sum(checked) === 0) throw new InputError("choose needs at least one positive weight.");
  return checked;
}

/** Steps a kernel that may be the user's, and names it if it forgets to return the state. */
export function stepChild<State>(kernel: Kernel<State>, ...step: Parameters<Kernel<State>["step"]>): State {
  const next = kernel.step(...step);
  if (next === undefined) throw new InputError(`The kernel ${kernel.description} must return the next state.`);
  return next;
}
