/** A mixture of normals fitted to points: a density that is known with its constant and resembles a posterior. */
import { spread } from "../../diagnostics/relabel/permutations.js";
import { argMax, arrayOf, sum } from "../../src/numerics/arrays.js";
import { LOG_SQRT_TWO_PI, logSumExp, normaliseLogs } from "../../src/numerics/log-space.js";
import {
  addToCholesky,
  cholesky,
  diagonalMatrix,
  dot,
  logDeterminantFromCholesky,
  type Matrix,
  matrixOf,
  solveLower,
} from "../../src/numerics/matrix.js";
import type { Random } from "../../src/random.js";

type Position = readonly number[];

export interface Proposal {
  logDensity(position: Position): number;
  draw(random: Random): number[];
}

export class Normal implements Proposal {
  private readonly logHeight: number;
  private readonly z: Float64Array;

  /** `factor` is the lower triangular L for which L Lᵀ is the covariance. */
  constructor(
    readonly centre: Position,
    readonly factor: Matrix,
  ) {
    this.z = new Float64Array(centre.length);
    this.logHeight = -0.5 * logDeterminantFromCholesky(factor) - centre.length * LOG_SQRT_TWO_PI;
  }

  whiten(position: Position): number[] {
    return solveLower(
      this.factor,
      position.map((x, index) => x - this.centre[index]),
    );
  }

  colour(z: Position): number[] {
    const position = this.centre.slice();
    for (let i = 0; i < position.length; i++) for (let j = 0; j <= i; j++) position[i] += this.factor[i][j] * z[j];
    return position;
  }

  logDensity(position: Position): number {
    // `whiten`, without its two new arrays: this is the hot loop of every estimator.
    const { centre, factor, z } = this;
    let squares = 0;
    for (let i = 0; i < z.length; i++) {
      const row = factor[i];
      let rest = position[i] - centre[i];
      for (let j = 0; j < i; j++) rest -= row[j] * z[j];
      z[i] = rest / row[i];
      squares += z[i] * z[i];
    }
    return this.logHeight - 0.5 * squares;
  }

  draw(random: Random): number[] {
    return this.colour(arrayOf(this.centre.length, () => random.normal()));
  }
}

export class NormalMixture implements Proposal {
  private readonly logWeights: number[];

  constructor(
    readonly normals: readonly Normal[],
    readonly weights: readonly number[],
  ) {
    this.logWeights = normaliseLogs(weights.map(Math.log));
  }

  logTerms(position: Position): number[] {
    return this.normals.map((normal, index) => this.logWeights[index] + normal.logDensity(position));
  }

  logDensity(position: Position): number {
    return logSumExp(this.logTerms(position));
  }

  draw(random: Random): number[] {
    return this.normals[random.index(this.weights)].draw(random);
  }
}

const MOST_POINTS = 4000;
const EM_STEPS = 8;
/** A component needs this many points for each dimension. */
const POINTS_PER_DIMENSION = 10;

/** The least sd of a coordinate given the others, as a share of its own, that the shrinking below leaves as it is. */
const NARROWEST = 1e-5;

/** Correlations are shrunk by about their noise, which is least where they are near 1, so a narrow ridge survives. */
export function fitNormal(points: readonly Position[], weights: readonly number[] = points.map(() => 1)): Normal {
  const { length: dimension } = points[0];
  const total = sum(weights);
  const centre = points[0].map(
    (origin, i) =>
      origin +
      dot(
        weights,
        points.map((point) => point[i] - origin),
      ) /
        total,
  );
  const covariance = matrixOf(dimension, dimension, () => 0);
  points.forEach((point, index) => {
    if (weights[index] < 1e-6) return;
    for (let i = 0; i < dimension; i++) {
      const scaled = (weights[index] / total) * (point[i] - centre[i]);
      for (let j = 0; j <= i; j++) covariance[i][j] += scaled * (point[j] - centre[j]);
    }
  });
  const sds = covariance.map((row, i) => Math.sqrt(row[i]) || 1e-8 * (Math.abs(centre[i]) || 1));
  const trust = total > POINTS_PER_DIMENSION * dimension ? 1 - 1e-12 : total / (total + 3 * dimension);
  const shrunk = covariance.map((row, i) => row.map((value, j) => (i === j ? sds[i] ** 2 : trust * value)));
  const factor = cholesky(shrunk) ?? diagonalMatrix(sds);
  if (factor.every((row, i) => row[i] > NARROWEST * sds[i])) return new Normal(centre, factor);
  // A covariance cannot hold so narrow a ridge, but its factor can if it is built from the points themselves.
  const rotated = diagonalMatrix(sds.map((sd) => 1e-15 * sd));
  for (const [index, point] of points.entries())
    addToCholesky(
      rotated,
      point.map((x, i) => Math.sqrt(weights[index] / total) * (x - centre[i])),
    );
  return new Normal(centre, rotated);
}

/** Splits components for as long as that helps to predict points that were held out, up to `most` of them. */
export function fitNormalMixture(all: readonly Position[], most = 8): NormalMixture {
  const points = spread(all.length, MOST_POINTS).map((index) => all[index]);
  // Held out in runs, since a draw's neighbours in the chain would give it away.
  const isHeldOut = (index: number): boolean => Math.floor((16 * index) / points.length) % 4 === 3;
  const [kept, heldOut] = [points.filter((_, i) => !isHeldOut(i)), points.filter((_, i) => isHeldOut(i))];
  const candidates = [new NormalMixture([fitNormal(kept)], [kept.length])];
  const score = (mixture: NormalMixture): number => sum(heldOut.map((point) => mixture.logDensity(point)));
  const scores = candidates.map(score);
  for (let size = 2; size <= most && kept.length > size * POINTS_PER_DIMENSION * points[0].length; size *= 2) {
    let mixture = refit(kept, splitShares(kept, candidates[candidates.length - 1]));
    for (let step = 0; step < EM_STEPS; step++) mixture = refit(kept, sharesOf(kept, mixture));
    candidates.push(mixture);
    if (argMax([...scores, score(mixture)]) < scores.length) break;
    scores.push(score(mixture));
  }
  return refit(points, sharesOf(points, candidates[argMax(scores)]));
}

/** result[c][i] is the share of component c in point i. */
function sharesOf(points: readonly Position[], mixture: NormalMixture): number[][] {
  const rows = points.map((point) => normaliseLogs(mixture.logTerms(point)));
  return mixture.normals.map((_, component) => rows.map((row) => Math.exp(row[component]) || 0));
}

/** Cuts each component in two, across the coordinate in which its points look least normal. */
function splitShares(points: readonly Position[], mixture: NormalMixture): number[][] {
  return sharesOf(points, mixture).flatMap((shares, component) => {
    const whitened = points.map((point) => mixture.normals[component].whiten(point));
    const moment = (axis: number, power: number): number =>
      dot(
        shares,
        whitened.map((z) => z[axis] ** power),
      ) / sum(shares);
    const axis = argMax(whitened[0].map((_, i) => moment(i, 3) ** 2 + (moment(i, 4) - 3) ** 2 / 4));
    return [-1, 1].map((side) => shares.map((share, index) => (side * whitened[index][axis] >= 0 ? share : 0)));
  });
}

function refit(points: readonly Position[], shares: number[][]): NormalMixture {
  const least = Math.min(points[0].length + 2, Math.max(...shares.map(sum)));
  const usable = shares.filter((row) => sum(row) >= least);
  return new NormalMixture(
    usable.map((row) => fitNormal(points, row)),
    usable.map(sum),
  );
}
