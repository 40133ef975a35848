/**
 * The split of a multivariate normal state that keeps the mean and the covariance of the pair. It is Richardson and
 * Green's split with Cholesky factors for standard deviations, a vector for their u2 and a matrix for their u3.
 */
import { DomainError } from "../../src/errors.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import {
  cholesky,
  dot,
  logDeterminantFromCholesky,
  type Matrix,
  matrixOf,
  multiply,
  outerSquare,
  solveLower,
  transpose,
} from "../../src/numerics/matrix.js";
import { logGamma } from "../../src/numerics/special.js";
import type { Random } from "../../src/random.js";
import type { Field } from "../parameters/field.js";
import { drawGapSize, gapSizeDensity } from "./split-moments.js";
import type { Splitter } from "./splitter.js";

/** For each dimension, how firmly the two covariances are proposed to be alike. */
const LIKENESS = 2;

/** It draws `gap`, a vector in the unit ball, and then the lower triangle of `part`, a matrix between 0 and I. */
export function covarianceSplitter(mean: Field, covariance: Field): Splitter {
  const size = mean.shape[1];
  const combine = (entry: (i: number, j: number) => number): Matrix => matrixOf(size, size, entry);
  const pack = (gap: number[], part: Matrix): number[] => gap.concat(...part.map((row, i) => row.slice(0, i + 1)));
  const unpack = (drawn: readonly number[]): [gap: number[], part: Matrix, rest: Matrix] => {
    const part = combine((i, j) => drawn[size + (Math.max(i, j) * (Math.max(i, j) + 1)) / 2 + Math.min(i, j)]);
    return [drawn.slice(0, size), part, combine((i, j) => Number(i === j) - part[i][j])];
  };
  /** What the matrix Beta law of `part` adds to the flat one's shapes. */
  const extraShapes = (share: number): number[] => [LIKENESS * size * share, LIKENESS * size * (1 - share)];
  const flatShape = (size + 1) / 2;
  const logSphere = Math.LN2 + (size / 2) * Math.log(Math.PI) - logGamma(size / 2);
  const logJacobianAt = (whole: Matrix, within: Matrix, share: number): number =>
    logDeterminantFromCholesky(whole) / 2 +
    flatShape * logDeterminantFromCholesky(within) -
    size * (flatShape + 0.5) * Math.log(share * (1 - share));

  return {
    fields: [mean, covariance],
    draw(random, share) {
      const direction = arrayOf(size, () => random.normal());
      const scale = drawGapSize(random) / Math.sqrt(dot(direction, direction));
      const [a, b] = extraShapes(share).map((extra) => drawWishart(random, size, flatShape + extra));
      const part = whiten(factor(combine((i, j) => a[i][j] + b[i][j])), a);
      return pack(
        direction.map((x) => scale * x),
        part,
      );
    },
    logDensity(drawn, share) {
      const [gap, part, rest] = unpack(drawn);
      const [length, [a, b]] = [Math.sqrt(dot(gap, gap)), extraShapes(share)];
      const logGap = Math.log(gapSizeDensity(length)) - logSphere - (size - 1) * Math.log(length);
      const logKernel = a * logDeterminantFromCholesky(factor(part)) + b * logDeterminantFromCholesky(factor(rest));
      return logGap + logKernel - logMatrixBeta(size, flatShape + a, flatShape + b);
    },
    split(whole, share, drawn) {
      const [centre, spread] = whole as [number[], Matrix];
      const [gap, part, rest] = unpack(drawn);
      const root = factor(spread);
      const between = multiply(root, gap);
      const within = factor(combine((i, j) => spread[i][j] - between[i] * between[j]));
      const moved = (pull: number): number[] =>
        centre.map((x, i) => x + (pull * between[i]) / Math.sqrt(share * (1 - share)));
      return {
        first: [moved(share - 1), colour(within, part, 1 / share)],
        second: [moved(share), colour(within, rest, 1 / (1 - share))],
        logJacobian: logJacobianAt(root, within, share),
      };
    },
    merge(first, second, share) {
      const [[mean1, spread1], [mean2, spread2]] = [first, second] as [number[], Matrix][];
      const between = mean1.map((x, i) => (mean2[i] - x) * Math.sqrt(share * (1 - share)));
      const pooled = combine((i, j) => share * spread1[i][j] + (1 - share) * spread2[i][j]);
      const spread = combine((i, j) => pooled[i][j] + between[i] * between[j]);
      const [root, within] = [factor(spread), factor(pooled)];
      const part = whiten(
        within,
        combine((i, j) => share * spread1[i][j]),
      );
      return {
        whole: [mean1.map((x, i) => x + (1 - share) * (mean2[i] - x)), spread],
        drawn: pack(solveLower(root, between), part),
        logJacobian: logJacobianAt(root, within, share),
      };
    },
    separation(first, second) {
      const [[mean1, spread1], [mean2, spread2]] = [first, second] as [number[], Matrix][];
      return sum(mean1.map((x, i) => (mean2[i] - x) ** 2 / (spread1[i][i] + spread2[i][i]))) / 2;
    },
  };
}

/** Rounding can leave a matrix indefinite, which rejects the jump. */
function factor(matrix: Matrix): Matrix {
  const lower = cholesky(matrix);
  if (lower) return lower;
  throw new DomainError("A split or a merge met a matrix that is not positive definite.");
}

/** L⁻¹ M L⁻ᵀ, for a symmetric M. */
function whiten(lower: Matrix, matrix: Matrix): Matrix {
  return transpose(matrix.map((row) => solveLower(lower, row))).map((row) => solveLower(lower, row));
}

/** scale × L M Lᵀ, exactly symmetric. */
function colour(lower: Matrix, matrix: Matrix, scale: number): Matrix {
  const half = lower.map((row) => multiply(matrix, row));
  return matrixOf(lower.length, lower.length, (i, j) => scale * dot(half[Math.max(i, j)], lower[Math.min(i, j)]));
}

/** Wishart(2 × shape, I), by Bartlett's decomposition. */
function drawWishart(random: Random, size: number, shape: number): Matrix {
  const diagonal = (i: number): number => Math.sqrt(2 * Math.exp(random.logGamma(shape - i / 2)));
  return outerSquare(matrixOf(size, size, (i, j) => (j > i ? 0 : j < i ? random.normal() : diagonal(i))));
}

function logMatrixBeta(size: number, a: number, b: number): number {
  const terms = arrayOf(size, (i) => logGamma(a - i / 2) + logGamma(b - i / 2) - logGamma(a + b - i / 2));
  return sum(terms) + ((size * (size - 1)) / 4) * Math.log(Math.PI);
}
