/** Turns a traceable formula into a function of plain numbers that is as quick as one written by hand. */
import { arrayOf } from "../../numerics/arrays.js";
import type { Formula } from "../densities.js";
import { ancestry, constant, input, type Node } from "../graph.js";
import { HELPERS, OPERATIONS } from "../operations.js";
import { flatten, type Shape, shapeOf, sizeOf, type Tensor, Traced, wrap } from "../traced.js";
import { literal, valueCode } from "./loop.js";
import { compile, type Program } from "./program.js";

type Elementwise = Extract<Node, { kind: "elementwise" }>;

/** A function of one number, and of parameters. */
export type OfNumber = (x: number, parameters: readonly number[]) => number;
/** Does at once all the work that depends on the parameters alone. */
export type Hoisted = (parameters: readonly number[]) => (x: number) => number;

let isForbidden = false;

/** Undefined where a content security policy forbids `new Function`. A page reports each refusal, so one is enough. */
function unlessForbidden<Result>(generate: () => Result): Result | undefined {
  try {
    return isForbidden ? undefined : generate();
  } catch (error) {
    if (!(error instanceof Error && error.name === "EvalError")) throw error;
    isForbidden = true;
    return undefined;
  }
}

/** Formulas multiply by 1 / b so that a loop divides once. For one value, a / b is as quick and overflows later. */
function direct(node: Elementwise): Elementwise {
  const [a, b] = node.args;
  if (node.operation !== "mul" || b.kind !== "elementwise" || b.operation !== "div") return node;
  const [numerator, divisor] = b.args;
  const isReciprocal = numerator.kind === "constant" && numerator.values[0] === 1;
  return isReciprocal ? { ...node, operation: "div", args: [a, divisor] } : node;
}

/** A formula of one number and `count` parameters. */
export function ofNumber(formula: Formula, count: number): OfNumber {
  const graph = trace(formula, count);
  return generate<OfNumber>(graph, (early, late) => `(x, p) => { ${early} ${late} }`) ?? interpret(graph);
}

/** The same, for many numbers under the same parameters. */
export function hoisted(formula: Formula, count: number): Hoisted {
  const graph = trace(formula, count);
  const generated = generate<Hoisted>(graph, (early, late) => `(p) => { ${early} return (x) => { ${late} }; }`);
  if (generated) return generated;
  const evaluate = interpret(graph);
  return (parameters) => (x) => evaluate(x, parameters);
}

interface Graph {
  /** The number, and then the parameters. */
  readonly inputs: readonly Node[];
  readonly root: Node;
}

function trace(formula: Formula, count: number): Graph {
  const inputs = arrayOf(1 + count, () => input(1, false));
  return { inputs, root: flatten(formula(...inputs.map((node) => new Traced(node)))) };
}

/** `frame` makes a function of the statements that read only the parameters `p`, and of those that read `x`. */
function generate<Result>({ inputs, root }: Graph, frame: (early: string, late: string) => string): Result | undefined {
  const names = new Map(inputs.map((node, index) => [node, index === 0 ? "x" : `p${index}`]));
  const value = (node: Node): string => (node.kind === "constant" ? literal(node.values[0]) : `${names.get(node)}`);
  const early = inputs.slice(1).map((node, index) => `const ${value(node)} = p[${index}];`);
  const late: string[] = [];
  const readsX = new Set([inputs[0]]);
  const computed = new Map<string, string>();
  for (const node of ancestry([root])) {
    if (node.kind !== "elementwise") continue;
    if (node.args.some((arg) => readsX.has(arg))) readsX.add(node);
    const code = valueCode(direct(node), value);
    const name = computed.get(code) ?? `v${computed.size}`;
    if (!computed.has(code)) (readsX.has(node) ? late : early).push(`const ${name} = ${code};`);
    computed.set(code, name);
    names.set(node, name);
  }
  const source = `"use strict"; return ${frame(early.join("\n"), `${late.join("\n")} return ${value(root)};`)};`;
  return unlessForbidden(() => new Function(...Object.keys(HELPERS), source)(...Object.values(HELPERS)));
}

/** The same values, more slowly. */
function interpret({ inputs, root }: Graph): OfNumber {
  const nodes = [...new Set([...inputs, ...ancestry([root])])];
  const values = Float64Array.from(nodes, (node) => (node.kind === "constant" ? node.values[0] : 0));
  const steps = nodes.flatMap((node, to) => {
    if (node.kind !== "elementwise") return [];
    const { operation, args } = direct(node);
    const [a, b = a, c = a] = args.map((arg) => nodes.indexOf(arg));
    return { evaluate: OPERATIONS[operation].evaluate, to, a, b, c };
  });
  const result = nodes.indexOf(root);
  return (x, parameters) => {
    values[0] = x;
    for (let index = 1; index < inputs.length; index++) values[index] = parameters[index - 1];
    for (const { evaluate, to, a, b, c } of steps) values[to] = evaluate(values[a], values[b], values[c]);
    return values[result];
  };
}

type Vector = ArrayLike<number>;
type Plain = number | Vector | ArrayLike<Vector>;

/**
 * A formula of a vector or a matrix, compiled once for each length of that, which must decide the shapes of the
 * parameters too. They are read again only when another array of them is given.
 */
export function ofArray(
  formula: (...args: never[]) => Tensor,
): (x: Vector | ArrayLike<Vector>, parameters: readonly Plain[]) => number {
  const evaluate = formula as Formula;
  const build = (args: readonly Plain[]): Program => {
    const shapes = args.map((arg) => shapeOf("A density", arg) as Shape);
    const inputs = shapes.map((shape) => input(sizeOf(shape), false));
    const node = flatten(evaluate(...inputs.map((each, index) => wrap(each, shapes[index]))));
    return compile(inputs, [{ node, weight: constant([1]) }]);
  };
  const programs: (Program | undefined)[] = [];
  let last: readonly Plain[] | undefined;
  return (x, parameters) => {
    programs[x.length] ??= unlessForbidden(() => build([x, ...parameters]));
    const program = programs[x.length];
    if (!program) return evaluate(x, ...parameters) as number;
    let at = write(x, program.input, 0);
    if (parameters !== last) for (const parameter of parameters) at = write(parameter, program.input, at);
    last = parameters;
    return program.run();
  };
}

/** Returns where the next one starts. */
function write(value: Plain, into: Float64Array, start: number): number {
  if (typeof value === "number") return writeRow([value], into, start);
  if (typeof value[0] === "number") return writeRow(value as Vector, into, start);
  let at = start;
  for (let row = 0; row < value.length; row++) at = writeRow(value[row] as Vector, into, at);
  return at;
}

function writeRow(row: Vector, into: Float64Array, start: number): number {
  for (let index = 0; index < row.length; index++) into[start + index] = row[index];
  return start + row.length;
}
