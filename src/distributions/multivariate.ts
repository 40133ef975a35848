/** The multivariate normal distribution, by its covariance or by the Cholesky factor of that. */
import { sum } from "../autodiff/arrays.js";
import { ofArray } from "../autodiff/compile/plain.js";
import type { JointDensity } from "../autodiff/densities.js";
import { add, mul, square, sub } from "../autodiff/elementwise.js";
import { checkSquare, cholesky, matmul, transpose, whitenRows } from "../autodiff/linear-algebra.js";
import { checkShape, describeShape, type Tensor } from "../autodiff/traced.js";
import { checkFinite, DomainError, InputError, isList, show } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import { LOG_SQRT_TWO_PI } from "../numerics/log-space.js";
import { multiply, type ReadonlyMatrix } from "../numerics/matrix.js";
import type { Random } from "../random.js";
import { BaseDistribution, checkLength } from "./base.js";
import { type Distribution, realVector, type Support } from "./distribution.js";
import { checkCovariance, isFactor, logDiagonal, type Rows } from "./factors.js";

/** Of a vector, or of each row of a matrix. The mean is one vector, or a row for each. */
function normalByFactor(x: Tensor, mean: Tensor, factor: Rows): Tensor {
  const owner = "a multivariate normal";
  const size = checkSquare(owner, factor);
  const [shape, meanShape] = [checkShape(owner, "the value", x, 1, 2), checkShape(owner, "the mean", mean, 1, 2)];
  if (shape.at(-1) !== size || meanShape.at(-1) !== size || meanShape.length > shape.length)
    throw new InputError(
      `In ${owner} of dimension ${size}, the value ${describeShape(shape)} and the mean ${describeShape(meanShape)}.`,
    );
  const residuals = meanShape.length < shape.length ? transpose(sub(transpose(x as Rows), mean) as Rows) : sub(x, mean);
  const squares = square(whitenRows(owner, factor, residuals)) as Tensor;
  const ones = arrayOf(size, () => 1);
  const distances = shape.length === 1 ? sum(squares) : matmul(squares as Rows, ones);
  return sub(mul(-0.5, distances), add(sum(logDiagonal(factor)), size * LOG_SQRT_TWO_PI));
}

export const multivariateNormalLaw: JointDensity = {
  name: "multivariateNormal",
  rank: 1,
  isBatched: true,
  formula: (x, mean, covariance: Rows) => normalByFactor(x, mean, cholesky(covariance)),
};

export const multivariateNormalCholeskyLaw: JointDensity = {
  name: "multivariateNormalCholesky",
  rank: 1,
  isBatched: true,
  formula: normalByFactor,
};

const plainByFactor = ofArray(normalByFactor);

class MultivariateNormal extends BaseDistribution<number[]> {
  private readonly factored: readonly [mean: readonly number[], lower: ReadonlyMatrix];

  constructor(
    readonly law: JointDensity,
    readonly parameters: readonly [mean: readonly number[], matrix: ReadonlyMatrix],
    lower: ReadonlyMatrix,
  ) {
    super();
    this.factored = [parameters[0], lower];
  }
  get name(): string {
    return this.law.name;
  }
  get support(): Support {
    return realVector(this.parameters[0].length);
  }
  logDensity(x: number[]): number {
    checkLength(this, x, this.parameters[0].length);
    for (let index = 0; index < x.length; index++)
      if (typeof x[index] !== "number") return normalByFactor(x, ...this.factored) as number;
    return plainByFactor(x, this.factored);
  }
  sample(random: Random): number[] {
    const [mean, lower] = this.factored;
    return multiply(lower, arrayOf(mean.length, random.normal)).map((value, index) => mean[index] + value);
  }
}

export function multivariateNormal(mean: ArrayLike<number>, covariance: ReadonlyMatrix): Distribution<number[]> {
  if (!isList(mean))
    throw new InputError(`The mean of dist.multivariateNormal must be an array, but is ${show(mean)}.`);
  const centre = Array.from(mean, (value) => checkFinite("Each mean of dist.multivariateNormal", value));
  const lower = checkCovariance("The covariance of dist.multivariateNormal", covariance);
  if (centre.length !== lower.length)
    throw new InputError(`dist.multivariateNormal has ${centre.length} means but ${lower.length} rows of covariance.`);
  return new MultivariateNormal(multivariateNormalLaw, [centre, covariance], lower);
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
  const centre = Array.from(mean, (value) => checkFinite(`Each mean of ${owner}`, value));
  return new MultivariateNormal(
    multivariateNormalCholeskyLaw,
    [centre, factor],
    factor.map((row) => Array.from(row)),
  );
}
