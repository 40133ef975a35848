/** What a traced function sees in place of numbers, and the way between nested arrays of them and flat nodes. */
import { InputError, isList, show } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import { concatenate, constant, createNode, type Node, operate, type Routine, slice } from "./graph.js";

function refuseConversion(hint: string): string {
  if (hint === "string") return "a traced value";
  throw new InputError(
    "A traced value was used as a plain number. It stands for every value that a parameter may take, so operators " +
      'and Math cannot work on it. Use the functions of "ergodic/math": add(a, b) for a + b, exp(x) for ' +
      "Math.exp(x), and where(less(a, b), c, d) for a branch such as a < b ? c : d.",
  );
}

/** A number that depends on the parameters. */
export class Traced {
  /** @internal */
  readonly node: Node;

  constructor(node: Node) {
    this.node = node;
  }
  [Symbol.toPrimitive](hint: string): string {
    return refuseConversion(hint);
  }
  toString(): string {
    return refuseConversion("string");
  }
}

export type Real = number | Traced;
/** A number, plain or traced, or nested arrays of them. */
export type Tensor = Real | ArrayLike<Tensor>;
export type Shape = readonly number[];

/** The node behind each array that `wrap` made. */
const wrapped = new WeakMap<object, { node: Node; shape: Shape }>();

export const sizeOf = (shape: Shape): number => shape.reduce((size, length) => size * length, 1);

/** A node as nested arrays of traced numbers, each of which is made only when it is asked for. */
export function wrap(node: Node, shape: Shape): Tensor {
  if (shape.length === 0) return node.kind === "constant" ? node.values[0] : new Traced(node);
  const [length, ...inner] = shape;
  const size = sizeOf(inner);
  const isIndex = (key: string | symbol): boolean => typeof key === "string" && /^\d+$/.test(key) && +key < length;
  const array = new Proxy([] as Tensor[], {
    has: (target, key) => isIndex(key) || key in target,
    get(target, key): unknown {
      if (key === "length") return length;
      if (key === Symbol.toPrimitive) return refuseConversion;
      if (isIndex(key)) target[Number(key)] ??= wrap(slice(node, Number(key) * size, size), inner);
      return Reflect.get(target, key);
    },
    set(): never {
      throw new InputError("An array of traced values cannot be changed. Copy it first, as in [...x].");
    },
  });
  wrapped.set(array, { node, shape });
  return array;
}

/** An ordinary array that, if it holds traced values, refuses to pass for a number as they do. */
export function listOf(length: number, item: (index: number) => Tensor): Tensor[] {
  const items = arrayOf(length, item);
  return isTraced(items) ? Object.defineProperty(items, Symbol.toPrimitive, { value: refuseConversion }) : items;
}

function someNode(value: unknown, test: (node: Node) => boolean): boolean {
  if (typeof value !== "object" || value === null) return false;
  const node = value instanceof Traced ? value.node : wrapped.get(value)?.node;
  if (node) return test(node);
  return Array.isArray(value) && value.some((item) => typeof item !== "number" && someNode(item, test));
}

export const isTraced = (value: unknown): boolean => someNode(value, () => true);
export const isStepwise = (value: unknown): boolean => someNode(value, (node) => node.isStepwise);

export function checkReal(owner: string, value: unknown): Real {
  if (typeof value === "number" || value instanceof Traced) return value;
  const advice = value === undefined ? " Look for a misspelt name, or an index past the end of an array." : "";
  throw new InputError(`${owner} takes numbers, traced values and arrays of them, but got ${show(value)}.${advice}`);
}

/** Undefined if its rows differ in shape. */
export function shapeOf(owner: string, value: Tensor): Shape | undefined {
  if (!isList(value)) {
    checkReal(owner, value);
    return [];
  }
  const known = wrapped.get(value)?.shape;
  if (known || value.length === 0) return known ?? [0];
  const inner = shapeOf(owner, value[0]);
  for (let index = 1; inner && index < value.length; index++) {
    if (inner.length === 0 && typeof value[index] === "number") continue;
    if (String(shapeOf(owner, value[index])) !== String(inner)) return undefined;
  }
  return inner && [value.length, ...inner];
}

/** Its shape, which must have one of the given numbers of axes. */
export function checkShape(owner: string, what: string, value: Tensor, ...ranks: number[]): Shape {
  const shape = shapeOf(owner, value);
  if (shape && ranks.includes(shape.length)) return shape;
  const wanted = ranks.map((rank) => ["a number", "a vector", "a matrix"][rank]).join(" or ");
  throw new InputError(`In ${owner}, ${what} must be ${wanted}, but ${describeShape(shape)}.`);
}

export function describeShape(shape: Shape | undefined): string {
  if (!shape) return "has rows of different shapes";
  if (shape.length === 0) return "is one number";
  return shape.length === 1 ? `has ${shape[0]} entries` : `is ${shape.join(" × ")}`;
}

/** All its entries as one node, with the last index changing fastest. */
export function flatten(value: Tensor): Node {
  const parts: Node[] = [];
  let numbers: number[] = [];
  const endNumbers = (): void => {
    if (numbers.length > 0) parts.push(constant(numbers));
    numbers = [];
  };
  const visit = (item: Tensor): void => {
    if (typeof item === "number") return void numbers.push(item);
    const node = item instanceof Traced ? item.node : wrapped.get(item)?.node;
    if (node) {
      endNumbers();
      parts.push(node);
    } else if (isList(item)) for (let index = 0; index < item.length; index++) visit(item[index]);
  };
  visit(value);
  endNumbers();
  return parts.length > 0 ? concatenate(parts) : constant([]);
}

/** Plain numbers in nested arrays. */
function nest(values: Float64Array, [length, ...inner]: Shape): Tensor {
  if (length === undefined) return values[0];
  const size = sizeOf(inner);
  return arrayOf(length, (row) => (inner.length === 0 ? values[row] : nest(values.subarray(row * size), inner)));
}

/** The entries in the same order under another shape. */
export function reshape(value: Tensor, shape: Shape): Tensor {
  return wrapOrNest(flatten(value), shape);
}

export function wrapOrNest(node: Node, shape: Shape): Tensor {
  return node.kind === "constant" ? nest(node.values, shape) : wrap(node, shape);
}

/** Runs the routine if all its inputs are plain, and otherwise adds it to the graph. */
export function callRoutine(owner: string, routine: Routine, inputs: readonly Tensor[], shape: Shape): Tensor {
  const nodes = inputs.map(flatten);
  if (nodes.some((node) => node.isStepwise))
    throw new InputError(`${owner} cannot be used on the values that the step of a recurrence is given.`);
  if (nodes.every((node) => node.kind === "constant")) {
    const output = new Float64Array(sizeOf(shape));
    routine.forward(
      nodes.map((node) => node.values),
      output,
    );
    return nest(output, shape);
  }
  // A routine needs each input in one piece.
  const args = nodes.map((node) => (node.kind === "selection" ? operate("copy", [node], node.length) : node));
  return wrap(createNode({ kind: "routine", routine }, sizeOf(shape), args), shape);
}
