/** A likelihood that is traced once and compiled. */
import { sum } from "../../src/autodiff/arrays.js";
import { compile, type Program } from "../../src/autodiff/compile/program.js";
import { addendsOf, constant, input, type Node } from "../../src/autodiff/graph.js";
import { flatten, listOf, type Real, shapeOf, sizeOf, type Tensor, Traced, wrap } from "../../src/autodiff/traced.js";
import { InputError, isList, show } from "../../src/errors.js";
import type { Value } from "../../src/transforms.js";
import type { Values } from "../prior/entries.js";
import { TrellisRoutine } from "./trellis-routine.js";

export type Tensors = Record<string, Tensor>;
/** Takes traced or plain values alike. */
export type Likelihood = (parameters: Tensors) => Real;

export function checkedTerms(given: (parameters: Tensors) => unknown): Likelihood {
  return (parameters) => {
    const terms = given(parameters);
    if (typeof terms === "number" || terms instanceof Traced || isList(terms)) return sum(terms as Tensor);
    const advice =
      terms === undefined
        ? " Is a return missing?"
        : typeof terms === "object"
          ? " Write observe(y, distribution)."
          : "";
    throw new InputError(
      `likelihood must return a log density or an array of them, but returned ${show(terms)}.${advice}`,
    );
  };
}

/** Stands for a value that is given anew at each run, and lists the inputs that `load` will fill. */
export function placeholder(example: Value, inputs: Node[]): Tensor {
  const shape = shapeOf("A prior", example);
  if (!shape) return listOf((example as Value[]).length, (row) => placeholder((example as Value[])[row], inputs));
  inputs.push(input(sizeOf(shape), false));
  return wrap(inputs[inputs.length - 1], shape);
}

/** Copies a value into `into` from `at`, and returns where it stopped. */
export function load(value: Value, into: Float64Array, at: number): number {
  if (typeof value === "number") {
    into[at] = value;
    return at + 1;
  }
  let next = at;
  for (let index = 0; index < value.length; index++) next = load(value[index], into, next);
  return next;
}

export class CompiledLikelihood {
  /** The one mixture or HMM among its terms, if there is just one. */
  readonly trellis: TrellisRoutine | undefined;
  readonly size: number;
  private readonly names: readonly string[];
  private readonly program: Program;
  private readonly pending: Float64Array;
  private last = Number.NaN;

  constructor(likelihood: Likelihood, example: Values) {
    this.names = Object.keys(example);
    const inputs: Node[] = [];
    const node = flatten(
      likelihood(Object.fromEntries(this.names.map((name) => [name, placeholder(example[name], inputs)]))),
    );
    this.program = compile(inputs, [{ node, weight: constant([1]) }]);
    this.size = this.program.size;
    this.pending = new Float64Array(this.program.input.length);
    const trellises = addendsOf(node).flatMap((term) =>
      term.kind === "routine" && term.routine instanceof TrellisRoutine ? term.routine : [],
    );
    this.trellis = trellises.length === 1 ? trellises[0] : undefined;
  }

  /** The last result is kept, so a draw's hidden states and its log posterior cost one run between them. */
  readonly evaluate = (values: Values): number => {
    const { names, pending, program } = this;
    for (let index = 0, at = 0; index < names.length; index++) at = load(values[names[index]], pending, at);
    let isSame = !Number.isNaN(this.last);
    for (let at = 0; at < pending.length; at++) {
      isSame &&= Object.is(program.input[at], pending[at]);
      program.input[at] = pending[at];
    }
    if (!isSame) this.last = program.run();
    return this.last;
  };
}
