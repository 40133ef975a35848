/** Arithmetic and special functions, entry by entry. Plain arguments give plain results, and traced ones traced. */
import { InputError } from "../errors.js";
import { apply, type Broadcast } from "./broadcast.js";
import type { OperationName } from "./operations.js";
import type { Tensor } from "./traced.js";

type Unary = <A extends Tensor>(x: A) => Broadcast<A>;
type Binary = <A extends Tensor, B extends Tensor>(a: A, b: B) => Broadcast<A | B>;
type Ternary = <A extends Tensor, B extends Tensor, C extends Tensor>(a: A, b: B, c: C) => Broadcast<A | B | C>;
type Variadic = <Args extends readonly Tensor[]>(...args: Args) => Broadcast<Args[number]>;

// Further arguments are passed over, so that `x.map(exp)` works.
const unary = (name: OperationName) => ((x: Tensor) => apply(name, [x])) as Unary;

function exactly(count: number, name: OperationName) {
  return (...args: Tensor[]): Tensor => {
    if (args.length === count) return apply(name, args);
    throw new InputError(`${name} takes ${count} arguments, but got ${args.length}.`);
  };
}
const binary = (name: OperationName) => exactly(2, name) as Binary;
const ternary = (name: OperationName) => exactly(3, name) as Ternary;

const variadic = (name: OperationName) =>
  ((...args: Tensor[]) => {
    if (args.length > 1) return args.reduce((a, b) => apply(name, [a, b]));
    throw new InputError(
      `${name} takes two or more arguments, but got ${args.length}. For an array, write ${name}(...x).`,
    );
  }) as Variadic;

export const add = variadic("add");
export const mul = variadic("mul");
export const min = variadic("min");
export const max = variadic("max");
export const sub = binary("sub");
export const div = binary("div");
export const pow = binary("pow");
export const neg = unary("neg");
export const square = unary("square");
export const sqrt = unary("sqrt");
export const abs = unary("abs");
export const exp = unary("exp");
export const expm1 = unary("expm1");
export const log = unary("log");
export const log1p = unary("log1p");
export const sin = unary("sin");
export const cos = unary("cos");
export const tanh = unary("tanh");
/** 1 / (1 + exp(-x)). */
export const logistic = unary("logistic");
export const logit = unary("logit");
/** log(1 + exp(x)). */
export const softplus = unary("softplus");
export const logGamma = unary("logGamma");
/** The standard normal distribution function. */
export const normalCdf = unary("normalCdf");
/** Its logarithm, which stays exact far into the lower tail. */
export const normalLogCdf = unary("normalLogCdf");
/** 1 where a < b, and 0 elsewhere. */
export const less = binary("less");
/** 1 where a = b, and 0 elsewhere. */
export const equal = binary("equal");
/** `where(condition, a, b)` is a where the condition is not 0, and b elsewhere. The other one may even be NaN. */
export const where = ternary("where");

// For densities and transforms.
export const log1m = unary("log1m");
export const logAddExp = binary("logAddExp");
export const logFactorial = unary("logFactorial");
/** The logarithm of the beta function, which stays exact however large one argument is. */
export const logBeta = binary("logBeta");
/** `logChance(x, p)` is log(p) where x is 1, and log(1 − p) where it is 0, for the price of one logarithm. */
export const logChance = binary("logChance");
/** log Γ(a + b) − log Γ(a), which stays exact however large a is. */
export const logRising = binary("logRising");
/** log I₀(x) − x, for the modified Bessel function I₀. */
export const logScaledBessel = unary("logScaledBessel");
export const timesLog = binary("timesLog");
export const between = ternary("between");
export const isWhole = unary("isWhole");
export const positive = unary("positive");
export const barrier = ternary("barrier");
/** The same angle, from −π to π. */
export const wrapped = unary("wrapped");
