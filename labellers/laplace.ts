/** Draws from the normal approximation at the mode, N(mode, H⁻¹), without forming H where it is large. */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { arrayOf } from "../src/numerics/arrays.js";
import { cholesky, dot, matrixOf, solveLowerTransposed } from "../src/numerics/matrix.js";
import type { Random } from "../src/random.js";
import type { Training } from "./weight-model.js";

export type Product = (unit: Float64Array) => Float64Array;

/** Forming H takes one product for each weight, and a draw without it takes at least about this many. */
const PRODUCTS_PER_DRAW = 20;
const MAX_DENSE = 1000;
/** The error of a draw as a share of its length, both in units of the posterior's spread. */
const TOLERANCE = 0.01;
const MAX_LANCZOS_STEPS = 1000;

export function laplaceDraws<Token>(
  training: Training<Token>,
  mode: Float64Array,
  draws: number,
  random: Random,
): Float64Array[] {
  if (draws === 0) return [];
  const times = precisionTimes(training, mode);
  const isSmall = mode.length <= Math.min(MAX_DENSE, PRODUCTS_PER_DRAW * draws);
  const colour =
    (isSmall && denseRoot(times, mode.length)) || ((noise: Float64Array) => inverseRootTimes(times, noise));
  return arrayOf(draws, () => {
    const offset = colour(mode.map(() => random.normal()));
    return mode.map((value, j) => value + offset[j]);
  });
}

/** H v by a difference of expected features, which costs one gradient: far less than the exact pass over moments. */
export function precisionTimes<Token>(
  { design, sequences, priorSd, largestValue }: Training<Token>,
  mode: Float64Array,
): Product {
  const step = 1e-6 / largestValue;
  const expected = (weights: Float64Array): Float64Array => {
    const totals = new Float64Array(mode.length);
    design.addExpected(sequences, weights, totals);
    return totals;
  };
  const atMode = expected(mode);
  return (unit) =>
    expected(mode.map((value, j) => value + step * unit[j])).map(
      (total, j) => (total - atMode[j]) / step + unit[j] / priorSd ** 2,
    );
}

function denseRoot(times: Product, size: number): ((noise: Float64Array) => number[]) | undefined {
  const lower = cholesky(arrayOf(size, (j) => Array.from(times(new Float64Array(size).fill(1, j, j + 1)))));
  return lower && ((noise) => solveLowerTransposed(lower, noise));
}

/** H^(-1/2) z by the Lanczos process, which stops when conjugate gradients would have solved H x = z. */
export function inverseRootTimes(times: Product, z: Float64Array): Float64Array {
  const length = Math.sqrt(dot(z, z));
  const [basis, diagonal, beside] = [[] as Float32Array[], [] as number[], [] as number[]];
  let [previous, current] = [z, z.map((value) => value / length)] as Float64Array[];
  for (let residual = 1, pivot = 1, coupling = 0; residual > TOLERANCE; ) {
    basis.push(Float32Array.from(current));
    const next = times(current);
    const own = dot(next, current);
    for (let j = 0; j < next.length; j++) next[j] -= own * current[j] + coupling * previous[j];
    pivot = own - coupling ** 2 / pivot;
    if (!(pivot > 0) || basis.length > MAX_LANCZOS_STEPS)
      throw new Error(
        "The posterior is too ill-conditioned for Laplace draws. Rescale the features, or lower priorSd.",
      );
    coupling = Math.sqrt(dot(next, next));
    residual *= coupling / pivot;
    diagonal.push(own);
    beside.push(coupling);
    for (let j = 0; j < next.length; j++) next[j] /= coupling;
    [previous, current] = [current, next];
  }

  const steps = basis.length;
  const tridiagonal = matrixOf(steps, steps, (i, j) =>
    i === j ? diagonal[i] : Math.abs(i - j) === 1 ? beside[Math.min(i, j)] : 0,
  );
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(tridiagonal), {
    assumeSymmetric: true,
  });
  const scaled = eigenvectorMatrix.getRow(0).map((value, k) => (length * value) / Math.sqrt(realEigenvalues[k]));
  const result = new Float64Array(z.length);
  for (const [step, vector] of basis.entries()) {
    const coefficient = dot(eigenvectorMatrix.getRow(step), scaled);
    for (let j = 0; j < result.length; j++) result[j] += coefficient * vector[j];
  }
  return result;
}
