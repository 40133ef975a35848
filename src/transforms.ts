/** Maps between a support and unconstrained coordinates, with their Jacobians. */
import { correlationFactor } from "./autodiff/constrain.js";
import type { Support } from "./distributions/distribution.js";
import { variableName } from "./draws.js";
import { arrayOf, range, sum } from "./numerics/arrays.js";
import { wrapAngle } from "./numerics/circle.js";
import { logLogistic, normaliseLogs } from "./numerics/log-space.js";
import { cholesky, type Matrix, matrixOf, outerSquare } from "./numerics/matrix.js";

/** A number, or nested arrays of numbers. */
export type Value = number | readonly Value[];

/** Hands out the coordinates of a position in order, and gathers the log Jacobian of what is built from them. */
export class Cursor {
  logJacobian = 0;
  /** How many coordinates have been handed out. */
  index = 0;

  constructor(private readonly position: ArrayLike<number>) {}

  next(): number {
    return this.position[this.index++];
  }

  /** The coordinates that have been handed out from `start` on. */
  since(start: number): number[] {
    return arrayOf(this.index - start, (offset) => this.position[start + offset]);
  }
}

/** The name and the kind of each coordinate of a parameter, in the order that `unconstrain` gives them. */
export function coordinatesOf(
  base: string,
  support: Support,
  at: number[] = [],
): { name: string; isInteger: boolean; isCircular?: boolean }[] {
  const real = (...indices: number[]) => ({ name: variableName(base, [...at, ...indices]), isInteger: false });
  switch (support.kind) {
    case "real":
    case "integer":
      return [{ ...real(), isInteger: support.kind === "integer", isCircular: support.isCircular }];
    case "simplex":
    case "zeroSum":
      return allowedIndices(support.allowed)
        .slice(0, -1)
        .map((index) => real(index));
    case "covariance":
      return range(support.size).flatMap((row) => arrayOf(row + 1, (column) => real(row, column)));
    case "correlationFactor":
      return range(support.size).flatMap((row) => arrayOf(row, (column) => real(row, column)));
    case "ordered":
      return arrayOf(support.size, (index) => real(index));
    case "array":
      return support.items.flatMap((item, index) => coordinatesOf(base, item, [...at, index]));
  }
}

export function unconstrain(support: Support, value: Value): number[] {
  switch (support.kind) {
    case "integer":
      return [value as number];
    case "real": {
      const { lower, upper, origin = 0, unit = 1 } = support;
      if (support.isCircular) return [wrapAngle((value as number) - origin)];
      return [(unconstrainReal(value as number, lower, upper) - origin) / unit];
    }
    case "simplex":
      return unconstrainLogSimplex(support.allowed, (value as number[]).map(support.inLogs ? Number : Math.log));
    case "zeroSum":
      return allowedIndices(support.allowed)
        .slice(0, -1)
        .map((index) => ((value as number[])[index] - (support.origin?.[index] ?? 0)) / (support.unit ?? 1));
    case "covariance":
      return unconstrainCovariance(value as Matrix);
    case "correlationFactor":
      return (value as Matrix).flatMap(unconstrainUnitRow);
    case "ordered":
      return (value as number[]).map((x, at, all) => unconstrainReal(x, all[at - 1] ?? support.lower, support.upper));
    case "array":
      return support.items.flatMap((item, index) => unconstrain(item, (value as Value[])[index]));
  }
}

export function constrain(support: Support, cursor: Cursor): Value {
  switch (support.kind) {
    case "integer":
      return cursor.next();
    case "real":
      if (support.isCircular) return wrapAngle((support.origin ?? 0) + cursor.next());
      if (support.unit === undefined) return constrainReal(cursor, support.lower, support.upper);
      cursor.logJacobian += Math.log(support.unit);
      return (support.origin ?? 0) + support.unit * cursor.next();
    case "simplex": {
      const logs = constrainLogSimplex(support.allowed, cursor);
      return support.inLogs ? logs : logs.map(Math.exp);
    }
    case "zeroSum":
      return constrainZeroSum(support, cursor);
    case "covariance":
      return constrainCovariance(support.size, cursor);
    case "correlationFactor": {
      const logJacobian: number[] = [];
      const factor = correlationFactor(support.size, { next: () => cursor.next(), logJacobian });
      cursor.logJacobian += sum(logJacobian);
      return factor as Matrix;
    }
    case "ordered": {
      let last = support.lower;
      return arrayOf(support.size, () => {
        last = constrainReal(cursor, last, support.upper);
        return last;
      });
    }
    case "array":
      return support.items.map((item) => constrain(item, cursor));
  }
}

