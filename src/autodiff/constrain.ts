/** The maps of transforms.ts from unconstrained coordinates to a support, in operations that can be traced. */
import type { Support } from "../distributions/distribution.js";
import { arrayOf } from "../numerics/arrays.js";
import { logSumExp, sum } from "./arrays.js";
import { add, barrier, exp, log, mul, neg, softplus, sub, tanh } from "./elementwise.js";
import { matmul, transpose } from "./linear-algebra.js";
import { listOf, type Real, reshape, type Shape, shapeOf, type Tensor } from "./traced.js";

/** Hands out coordinates in order, and gathers the terms of the log Jacobian. */
export interface TracedCursor {
  next(shape: Shape): Tensor;
  readonly logJacobian: Tensor[];
}

/** `example` is any value of the support, for its shape. The bounds of the support may be traced. */
export function constrainTraced(support: Support, example: Tensor, cursor: TracedCursor): Tensor {
  switch (support.kind) {
    case "integer":
      return cursor.next([]);
    case "real":
      // An angle is left as it comes, since whatever reads it repeats with every turn.
      if (support.isCircular) return add(support.origin ?? 0, cursor.next([]));
      if (support.unit === undefined) return within(cursor.next([]), support.lower, support.upper, cursor);
      cursor.logJacobian.push(Math.log(support.unit));
      return add(support.origin ?? 0, mul(support.unit, cursor.next([])));
    case "ordered": {
      let last: Tensor = support.lower;
      return listOf(support.size, () => {
        last = within(cursor.next([]), last, support.upper, cursor);
        return last;
      });
    }
    case "simplex":
      if (!support.inLogs) return simplex(support.allowed, cursor);
      return onSimplex(support.allowed, logSimplex(support.allowed, cursor), -Infinity);
    case "zeroSum": {
      const { allowed, origin, unit = 1 } = support;
      const free = allowed.flatMap((is, index) => (is ? index : [])).slice(0, -1);
      const values = free.map((index) => add(origin?.[index] ?? 0, mul(unit, cursor.next([]) as Real)));
      cursor.logJacobian.push(free.length * Math.log(unit));
      return onSimplex(allowed, [...values, neg(sum(values))]);
    }
    case "covariance":
      return covariance(support.size, cursor);
    case "correlationFactor":
      return correlationFactor(support.size, cursor);
    case "array": {
      const shape = shapeOf("A prior", example);
      const box = shape && boxOf(support, shape);
      if (box) return within(cursor.next(shape), ...box, cursor);
      const rows = example as ArrayLike<Tensor>;
      return listOf(rows.length, (index) => constrainTraced(support.items[index], rows[index], cursor));
    }
  }
}

/** The lower and upper bounds of an array of reals that can all be transformed by one formula. */
function boxOf(support: Support, shape: Shape): [Tensor, Tensor] | undefined {
  const leavesOf = (part: Support): Support[] => (part.kind === "array" ? part.items.flatMap(leavesOf) : [part]);
  const leaves = leavesOf(support);
  if (leaves.length === 0 || leaves.some((leaf) => leaf.kind !== "real" || leaf.isCircular || leaf.unit !== undefined))
    return undefined;
  const [lower, upper] = (["lower", "upper"] as const).map((side) => {
    const bounds = leaves.map((leaf) => (leaf as Record<typeof side, number>)[side]);
    if (bounds.every((bound) => bound === bounds[0])) return bounds[0];
    return bounds.some((bound) => bound === Infinity || bound === -Infinity) ? undefined : reshape(bounds, shape);
  });
  return lower === undefined || upper === undefined ? undefined : [lower, upper];
}

function within(x: Tensor, lower: Tensor, upper: Tensor, { logJacobian }: TracedCursor): Tensor {
  if (lower === -Infinity && upper === Infinity) return x;
  let value: Tensor;
  if (lower === -Infinity || upper === Infinity) {
    logJacobian.push(x);
    value = upper === Infinity ? add(lower, exp(x)) : sub(upper, exp(x));
  } else {
    const [width, logShare] = [sub(upper, lower), neg(softplus(neg(x)))];
    logJacobian.push(add(log(width), sub(mul(2, logShare), x)));
    value = add(lower, mul(width, exp(logShare)));
  }
  logJacobian.push(barrier(value, lower, upper));
  return value;
}

function simplex(allowed: readonly boolean[], cursor: TracedCursor): Tensor {
  const free = exp(logSimplex(allowed, cursor));
  cursor.logJacobian.push(barrier(free, 0, Infinity));
  return onSimplex(allowed, free);
}

/** The logarithms of the probabilities that are allowed. */
export function logSimplex(allowed: readonly boolean[], cursor: TracedCursor): Real[] {
  const count = allowed.filter(Boolean).length;
  const ratios = [...Array.from(count > 1 ? (cursor.next([count - 1]) as ArrayLike<Real>) : []), 0];
  const logs = sub(ratios, logSumExp(ratios));
  cursor.logJacobian.push(logs);
  return logs;
}

/** The allowed probabilities, with the structural zeros put in among them. */
export function onSimplex(allowed: readonly boolean[], free: readonly Real[], zero = 0): Tensor {
  let next = 0;
  return free.length === allowed.length ? free : listOf(allowed.length, (k) => (allowed[k] ? free[next++] : zero));
}

function covariance(size: number, cursor: TracedCursor): Tensor {
  const diagonal: Tensor[] = [];
  const lower = arrayOf(size, (row) =>
    arrayOf(size, (column): Tensor => {
      if (column > row) return 0;
      const x = cursor.next([]);
      if (column < row) return mul(x, diagonal[column]);
      cursor.logJacobian.push(Math.LN2, mul(2 * (size - row), x));
      diagonal[row] = exp(x);
      return diagonal[row];
    }),
  );
  return matmul(lower, transpose(lower));
}

/** Each coordinate is the inverse tanh of a partial correlation: the share that an entry takes of its row's length. */
export function correlationFactor(size: number, cursor: TracedCursor): Tensor {
  return listOf(size, (row) => {
    let logLength: Tensor = 0;
    return listOf(size, (column) => {
      if (column > row) return 0;
      const length = exp(logLength);
      if (column === row) {
        cursor.logJacobian.push(barrier(length, 0, Infinity));
        return length;
      }
      const x = cursor.next([]);
      const logSech = sub(add(Math.LN2, x), softplus(mul(2, x)));
      cursor.logJacobian.push(logLength, mul(2, logSech));
      logLength = add(logLength, logSech);
      return mul(tanh(x), length);
    });
  });
}
