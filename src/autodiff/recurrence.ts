/** Series in which each value depends on the last, traced a single time however long they are. */
import { InputError, isList, show } from "../errors.js";
import { SHORT } from "./broadcast.js";
import { createNode, type Node } from "./graph.js";
import { checkReal, checkShape, flatten, isTraced, listOf, type Real, type Tensor, Traced, wrap } from "./traced.js";

type Inputs = readonly ArrayLike<Real>[];
type Step = (previous: Tensor, ...inputs: Real[]) => Tensor;

let isInStep = false;

/**
 * `first`, and then `step(previous, ...entries)` for the entries of the inputs at each position in turn: one value
 * more than an input has. With an array as `first`, the result has a series for each of its entries.
 */
export function recurrence(
  first: Real,
  inputs: Inputs,
  step: (previous: Traced, ...entries: Traced[]) => Real,
): Traced[];
export function recurrence(
  first: readonly Real[],
  inputs: Inputs,
  step: (previous: Traced[], ...entries: Traced[]) => readonly Real[],
): Traced[][];
export function recurrence(first: Tensor, inputs: Inputs, given: unknown): Tensor {
  const [width] = checkShape("recurrence", "the first value", first, 0, 1);
  const steps = countSteps(inputs);
  if (typeof given !== "function")
    throw new InputError(`The third argument of recurrence must be a function, but is ${show(given)}.`);
  const start = (isList(first) ? Array.from(first) : [first]) as Real[];
  const advance = (previous: Real[], entries: Real[]): Real[] => {
    const next = (given as Step)(width === undefined ? previous[0] : previous, ...entries);
    if (width === undefined ? isList(next) : !isList(next) || next.length !== width)
      throw new InputError(
        `The step of recurrence must return a value shaped like the first, but returned ${show(next)}.`,
      );
    return Array.from(isList(next) ? next : [next], (value) => checkReal("The step of recurrence", value));
  };

  const values = [start];
  for (let t = 0; t < steps; t++) {
    values.push(
      advance(
        values[t],
        inputs.map((series) => series[t]),
      ),
    );
    // Whether the step depends on the parameters shows only once it has been called.
    if (t === 0 && steps > SHORT && !isInStep && isTraced([values, inputs]))
      return wrap(traceLoop(start, inputs, advance), width === undefined ? [steps + 1] : [width, steps + 1]);
  }
  const series = listOf(start.length, (k) => listOf(steps + 1, (t) => values[t][k]));
  return width === undefined ? series[0] : series;
}

function countSteps(inputs: Inputs): number {
  if (!Array.isArray(inputs) || inputs.length === 0 || !isList(inputs[0]))
    throw new InputError(
      `The second argument of recurrence must list its input series, as in [y], but is ${show(inputs)}.`,
    );
  const lengths = inputs.map((series) => checkShape("recurrence", "each input", series, 1)[0]);
  if (lengths.every((length) => length === lengths[0])) return lengths[0];
  throw new InputError(`The inputs of recurrence must have one length, but have ${lengths.join(" and ")} entries.`);
}

function traceLoop(start: Real[], inputs: Inputs, advance: (previous: Real[], entries: Real[]) => Real[]): Node {
  const isStepwise = true;
  const previous = start.map((_, series) =>
    createNode({ kind: "previous", series }, 1, [], { isActive: true, isStepwise }),
  );
  const entries = inputs.map((series) =>
    createNode({ kind: "elementwise", operation: "copy" }, 1, [flatten(series)], { isStepwise }),
  );
  isInStep = true;
  try {
    const next = advance(
      previous.map((node) => new Traced(node)),
      entries.map((node) => new Traced(node)),
    );
    const steps = inputs[0].length;
    const args = [...start, ...next].map(flatten);
    return createNode({ kind: "recurrence", steps }, start.length * (steps + 1), args, { isStepwise: false });
  } finally {
    isInStep = false;
  }
}