function unconstrainReal(value: number, lower: number, upper: number): number {
  if (lower === -Infinity) return upper === Infinity ? value : Math.log(upper - value);
  return Math.log(value - lower) - (upper === Infinity ? 0 : Math.log(upper - value));
}

/** NaN, which every kernel rejects, where rounding would put the value on a bound that it could never leave. */
function constrainReal(cursor: Cursor, lower: number, upper: number): number {
  const x = cursor.next();
  if (lower === -Infinity && upper === Infinity) return x;
  let value: number;
  if (lower === -Infinity || upper === Infinity) {
    cursor.logJacobian += x;
    value = upper === Infinity ? lower + Math.exp(x) : upper - Math.exp(x);
  } else {
    cursor.logJacobian += Math.log(upper - lower) + logLogistic(x) + logLogistic(-x);
    value = lower + (upper - lower) * Math.exp(logLogistic(x));
  }
  return value > lower && value < upper ? value : Number.NaN;
}

function allowedIndices(allowed: readonly boolean[]): number[] {
  return range(allowed.length).filter((index) => allowed[index]);
}

/** The log ratio of each allowed probability to the last allowed one. */
export function unconstrainLogSimplex(allowed: readonly boolean[], logProbabilities: readonly number[]): number[] {
  const logs = logProbabilities.filter((_, index) => allowed[index]);
  return logs.slice(0, -1).map((value) => value - logs[logs.length - 1]);
}

/** Returns log probabilities. The Jacobian is that of the probabilities, on which a Dirichlet has its density. */
export function constrainLogSimplex(allowed: readonly boolean[], cursor: Cursor): number[] {
  const last = allowed.lastIndexOf(true);
  const logs = normaliseLogs(allowed.map((free, index) => (!free ? -Infinity : index === last ? 0 : cursor.next())));
  cursor.logJacobian += sum(logs.filter((_, index) => allowed[index]));
  return logs;
}

function constrainZeroSum(
  { allowed, origin, unit = 1 }: Extract<Support, { kind: "zeroSum" }>,
  cursor: Cursor,
): number[] {
  const last = allowed.lastIndexOf(true);
  const values = allowed.map((free, index) => {
    if (!free || index === last) return 0;
    cursor.logJacobian += Math.log(unit);
    return (origin?.[index] ?? 0) + unit * cursor.next();
  });
  return values.with(last, 0 - sum(values));
}

/**
 * The rows of the Cholesky factor, with its diagonal in logs and every other entry divided by its column's diagonal.
 * Those ratios are regression coefficients, which depend far less on the variances than the entries themselves do.
 */
function unconstrainCovariance(covariance: Matrix): number[] {
  const lower = cholesky(covariance);
  if (!lower) throw new Error("A covariance matrix in the state is not positive definite.");
  return lower.flatMap((row, index) => [...arrayOf(index, (at) => row[at] / lower[at][at]), Math.log(row[index])]);
}

/** An entry over the length of what follows it is the sinh of its coordinate, which stays exact near a correlation of 1. */
function unconstrainUnitRow(row: readonly number[], diagonal: number): number[] {
  return arrayOf(diagonal, (column) => Math.asinh(row[column] / Math.hypot(...row.slice(column + 1))));
}

function constrainCovariance(size: number, cursor: Cursor): Matrix {
  const diagonal: number[] = [];
  const lower = matrixOf(size, size, (row, column) => {
    if (column > row) return 0;
    const x = cursor.next();
    if (column < row) return x * diagonal[column];
    cursor.logJacobian += Math.LN2 + 2 * (size - row) * x;
    diagonal[row] = Math.exp(x);
    return diagonal[row];
  });
  return outerSquare(lower);
}
