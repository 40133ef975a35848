/** Vectors of observations, any of whose coordinates may be missing: their densities and sufficient statistics. */
import { DomainError, isList } from "../../../src/errors.js";
import { arrayOf, range } from "../../../src/numerics/arrays.js";
import { LOG_SQRT_TWO_PI } from "../../../src/numerics/log-space.js";
import { cholesky, type Matrix, matrixOf } from "../../../src/numerics/matrix.js";
import type { Random } from "../../../src/random.js";
import type { Observations, Observed } from "../family.js";
import { isAbsent, unfitObservation } from "../observations.js";

export type MultivariateNormalParameters = {
  mean: number[][];
  /** One matrix if it is shared, and otherwise one for each state. */
  covariance: Matrix[] | Matrix;
};

export interface VectorMoments {
  count: number;
  readonly mean: number[];
  /** The sum of the outer products of the deviations from `mean`. */
  readonly scatter: Matrix;
}

export function covarianceOf({ covariance }: MultivariateNormalParameters, state: number): Matrix {
  return typeof covariance[0][0] === "number" ? (covariance as Matrix) : (covariance as Matrix[])[state];
}

/** One series for each coordinate, with NaN for the missing. */
export function readColumns(y: Observations, dimension: number, positions?: Int32Array): Float64Array[] {
  const length = (positions ?? y).length;
  const columns = arrayOf(dimension, () => new Float64Array(length).fill(Number.NaN));
  for (let step = 0; step < length; step++) {
    const position = positions ? positions[step] : step;
    const row = y[position];
    if (isAbsent(row)) continue;
    if (
      !isList(row) ||
      row.length !== dimension ||
      !Array.from(row as ArrayLike<unknown>).every((value) => Number.isFinite(value) || isAbsent(value))
    )
      throw unfitObservation("multivariateNormal", `arrays of ${dimension} finite numbers`, y, position);
    for (let d = 0; d < dimension; d++) columns[d][step] = (row[d] as number | null) ?? Number.NaN;
  }
  return columns;
}

/** The coordinates, with the `seen` ones first. */
interface Pattern {
  readonly order: readonly number[];
  readonly seen: number;
}

/** A state's distribution in a pattern's order. The leading block of `lower` is then that of the seen coordinates. */
interface Factored extends Pattern {
  readonly mean: readonly number[];
  readonly lower: Matrix;
  readonly logHeight: number;
}

function factor(pattern: Pattern, mean: readonly number[], covariance: Matrix): Factored {
  const { order, seen } = pattern;
  const lower = cholesky(order.map((row) => order.map((column) => covariance[row][column])));
  if (!lower)
    throw new DomainError(
      "A state's covariance matrix is singular. Some coordinates may be exact combinations of others.",
    );
  const logHeight = range(seen).reduce((total, d) => total - Math.log(lower[d][d]) - LOG_SQRT_TWO_PI, 0);
  return { order, seen, mean: order.map((d) => mean[d]), lower, logHeight };
}

function findPatterns(columns: readonly Float64Array[]): { patterns: Pattern[]; patternAt: Int32Array } {
  const all = range(columns.length);
  const [patterns, indexOf] = [[] as Pattern[], new Map<string, number>()];
  const patternAt = new Int32Array(columns[0].length).map((_, t) => {
    const missing = all.filter((d) => Number.isNaN(columns[d][t]));
    const key = missing.join();
    if (!indexOf.has(key)) {
      indexOf.set(key, patterns.length);
      patterns.push({
        order: [...all.filter((d) => !missing.includes(d)), ...missing],
        seen: all.length - missing.length,
      });
    }
    return indexOf.get(key) as number;
  });
  return { patterns, patternAt };
}

/** West's (1979) weighted update, which needs no guess at the mean. `x` is overwritten. */
export function accumulate(moments: VectorMoments, x: Float64Array, weight: number): void {
  const { mean, scatter } = moments;
  const share = weight / (moments.count + weight);
  const gain = moments.count * share;
  moments.count += weight;
  for (let i = 0; i < x.length; i++) {
    x[i] -= mean[i];
    mean[i] += share * x[i];
    for (let j = 0; j <= i; j++) scatter[i][j] += gain * x[i] * x[j];
  }
}

