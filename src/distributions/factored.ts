/** Distributions that work with the Cholesky factor of a correlation or covariance matrix. */
import { lkjCholesky as lkjLogDensity, normalByFactor } from "../autodiff/joint-densities.js";
import { checkFinite, checkInteger, checkPositive, DomainError, InputError, isList, show } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import { dot, type Matrix, multiply, type ReadonlyMatrix } from "../numerics/matrix.js";
import type { Random } from "../random.js";
import { Cursor, constrain } from "../transforms.js";
import { BaseDistribution, checkLength, type Distribution, realVector, type Support } from "./distribution.js";

const isFactor = (matrix: ReadonlyMatrix): boolean =>
  matrix.every((row, i) => row[i] > 0 && row.every((value, j) => (j > i ? value === 0 : Number.isFinite(value))));

class LkjCholesky extends BaseDistribution<Matrix> {
  readonly name = "lkjCholesky";

  constructor(readonly parameters: readonly [number, number]) {
    super();
  }
  get support(): Support {
    return { kind: "correlationFactor", size: this.parameters[0] };
  }
  logDensity(factor: Matrix): number {
    checkLength(this, factor, this.parameters[0]);
    const isValid = isFactor(factor) && factor.every((row) => Math.abs(dot(row, row) - 1) < 1e-8);
    return isValid ? (lkjLogDensity(factor, ...this.parameters) as number) : -Infinity;
  }
  /** The inverse tanh of 2 B − 1 is half the logit of the beta variate B. */
  sample(random: Random): Matrix {
    const [size, shape] = this.parameters;
    const draw = (column: number): number => {
      const beta = shape + (size - 2 - column) / 2;
      return (random.logGamma(beta) - random.logGamma(beta)) / 2;
    };
    return constrain(this.support, new Cursor(arrayOf(size, (row) => arrayOf(row, draw)).flat())) as Matrix;
  }
}

/**
 * The lower Cholesky factor of a correlation matrix R whose density is proportional to det(R)^(shape − 1). A shape of 1
 * is uniform, and larger ones favour weak correlations (Lewandowski, Kurowicka and Joe 2009).
 */
export function lkjCholesky(size: number, shape: number): Distribution<Matrix> {
  return new LkjCholesky([
    checkInteger("The size of dist.lkjCholesky", size, 1),
    checkPositive("The shape of dist.lkjCholesky", shape),
  ]);
}

class FactoredNormal extends BaseDistribution<number[]> {
  readonly name = "multivariateNormalCholesky";

  constructor(readonly parameters: readonly [readonly number[], ReadonlyMatrix]) {
    super();
  }
  get support(): Support {
    return realVector(this.parameters[0].length);
  }
  logDensity(x: number[]): number {
    checkLength(this, x, this.parameters[0].length);
    return normalByFactor(x, ...this.parameters) as number;
  }
  sample(random: Random): number[] {
    const [mean, factor] = this.parameters;
    return multiply(factor, arrayOf(mean.length, random.normal)).map((value, index) => mean[index] + value);
  }
}

export function multivariateNormalCholesky(mean: ArrayLike<number>, factor: ReadonlyMatrix): Distribution<number[]> {
  const owner = "dist.multivariateNormalCholesky";
  if (!isList(mean) || !Array.isArray(factor) || ![factor, ...factor].every((row) => row?.length === mean.length))
    throw new InputError(
      `${owner} takes a mean and a square factor of the same size, but got ${show(mean)} and ${show(factor)}.`,
    );
  if (!isFactor(factor))
    throw new DomainError(
      `The factor of ${owner} must be lower triangular with a positive diagonal, but is ${show(factor)}.`,
    );
  return new FactoredNormal([Array.from(mean, (value) => checkFinite(`Each mean of ${owner}`, value)), factor]);
}
