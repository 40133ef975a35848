/** The inverse Wishart distribution of a covariance matrix. */
import { sum } from "../autodiff/arrays.js";
import { ofArray } from "../autodiff/compile/plain.js";
import type { JointDensity } from "../autodiff/densities.js";
import { add, div, logGamma, mul, positive, square, sub } from "../autodiff/elementwise.js";
import { cholesky as tracedCholesky, transpose, whitenRows } from "../autodiff/linear-algebra.js";
import type { Real, Tensor } from "../autodiff/traced.js";
import { checkFinite, DomainError } from "../errors.js";
import { range } from "../numerics/arrays.js";
import { boundedExp } from "../numerics/log-space.js";
import { cholesky, type Matrix, matrixOf, outerSquare, type ReadonlyMatrix, solveLower } from "../numerics/matrix.js";
import type { Random } from "../random.js";
import { BaseDistribution, checkLength } from "./base.js";
import type { Distribution, Support } from "./distribution.js";
import { checkCovariance, logDiagonal, type Rows } from "./factors.js";

/** By the Cholesky factors of the value and of the scale. */
function byFactors(factor: Rows, degrees: Real, root: Rows): Tensor {
  const size = root.length;
  const trace = sum(square(whitenRows("an inverse Wishart", factor, transpose(root))));
  const logGammas = logGamma(positive(div(sub(degrees, range(size)), 2)));
  return sub(
    mul(degrees, sub(sum(logDiagonal(root)), (size * Math.LN2) / 2)),
    add(
      ((size * (size - 1)) / 4) * Math.log(Math.PI),
      sum(logGammas),
      mul(add(degrees, size + 1), sum(logDiagonal(factor))),
      div(trace, 2),
    ),
  );
}

export const inverseWishartLaw: JointDensity = {
  name: "inverseWishart",
  rank: 2,
  formula: (x: Rows, degrees: Real, scale: Rows) => byFactors(tracedCholesky(x), degrees, tracedCholesky(scale)),
};

const plainByFactors = ofArray(byFactors);

class InverseWishart extends BaseDistribution<Matrix> {
  readonly law = inverseWishartLaw;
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
    checkLength(this, x, lower.length);
    const factor = cholesky(x);
    return factor ? plainByFactors(factor, [degrees, lower]) : -Infinity;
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
