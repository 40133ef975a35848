/** The distributions that users reach as `dist.normal` and so on. Their parameters may be arrays, or traced. */

import type { JointDensity } from "../autodiff/densities.js";
import { isTraced, type Real, type Tensor } from "../autodiff/traced.js";
import { checkInteger, isList } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import type { Matrix, ReadonlyMatrix } from "../numerics/matrix.js";
import { Independent } from "./base.js";
import { categoricalLaw, categorical as plainCategorical } from "./categorical.js";
import * as circular from "./circular.js";
import * as continuous from "./continuous.js";
import { dirichletLaw, dirichlet as plainDirichlet } from "./dirichlet.js";
import * as discrete from "./discrete.js";
import { type Distribution, realVector } from "./distribution.js";
import type { Rows } from "./factors.js";
import { inverseWishartLaw, inverseWishart as plainInverseWishart } from "./inverse-wishart.js";
import { lkjCholeskyLaw, lkjCholesky as plainLkjCholesky } from "./lkj.js";
import * as multivariate from "./multivariate.js";
import { Symbolic, vectorised } from "./symbolic.js";

export { bounded, flat, ordered } from "./constrained.js";

export const normal = vectorised(continuous.normalLaw, continuous.normal);
export const halfNormal = vectorised(continuous.halfNormalLaw, continuous.halfNormal);
/** `mean` and `sd` are those of the logarithm. */
export const logNormal = vectorised(continuous.logNormalLaw, continuous.logNormal);
export const studentT = vectorised(continuous.studentTLaw, continuous.studentT);
export const cauchy = vectorised(continuous.cauchyLaw, continuous.cauchy);
export const halfCauchy = vectorised(continuous.halfCauchyLaw, continuous.halfCauchy);
export const exponential = vectorised(continuous.exponentialLaw, continuous.exponential);
export const gamma = vectorised(continuous.gammaLaw, continuous.gamma);
export const inverseGamma = vectorised(continuous.inverseGammaLaw, continuous.inverseGamma);
export const weibull = vectorised(continuous.weibullLaw, continuous.weibull);
export const beta = vectorised(continuous.betaLaw, continuous.beta);
export const uniform = vectorised(continuous.uniformLaw, continuous.uniform);
/** Of an angle in radians. A concentration of 0 is uniform on the circle, and a large one is about 1 / variance. */
export const vonMises = vectorised(circular.vonMisesLaw, circular.vonMises);
/** Of an angle in radians. The concentration is the mean cosine about the direction: at least 0, and below 1. */
export const wrappedCauchy = vectorised(circular.wrappedCauchyLaw, circular.wrappedCauchy);
export const bernoulli = vectorised(discrete.bernoulliLaw, discrete.bernoulli);
export const binomial = vectorised(discrete.binomialLaw, discrete.binomial);
export const poisson = vectorised(discrete.poissonLaw, discrete.poisson);
/** By the shape and rate of its gamma, as Stan's `neg_binomial`. */
export const negativeBinomial = vectorised(discrete.negativeBinomialLaw, discrete.negativeBinomial);
/** By its mean and shape, as Stan's `neg_binomial_2`. */
export const negativeBinomial2 = vectorised(discrete.negativeBinomial2Law, discrete.negativeBinomial2);
/** Both bounds are included. */
export const discreteUniform = vectorised(discrete.discreteUniformLaw, discrete.discreteUniform);

type Vector = ArrayLike<Real>;

/** An array whose entries are independent, each with a distribution of its own. */
export function independent<Value>(items: readonly Distribution<Value>[]): Distribution<Value[]> {
  return new Independent(items);
}

/** Its values count from 1, as in Stan. In a likelihood, each probability may be a vector over the observations. */
export function categorical(probabilities: ArrayLike<Tensor>): Distribution {
  if (!isList(probabilities) || !(isTraced(probabilities) || Array.from(probabilities).some(isList)))
    return plainCategorical(probabilities as ArrayLike<number>);
  const upper = probabilities.length;
  return new Symbolic(categoricalLaw, Array.from(probabilities), () => ({ kind: "integer", lower: 1, upper }));
}

/** A concentration of 0 is a structural zero. One number stands for all, and takes its length from `size` or a model. */
export function dirichlet(concentration: Real | Vector, size?: number): Distribution<number[]> {
  if (!isTraced(concentration)) return plainDirichlet(concentration as number, size);
  const alphas = isList(concentration)
    ? Array.from(concentration)
    : arrayOf(checkInteger("The size of dist.dirichlet", size, 1), () => concentration);
  return new Symbolic(dirichletLaw, [alphas], () => ({ kind: "simplex", allowed: alphas.map((alpha) => alpha !== 0) }));
}

function normalOfVectors(
  law: JointDensity,
  plain: (mean: ArrayLike<number>, matrix: ReadonlyMatrix) => Distribution<number[]>,
  mean: Vector | Rows,
  matrix: Rows,
): Distribution<number[]> {
  const hasRows = isList(mean) && isList(mean[0]);
  if (!hasRows && !isTraced([mean, matrix])) return plain(mean as ArrayLike<number>, matrix as ReadonlyMatrix);
  return new Symbolic(law, [mean, matrix], () => realVector(matrix.length));
}

/** In a likelihood, the mean may have a row for each observation. */
export function multivariateNormal(mean: Vector | Rows, covariance: Rows): Distribution<number[]> {
  return normalOfVectors(multivariate.multivariateNormalLaw, multivariate.multivariateNormal, mean, covariance);
}

/** The same, by the lower Cholesky factor of its covariance: `mul(sds, L)` for a correlation factor L. */
export function multivariateNormalCholesky(mean: Vector | Rows, factor: Rows): Distribution<number[]> {
  return normalOfVectors(
    multivariate.multivariateNormalCholeskyLaw,
    multivariate.multivariateNormalCholesky,
    mean,
    factor,
  );
}

export function inverseWishart(degrees: Real, scale: Rows): Distribution<Matrix> {
  if (!isTraced([degrees, scale])) return plainInverseWishart(degrees as number, scale as ReadonlyMatrix);
  return new Symbolic(inverseWishartLaw, [degrees, scale], () => ({ kind: "covariance", size: scale.length }));
}

/** The lower Cholesky factor of a correlation matrix. A shape of 1 is uniform, and more favours weak correlations. */
export function lkjCholesky(size: number, shape: Real): Distribution<Matrix> {
  if (!isTraced(shape)) return plainLkjCholesky(size, shape as number);
  return new Symbolic(lkjCholeskyLaw, [size, shape], () => ({ kind: "correlationFactor", size }));
}
