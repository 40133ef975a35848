/** The distributions that users reach as `dist.normal` and so on. Their parameters may be arrays, or traced. */
import { isTraced, type Real, type Tensor } from "../autodiff/traced.js";
import { checkInteger, isList } from "../errors.js";
import { arrayOf } from "../numerics/arrays.js";
import type { Matrix, ReadonlyMatrix } from "../numerics/matrix.js";
import * as circular from "./circular.js";
import * as continuous from "./continuous.js";
import { dirichlet as plainDirichlet } from "./dirichlet.js";
import * as discrete from "./discrete.js";
import { type Distribution, Independent, realVector } from "./distribution.js";
import * as factored from "./factored.js";
import * as multivariate from "./multivariate.js";
import { Symbolic, vectorised } from "./symbolic.js";

export { bounded, flat, ordered } from "./constrained.js";

export const normal = vectorised("normal", continuous.normal);
export const halfNormal = vectorised("halfNormal", continuous.halfNormal);
/** `mean` and `sd` are those of the logarithm. */
export const logNormal = vectorised("logNormal", continuous.logNormal);
export const studentT = vectorised("studentT", continuous.studentT);
export const cauchy = vectorised("cauchy", continuous.cauchy);
export const halfCauchy = vectorised("halfCauchy", continuous.halfCauchy);
export const exponential = vectorised("exponential", continuous.exponential);
export const gamma = vectorised("gamma", continuous.gamma);
export const inverseGamma = vectorised("inverseGamma", continuous.inverseGamma);
export const weibull = vectorised("weibull", continuous.weibull);
export const beta = vectorised("beta", continuous.beta);
export const uniform = vectorised("uniform", continuous.uniform);
/** Of an angle in radians. A concentration of 0 is uniform on the circle, and a large one is about 1 / variance. */
export const vonMises = vectorised("vonMises", circular.vonMises);
/** Of an angle in radians. The concentration is the mean cosine about the direction: at least 0, and below 1. */
export const wrappedCauchy = vectorised("wrappedCauchy", circular.wrappedCauchy);
export const bernoulli = vectorised("bernoulli", discrete.bernoulli);
export const binomial = vectorised("binomial", discrete.binomial);
export const poisson = vectorised("poisson", discrete.poisson);
/** By the shape and rate of its gamma, as Stan's `neg_binomial`. */
export const negativeBinomial = vectorised("negativeBinomial", discrete.negativeBinomial);
/** By its mean and shape, as Stan's `neg_binomial_2`. */
export const negativeBinomial2 = vectorised("negativeBinomial2", discrete.negativeBinomial2);
/** Both bounds are included. */
export const discreteUniform = vectorised("discreteUniform", discrete.discreteUniform);

type Vector = ArrayLike<Real>;
type Rows = ArrayLike<Vector>;

/** An array whose entries are independent, each with a distribution of its own. */
export function independent<Value>(items: readonly Distribution<Value>[]): Distribution<Value[]> {
  return new Independent(items);
}

/** Its values count from 1, as in Stan. In a likelihood, each probability may be a vector over the observations. */
export function categorical(probabilities: ArrayLike<Tensor>): Distribution {
  if (!isList(probabilities) || !(isTraced(probabilities) || Array.from(probabilities).some(isList)))
    return discrete.categorical(probabilities as ArrayLike<number>);
  const upper = probabilities.length;
  return new Symbolic("categorical", Array.from(probabilities), () => ({ kind: "integer", lower: 1, upper }));
}

/** A concentration of 0 is a structural zero. One number stands for all, and takes its length from `size` or a model. */
export function dirichlet(concentration: Real | Vector, size?: number): Distribution<number[]> {
  if (!isTraced(concentration)) return plainDirichlet(concentration as number, size);
  const alphas = isList(concentration)
    ? Array.from(concentration)
    : arrayOf(checkInteger("The size of dist.dirichlet", size, 1), () => concentration);
  return new Symbolic("dirichlet", [alphas], () => ({ kind: "simplex", allowed: alphas.map((alpha) => alpha !== 0) }));
}

function normalOfVectors(
  name: string,
  plain: (mean: ArrayLike<number>, matrix: ReadonlyMatrix) => Distribution<number[]>,
  mean: Vector | Rows,
  matrix: Rows,
): Distribution<number[]> {
  const hasRows = isList(mean) && isList(mean[0]);
  if (!hasRows && !isTraced([mean, matrix])) return plain(mean as ArrayLike<number>, matrix as ReadonlyMatrix);
  return new Symbolic(name, [mean, matrix], () => realVector(matrix.length));
}

/** In a likelihood, the mean may have a row for each observation. */
export function multivariateNormal(mean: Vector | Rows, covariance: Rows): Distribution<number[]> {
  return normalOfVectors("multivariateNormal", multivariate.multivariateNormal, mean, covariance);
}

/** The same, by the lower Cholesky factor of its covariance: `mul(sds, L)` for a correlation factor L. */
export function multivariateNormalCholesky(mean: Vector | Rows, factor: Rows): Distribution<number[]> {
  return normalOfVectors("multivariateNormalCholesky", factored.multivariateNormalCholesky, mean, factor);
}

export function inverseWishart(degrees: Real, scale: Rows): Distribution<Matrix> {
  if (!isTraced([degrees, scale])) return multivariate.inverseWishart(degrees as number, scale as ReadonlyMatrix);
  return new Symbolic("inverseWishart", [degrees, scale], () => ({ kind: "covariance", size: scale.length }));
}

/** The lower Cholesky factor of a correlation matrix. A shape of 1 is uniform, and more favours weak correlations. */
export function lkjCholesky(size: number, shape: Real): Distribution<Matrix> {
  if (!isTraced(shape)) return factored.lkjCholesky(size, shape as number);
  return new Symbolic("lkjCholesky", [size, shape], () => ({ kind: "correlationFactor", size }));
}
