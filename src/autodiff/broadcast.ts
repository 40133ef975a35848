/** Applies an operation to numbers, traced values and arrays alike, and gives the result its type. */
import { InputError, isList } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import { type Node, operate, select } from "./graph.js";
import { OPERATIONS, type OperationName } from "./operations.js";
import {
  checkReal,
  flatten,
  isStepwise,
  isTraced,
  listOf,
  type Shape,
  shapeOf,
  sizeOf,
  type Tensor,
  type Traced,
  wrap,
} from "./traced.js";

/** `Traced` if any entry is, and otherwise `number`. */
export type EntryOf<Value> = [Extract<Entries<Entries<Entries<Value>>>, Traced>] extends [never] ? number : Traced;
type Entries<Value> = Value extends number ? number : Value extends ArrayLike<infer Item> ? Item : Value;
type ListsIn<Value> = Exclude<Value, number | Traced>;

/** Arrays of `Entry`, nested as deeply as the deepest member of `Value`. */
export type ShapedLike<Value, Entry> = [ListsIn<Value>] extends [never]
  ? Entry
  : [ListsIn<Entries<Value>>] extends [never]
    ? Entry[]
    : Entry[][];

export type Broadcast<Value> = ShapedLike<Value, EntryOf<Value>>;

/** An array of up to this many entries is worked on an entry at a time, which is quicker than a loop. */
export const SHORT = 4;

/** A number goes with every entry of an array, and entry i of a vector with all of row i of a matrix. */
export function apply(name: OperationName, args: readonly Tensor[], owner: string = name): Tensor {
  const { evaluate } = OPERATIONS[name];
  if (args.every(isNumber)) return evaluate(args[0], args[1] ?? 0, args[2] ?? 0);
  let length = -1;
  for (const arg of args) {
    if (!isList(arg)) checkReal(owner, arg);
    else if (length < 0 || length === arg.length) length = arg.length;
    else throw new InputError(`${owner} needs arrays of one length, but got ${length} and ${arg.length} entries.`);
  }
  const byRow = (index: number): Tensor =>
    apply(
      name,
      args.map((arg) => (isList(arg) ? arg[index] : arg)),
      owner,
    );
  if (!args.some(isTraced)) {
    const [a, b = 0, c = 0] = args;
    return arrayOf(length, (index) => {
      const [x, y, z] = [entry(a, index), entry(b, index), entry(c, index)];
      return typeof x === "number" && typeof y === "number" && typeof z === "number" ? evaluate(x, y, z) : byRow(index);
    });
  }
  if (length < 0) return wrap(operate(name, args.map(flatten), 1), []);
  const shapes = args.map((arg) => shapeOf(owner, arg));
  const shape = shapes.reduce((a, b) => (a && b ? (b.length > a.length ? b : a) : undefined));
  const fits = shape && shapes.every((part) => part?.every((count, axis) => count === shape[axis]));
  if (!fits || sizeOf(shape) <= SHORT || args.some(isStepwise)) return listOf(length, byRow);
  const nodes = args.map((arg) => spread(flatten(arg), shape));
  return wrap(operate(name, nodes, sizeOf(shape)), shape);
}

const isNumber = (value: Tensor): value is number => typeof value === "number";

const entry = (value: Tensor, index: number): Tensor =>
  typeof value === "number" ? value : (value as ArrayLike<Tensor>)[index];

/** Repeats each entry along the axes that the node lacks. */
function spread(node: Node, shape: Shape): Node {
  const size = sizeOf(shape);
  if (node.length === 1 || node.length === size) return node;
  return select(
    node,
    arrayOf(size, (index) => Math.floor(index / (size / node.length))),
  );
}
