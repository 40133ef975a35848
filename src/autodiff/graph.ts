/** The graph that tracing builds. Each node is a flat vector; one of length 1 is a scalar and broadcasts. */
import { OPERATIONS, type OperationName } from "./operations.js";

/** An operation on whole vectors that brings its own derivative. */
export interface Routine {
  forward(inputs: readonly Float64Array[], output: Float64Array): void;
  /** Adds `adjoint` times the Jacobian to each of `adjoints` that is wanted. It may overwrite `adjoint`. */
  backward(
    inputs: readonly Float64Array[],
    output: Float64Array,
    adjoint: Float64Array,
    adjoints: readonly (Float64Array | undefined)[],
  ): void;
}

type Kind =
  | { readonly kind: "input" | "sum" }
  | { readonly kind: "constant"; readonly values: Float64Array }
  | { readonly kind: "elementwise"; readonly operation: OperationName }
  /** Entry i is entry `offsets[i]` of argument `sources[i]`. It is never computed, only addressed. */
  | { readonly kind: "selection"; readonly sources: ArrayLike<number>; readonly offsets: ArrayLike<number> }
  | { readonly kind: "routine"; readonly routine: Routine }
  /** Several series end to end. Its arguments are their first values, and then their next ones. */
  | { readonly kind: "recurrence"; readonly steps: number }
  /** The latest value of a series, within the step of a recurrence. */
  | { readonly kind: "previous"; readonly series: number };

export type Node = Kind & {
  /** Larger than that of any node that it depends on. */
  readonly id: number;
  readonly length: number;
  readonly args: readonly Node[];
  /** Whether the gradient flows through it. */
  readonly isActive: boolean;
  /** Whether it is a scalar that takes a new value at each step of a recurrence. */
  readonly isStepwise: boolean;
};

let created = 0;

export function createNode(
  kind: Kind,
  length: number,
  args: readonly Node[] = [],
  flags: Partial<Pick<Node, "isActive" | "isStepwise">> = {},
): Node {
  const { isActive = args.some((arg) => arg.isActive), isStepwise = args.some((arg) => arg.isStepwise) } = flags;
  return { id: created++, length, args, isActive, isStepwise, ...kind };
}

export function input(length: number, isActive: boolean): Node {
  return createNode({ kind: "input" }, length, [], { isActive });
}

export function constant(values: ArrayLike<number>): Node {
  return createNode({ kind: "constant", values: Float64Array.from(values) }, values.length);
}

/** The given entries of a node. */
export function select(node: Node, offsets: ArrayLike<number>): Node {
  if (node.kind === "constant") return constant(Array.from(offsets, (offset) => node.values[offset]));
  if (node.length === 1 && offsets.length === 1) return node;
  return createNode({ kind: "selection", sources: new Uint8Array(offsets.length), offsets }, offsets.length, [node]);
}

export function slice(node: Node, start: number, length: number): Node {
  return length === node.length
    ? node
    : select(
        node,
        new Int32Array(length).map((_, index) => start + index),
      );
}

export function concatenate(parts: readonly Node[]): Node {
  if (parts.length === 1) return parts[0];
  const length = parts.reduce((total, part) => total + part.length, 0);
  const [sources, offsets] = [new Int32Array(length), new Int32Array(length)];
  for (let source = 0, at = 0; source < parts.length; source++)
    for (let offset = 0; offset < parts[source].length; offset++, at++) [sources[at], offsets[at]] = [source, offset];
  return createNode({ kind: "selection", sources, offsets }, length, parts);
}

export function operate(operation: OperationName, given: readonly Node[], length: number): Node {
  const args = given.map(collapse);
  const simpler = simplify(operation, args);
  if (simpler?.length === length) return simpler;
  const { partials } = OPERATIONS[operation];
  const isActive = args.some((arg, index) => arg.isActive && partials[index] !== null);
  return createNode({ kind: "elementwise", operation }, length, args, { isActive });
}

function collapse(node: Node): Node {
  const isUniform = node.kind === "constant" && node.length > 1 && node.values.every((x) => x === node.values[0]);
  return isUniform ? constant([node.values[0]]) : node;
}

/** Drops what does nothing, and cancels inverse functions, which also keeps the tails of a link function exact. */
function simplify(operation: OperationName, [a, b]: readonly Node[]): Node | undefined {
  const is = (node: Node, value: number): boolean =>
    node.kind === "constant" && node.length === 1 && node.values[0] === value;
  const unary = (name: OperationName, arg: Node): Node => operate(name, [arg], arg.length);
  const inner = a.kind === "elementwise" ? a.operation : undefined;
  switch (operation) {
    case "add":
      return is(a, 0) ? b : is(b, 0) ? a : undefined;
    case "sub":
      return is(b, 0) ? a : undefined;
    case "mul":
    case "timesLog":
      return is(a, 1) ? b : operation === "mul" && is(b, 1) ? a : undefined;
    case "div":
      return is(b, 1) ? a : undefined;
    case "where":
      return is(a, 1) ? b : undefined;
    case "positive":
      return inner === "exp" ? a : undefined;
    case "log":
      if (inner === "logistic") return unary("neg", unary("softplus", unary("neg", a.args[0])));
      return inner === "exp" ? a.args[0] : undefined;
    case "log1m":
      return inner === "logistic" ? unary("neg", unary("softplus", a.args[0])) : undefined;
    case "logChance": {
      if (b.kind !== "elementwise" || b.operation !== "logistic") return undefined;
      const sign = operate("where", [a, constant([-1]), constant([1])], a.length);
      return unary("neg", unary("softplus", operate("mul", [sign, b.args[0]], Math.max(a.length, b.length))));
    }
    case "logit":
      return inner === "logistic" ? a.args[0] : undefined;
    default:
      return undefined;
  }
}

/** The roots and all that they depend on, each after its arguments. The search goes on only where `enters` allows. */
export function ancestry(roots: readonly Node[], enters: (node: Node) => boolean = () => true): Node[] {
  const found = new Set(roots);
  for (const node of found) if (enters(node)) for (const arg of node.args) found.add(arg);
  return [...found].sort((a, b) => a.id - b.id);
}

/** Nodes whose entries add up to those of `root`. */
export function addendsOf(root: Node): Node[] {
  const addends: Node[] = [];
  for (const open = [root]; open.length > 0; ) {
    const node = open.pop() as Node;
    const isAddition = node.kind === "elementwise" && node.operation === "add" && node.length === 1;
    if (isAddition || node.kind === "sum") open.push(...node.args);
    else addends.push(node);
  }
  return addends;
}