export function observeVectors(
  columns: Float64Array[],
  states: number,
): Observed<MultivariateNormalParameters, VectorMoments[]> {
  const [dimension, length] = [columns.length, columns[0].length];
  const { patterns, patternAt } = findPatterns(columns);
  const [z, x] = [new Float64Array(dimension), new Float64Array(dimension)];
  const factorAll = (parameters: MultivariateNormalParameters): Factored[][] =>
    patterns.map((pattern) => parameters.mean.map((mean, k) => factor(pattern, mean, covarianceOf(parameters, k))));

  /** Leaves the standardised seen coordinates of step t in z, and returns their sum of squares. */
  function standardise({ order, seen, mean, lower }: Factored, t: number): number {
    let squares = 0;
    for (let i = 0; i < seen; i++) {
      const row = lower[i];
      let rest = columns[order[i]][t] - mean[i];
      for (let j = 0; j < i; j++) rest -= row[j] * z[j];
      z[i] = rest / row[i];
      squares += z[i] * z[i];
    }
    return squares;
  }

  /** Adds step t, its missing coordinates drawn given the seen ones or, with no `random`, averaged over. */
  function add(moments: VectorMoments, factored: Factored, t: number, weight: number, random?: Random): void {
    const { order, seen, mean, lower } = factored;
    if (seen === 0 || weight === 0) return;
    if (seen < dimension) standardise(factored, t);
    for (let i = 0; i < seen; i++) x[order[i]] = columns[order[i]][t];
    for (let i = seen; i < dimension; i++) {
      z[i] = random?.normal() ?? 0;
      x[order[i]] = mean[i];
      for (let j = 0; j <= i; j++) x[order[i]] += lower[i][j] * z[j];
      // The conditional covariance. Missing coordinates keep their order, so this stays in the lower triangle.
      for (let j = seen; j <= i && !random; j++)
        for (let m = seen; m <= j; m++) moments.scatter[order[i]][order[j]] += weight * lower[i][m] * lower[j][m];
    }
    accumulate(moments, x, weight);
  }

  function gather(visit: (moments: VectorMoments[], t: number) => void): VectorMoments[] {
    const zeros = (): Matrix => matrixOf(dimension, dimension, () => 0);
    const moments = arrayOf(states, () => ({ count: 0, mean: arrayOf(dimension, () => 0), scatter: zeros() }));
    for (let t = 0; t < length; t++) visit(moments, t);
    return moments.map(({ count, mean, scatter }) => ({
      count,
      mean,
      scatter: matrixOf(dimension, dimension, (i, j) => scatter[Math.max(i, j)][Math.min(i, j)]),
    }));
  }

  return {
    isMissing: (step) => patterns[patternAt[step]].seen === 0,
    emissions(parameters) {
      const factored = factorAll(parameters);
      const fill = (from: number, to: number, out: Float64Array): void => {
        for (let t = from, cell = 0; t < to; t++)
          for (const state of factored[patternAt[t]]) out[cell++] = state.logHeight - 0.5 * standardise(state, t);
      };
      return { kind: "general", states, fill };
    },
    tally(parameters, path, random) {
      const factored = factorAll(parameters);
      return gather((moments, t) => add(moments[path[t]], factored[patternAt[t]][path[t]], t, 1, random));
    },
    weightedTally(parameters, weights) {
      const factored = factorAll(parameters);
      return gather((moments, t) => {
        for (let k = 0; k < states; k++) add(moments[k], factored[patternAt[t]][k], t, weights[t * states + k]);
      });
    },
    // With a coordinate missing, the weighted statistics are only expectations.
    hasExactWeights: patterns.every(({ seen }) => seen === 0 || seen === dimension),
    features: () => columns,
  };
}
