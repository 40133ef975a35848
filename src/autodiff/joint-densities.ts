/** The log densities of vectors and matrices, in operations that can be traced. */
import { checkTotal, InputError, isList } from "../errors.js";
import { arrayOf, range } from "../numerics/arrays.js";
import { LOG_SQRT_TWO_PI } from "../numerics/log-space.js";
import { sum, take } from "./arrays.js";
import { logBeta } from "./densities.js";
import { add, between, div, log, logGamma, mul, positive, square, sub, timesLog, where } from "./elementwise.js";
import { checkSquare, cholesky, matmul, transpose, whitenRows } from "./linear-algebra.js";
import { checkShape, describeShape, isTraced, type Real, type Tensor } from "./traced.js";

type Vector = ArrayLike<Real>;
type Matrix = ArrayLike<Vector>;

const logDiagonal = (factor: Matrix): Tensor[] => arrayOf(factor.length, (index) => log(factor[index][index]));

/**
 * 0 if the probabilities sum to 1, and otherwise NaN, or on plain numbers an error. They may be vectors, of which only
 * the entries where `isUsed` is not 0 matter.
 */
export function simplexGuard(name: string, probabilities: ArrayLike<Tensor>, isUsed: Tensor = 1): Tensor {
  if (!isTraced([probabilities, isUsed])) {
    const all = Array.from(probabilities);
    const length = (all.find(isList) as Vector | undefined)?.length;
    const at = (value: Tensor, t: number): number => (isList(value) ? value[t] : value) as number;
    for (let t = 0; t < (length ?? 1); t++)
      if (at(isUsed, t))
        checkTotal(
          length ? `${name}, for observation ${t + 1},` : name,
          all.map((p) => at(p, t)),
        );
  }
  const total = Array.from(probabilities).reduce((a, b) => add(a, b));
  return where(isUsed, where(between(total, 1 - 1e-6, 1 + 1e-6), 0, Number.NaN), 0);
}

/** Of a vector, or of each row of a matrix. The mean is one vector, or a row for each. */
export function normalByFactor(x: Tensor, mean: Tensor, factor: Matrix): Tensor {
  const owner = "a multivariate normal";
  const size = checkSquare(owner, factor);
  const [shape, meanShape] = [checkShape(owner, "the value", x, 1, 2), checkShape(owner, "the mean", mean, 1, 2)];
  if (shape.at(-1) !== size || meanShape.at(-1) !== size || meanShape.length > shape.length)
    throw new InputError(
      `In ${owner} of dimension ${size}, the value ${describeShape(shape)} and the mean ${describeShape(meanShape)}.`,
    );
  const residuals =
    meanShape.length < shape.length ? transpose(sub(transpose(x as Matrix), mean) as Matrix) : sub(x, mean);
  const squares = square(whitenRows(owner, factor, residuals)) as Tensor;
  const ones = arrayOf(size, () => 1);
  const distances = shape.length === 1 ? sum(squares) : matmul(squares as Matrix, ones);
  return sub(mul(-0.5, distances), add(sum(logDiagonal(factor)), size * LOG_SQRT_TWO_PI));
}

/** `logs` are those of the entries that may be above 0, in case they are known better than x is. */
function dirichlet(x: Vector, concentration: Real | Vector, logs?: Tensor): Tensor {
  if (isList(concentration) && concentration.length !== x.length)
    throw new InputError(`A Dirichlet of ${concentration.length} probabilities was given ${x.length}.`);
  const alphaAt = (index: number): Real => (isList(concentration) ? concentration[index] : concentration);
  const free = range(x.length).filter((index) => alphaAt(index) !== 0);
  const [alpha, p] = [positive(free.map(alphaAt)), free.map((index) => x[index])];
  const density = add(logGamma(sum(alpha)), sum(sub(timesLog(sub(alpha, 1), logs ?? log(p)), logGamma(alpha))));
  return where(between(sum(p), 1 - 1e-8, 1 + 1e-8), density, -Infinity);
}

function inverseWishart(x: Matrix, degrees: Real, scale: Matrix): Tensor {
  const size = scale.length;
  const [factor, root] = [cholesky(x), cholesky(scale)];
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

/**
 * Of the entries below the diagonal. The partial correlations in a column are independent scaled betas, which gives
 * the constant (Lewandowski, Kurowicka and Joe 2009).
 */
export function lkjCholesky(factor: Matrix, size: number, shape: Real): Real {
  const terms = range(size - 1).map((column) => {
    const later = size - 1 - column;
    const power = add(mul(2, shape), later - 3);
    const constant = logBeta(0.5, add(positive(shape), (later - 1) / 2));
    return sub(mul(power, log(factor[column + 1][column + 1])), mul(later, constant));
  });
  return sum(terms);
}

/** Of one value or a vector of them, from 1. The probabilities may be vectors, with an entry for each value. */
function categorical(x: Tensor, ...probabilities: Tensor[]): Tensor {
  const isShared = !probabilities.some(isList);
  const chosen = isShared
    ? take(log(probabilities as Real[]) as Vector, where(between(x, 1, probabilities.length), sub(x, 1), 0))
    : probabilities.reduce((rest, p, index) => where(between(x, index + 1, index + 1), log(p), rest), -Infinity);
  const isWithin = between(x, 1, probabilities.length);
  const guard = simplexGuard("the probabilities of dist.categorical", probabilities, isShared ? 1 : isWithin);
  return where(isWithin, add(chosen, guard), -Infinity);
}

export interface JointLaw {
  /** How many axes one value has. */
  readonly rank: number;
  /** Whether the formula also takes an array of values. */
  readonly isBatched?: boolean;
  formula(x: Tensor, ...parameters: Tensor[]): Tensor;
}

export const JOINT_LAWS: Readonly<Record<string, JointLaw>> = {
  categorical: { rank: 0, isBatched: true, formula: categorical },
  dirichlet: { rank: 1, formula: dirichlet },
  multivariateNormal: {
    rank: 1,
    isBatched: true,
    formula: (x, mean, covariance: Matrix) => normalByFactor(x, mean, cholesky(covariance)),
  },
  multivariateNormalCholesky: { rank: 1, isBatched: true, formula: normalByFactor },
  inverseWishart: { rank: 2, formula: inverseWishart },
  lkjCholesky: { rank: 2, formula: lkjCholesky },
};
