/** Pareto smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry 2024). */
import { extent, mean } from "../../diagnostics/chains.js";
import { arrayOf, range } from "../../src/numerics/arrays.js";
import { normaliseLogs } from "../../src/numerics/log-space.js";
import { dot } from "../../src/numerics/matrix.js";

export interface Smoothed {
  /** They do not sum to 1. */
  readonly logWeights: Float64Array;
  /** The shape of the weights' tail: the mean has a finite variance below 0.5. Infinity if it cannot be fitted. */
  readonly paretoK: number;
}

const SHORTEST_TAIL = 5;

/** Replaces the largest ratios by quantiles of a generalised Pareto law that is fitted to them. */
export function paretoSmooth(logRatios: Float64Array, relativeEfficiency: number): Smoothed {
  const { length } = logRatios;
  const [least, largest] = extent(logRatios);
  const logWeights = logRatios.map((ratio) => ratio - largest);
  // Weights that are equal but for rounding have no tail to fear.
  if (largest - least < 1e-9) return { logWeights, paretoK: 0 };
  const size = Math.ceil(Math.min(0.2 * length, 3 * Math.sqrt(length / relativeEfficiency)));
  if (size < SHORTEST_TAIL) return { logWeights, paretoK: Infinity };

  const logCutoff = logWeights.toSorted()[length - size - 1];
  const tail = range(length)
    .filter((draw) => logWeights[draw] >= logCutoff)
    .sort((a, b) => logWeights[a] - logWeights[b])
    .slice(-size);
  const cutoff = Math.exp(logCutoff);
  const { shape, scale } = fitPareto(tail.map((draw) => Math.exp(logWeights[draw]) - cutoff));
  if (!Number.isFinite(shape) || logWeights[tail[0]] === 0) return { logWeights, paretoK: Infinity };
  tail.forEach((draw, rank) => {
    const quantile = (scale * Math.expm1(-shape * Math.log1p(-(rank + 0.5) / size))) / shape;
    logWeights[draw] = Math.min(0, Math.log(cutoff + quantile));
  });
  return { logWeights, paretoK: shape };
}

/** Zhang and Stephens' (2009) posterior mean over a grid, with the shape drawn towards 0.5 as if by ten more values. */
function fitPareto(ascending: readonly number[]): { shape: number; scale: number } {
  const { length } = ascending;
  const quartile = ascending[Math.floor(length / 4 + 0.5) - 1];
  const points = 30 + Math.floor(Math.sqrt(length));
  const grid = arrayOf(points, (j) => 1 / ascending[length - 1] + (1 - Math.sqrt(points / (j + 0.5))) / (3 * quartile));
  const shapeAt = (theta: number): number => mean(ascending.map((x) => Math.log1p(-theta * x)));
  const profile = grid.map((theta) => {
    const shape = shapeAt(theta);
    return length * (Math.log(-theta / shape) - shape - 1);
  });
  const theta = dot(grid, normaliseLogs(profile).map(Math.exp));
  const shape = shapeAt(theta);
  return { shape: (length * shape + 5) / (length + 10), scale: -shape / theta };
}
