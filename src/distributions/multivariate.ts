/** The multivariate normal and inverse Wishart distributions. */
import { checkFinite, DomainError, InputError, isList, show } from "../errors.js";
import { arrayOf, sum } from "../numerics/arrays.js";
import { boundedExp, LOG_SQRT_TWO_PI } from "../numerics/log-space.js";
import {
  cholesky,
  dot,
  logDeterminantFromCholesky,
  type Matrix,
  matrixOf,
  multiply,
  outerSquare,
  type ReadonlyMatrix,
  solveLower,
  transpose,
} from "../numerics/matrix.js";
import { logGamma } from "../numerics/special.js";
import type { Random } from "../random.js";
import { BaseDistribution, checkLength, type Distribution, realVector, type Support } from "./distribution.js";

/** Checks that `matrix` is a covariance matrix, and returns its Cholesky factor. */
export function checkCovariance(name: string, matrix: ReadonlyMatrix): Matrix {
  if (
    !Array.isArray(matrix) ||
    matrix.length === 0 ||
    !matrix.every((row) => isList(row) && row.length === matrix.length)
  )
    throw new InputError(`${name} must be a square array of rows, but is ${show(matrix)}.`);
  const lower = cholesky(matrix);
  const isSymmetric = matrix.every((row: readonly number[], i) =>
    row.every((value, j) => Math.abs(value - matrix[j][i]) <= 1e-8 * Math.sqrt(matrix[i][i]) * Math.sqrt(matrix[j][j])),
  );
  if (lower && isSymmetric) return lower;
  throw new DomainError(`${name} must be symmetric and positive definite, but is ${show(matrix)}.`);
}

class MultivariateNormal extends BaseDistribution<number[]> {
  private readonly lower: Matrix;

  constructor(
    private readonly mean: readonly number[],
    private readonly covariance: ReadonlyMatrix,
  ) {
    super();
    this.lower = checkCovariance("The covariance of dist.multivariateNormal", covariance);
    if (mean.length !== covariance.length)
      throw new InputError(
        `dist.multivariateNormal has ${mean.length} means but ${covariance.length} rows of covariance.`,
      );
  }
  get name(): string {
    return "multivariateNormal";
  }
  get parameters(): readonly unknown[] {
    return [this.mean, this.covariance];
  }
  get support(): Support {
    return realVector(this.mean.length);
  }
  logDensity(x: number[]): number {
    checkLength(this, x, this.mean.length);
    const z = solveLower(
      this.lower,
      this.mean.map((mean, index) => x[index] - mean),
    );
    return -0.5 * (dot(z, z) + logDeterminantFromCholesky(this.lower)) - z.length * LOG_SQRT_TWO_PI;
  }
  sample(random: Random): number[] {
    const noise = multiply(this.lower, arrayOf(this.mean.length, random.normal));
    return noise.map((value, index) => this.mean[index] + value);
  }
}

export function multivariateNormal(mean: ArrayLike<number>, covariance: ReadonlyMatrix): Distribution<number[]> {
  if (!isList(mean))
    throw new InputError(`The mean of dist.multivariateNormal must be an array, but is ${show(mean)}.`);
  const centre = Array.from(mean, (value) => checkFinite("Each mean of dist.multivariateNormal", value));
  return new MultivariateNormal(centre, covariance);
}

class InverseWishart extends BaseDistribution<Matrix> {
  private readonly lower: Matrix;

  constructor(
    private readonly degrees: number,
    private readonly scale: ReadonlyMatrix,
  ) {
    super();
    this.lower = checkCovariance("The scale of dist.inverseWishart", scale);
    if (checkFinite("The degrees of freedom of dist.inverseWishart", degrees) <= scale.length - 1)
      throw new DomainError(
        `The degrees of freedom of dist.inverseWishart must exceed ${scale.length - 1}, but are ${degrees}.`,
      );
  }
  get name(): string {
    return "inverseWishart";
  }
  get parameters(): readonly unknown[] {
    return [this.degrees, this.scale];
  }
  get support(): Support {
    return { kind: "covariance", size: this.scale.length };
  }
  logDensity(x: Matrix): number {
    const { degrees, lower } = this;
    const size = lower.length;
    checkLength(this, x, size);
    const factor = cholesky(x);
    if (!factor) return -Infinity;
    const trace = sum(
      transpose(lower)
        .map((column) => solveLower(factor, column))
        .map((z) => dot(z, z)),
    );
    const logMultivariateGamma =
      ((size * (size - 1)) / 4) * Math.log(Math.PI) + sum(arrayOf(size, (index) => logGamma((degrees - index) / 2)));
    const logConstant = (degrees / 2) * (logDeterminantFromCholesky(lower) - size * Math.LN2) - logMultivariateGamma;
    return logConstant - ((degrees + size + 1) / 2) * logDeterminantFromCholesky(factor) - trace / 2;
  }
  /** With Bartlett's factor B, so that B Bᵀ is a standard Wishart, the draw is (L B⁻ᵀ)(L B⁻ᵀ)ᵀ. */
  sample(random: Random): Matrix {
    const bartlett = matrixOf(this.lower.length, this.lower.length, (row, column) => {
      if (row !== column) return column < row ? random.normal() : 0;
      return Math.sqrt(boundedExp(Math.LN2 + random.logGamma((this.degrees - row) / 2)));
    });
    return outerSquare(this.lower.map((row) => solveLower(bartlett, row)));
  }
}

export function inverseWishart(degrees: number, scale: ReadonlyMatrix): Distribution<Matrix> {
  return new InverseWishart(degrees, scale);
}
