/** The LKJ distribution of the Cholesky factor of a correlation matrix. */
import { sum } from "../autodiff/arrays.js";
import type { JointDensity } from "../autodiff/densities.js";
import { add, log, logBeta, mul, positive, sub } from "../autodiff/elementwise.js";
import type { Real } from "../autodiff/traced.js";
import { checkInteger, checkPositive } from "../errors.js";
import { arrayOf, range } from "../numerics/arrays.js";
import { dot, type Matrix } from "../numerics/matrix.js";
import type { Random } from "../random.js";
import { Cursor, constrain } from "../transforms.js";
import { BaseDistribution, checkLength } from "./base.js";
import type { Distribution, Support } from "./distribution.js";
import { isFactor, type Rows } from "./factors.js";

/**
 * Of the entries below the diagonal. The partial correlations in a column are independent scaled betas, which gives
 * the constant (Lewandowski, Kurowicka and Joe 2009).
 */
function formula(factor: Rows, size: number, shape: Real): Real {
  const terms = range(size - 1).map((column) => {
    const later = size - 1 - column;
    const power = add(mul(2, shape), later - 3);
    const constant = logBeta(0.5, add(positive(shape), (later - 1) / 2));
    return sub(mul(power, log(factor[column + 1][column + 1])), mul(later, constant));
  });
  return sum(terms);
}

export const lkjCholeskyLaw: JointDensity = { name: "lkjCholesky", rank: 2, formula };

class LkjCholesky extends BaseDistribution<Matrix> {
  readonly name = "lkjCholesky";
  readonly law = lkjCholeskyLaw;

  constructor(readonly parameters: readonly [number, number]) {
    super();
  }
  get support(): Support {
    return { kind: "correlationFactor", size: this.parameters[0] };
  }
  logDensity(factor: Matrix): number {
    checkLength(this, factor, this.parameters[0]);
    const isValid = isFactor(factor) && factor.every((row) => Math.abs(dot(row, row) - 1) < 1e-8);
    return isValid ? (formula(factor, ...this.parameters) as number) : -Infinity;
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
