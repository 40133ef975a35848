/** All the coefficients of all the states as one vector, and its likelihood, which is normal given the variances. */
import { arrayOf } from "../../../src/numerics/arrays.js";
import { dot, type Matrix, multiply } from "../../../src/numerics/matrix.js";
import type { ValuePrior } from "../../parameters/value-prior.js";
import type { VectorMoments } from "../multivariate-normal/observed.js";
import type { Moments } from "../normal/moments.js";
import { type RegressionParameters, type RegressionPriors, slopesAt } from "./priors.js";

/** The intercept of a state, then its slopes in the order of the design. */
export function rowOf(parameters: RegressionParameters, state: number): number[] {
  return [parameters.intercept[state], ...slopesAt(parameters, state)];
}

/** The moments of a state's residuals, from those of its design. */
export function residualMoments({ count, mean, scatter }: VectorMoments, [intercept, ...slopes]: number[]): Moments {
  const contrast = [...slopes.map((slope) => -slope), 1];
  return {
    count,
    mean: count > 0 ? dot(contrast, mean) - intercept : 0,
    scatter: Math.max(dot(contrast, multiply(scatter, contrast)), 0),
  };
}

/**
 * The log-likelihood of a change c to the vector is gradient · c − (c · scatter · c + Σ (level · c)²) / 2. The two parts
 * are kept apart, since in their sum regressors that lie far from 0 would swamp their own spread.
 */
export interface Quadratic {
  readonly gradient: number[];
  readonly scatter: Matrix;
  /** One for each state that has observations: the means of its design, times the root of their precision. */
  readonly levels: number[][];
}

/** The second derivative in one entry, with its sign changed. */
export function precisionAt({ scatter, levels }: Quadratic, place: number): number {
  return levels.reduce((total, level) => total + level[place] ** 2, scatter[place][place]);
}

export class CoefficientVector {
  /** The prior of each entry, and the field that it belongs to. */
  readonly entries: { readonly prior: ValuePrior; readonly field: string }[] = [];
  /** For each state, where the items of `rowOf` lie in the vector. States that share a slope share its place. */
  private readonly places: number[][];

  constructor(private readonly priors: RegressionPriors) {
    const add = (field: string, prior: ValuePrior): number => this.entries.push({ prior, field }) - 1;
    this.places = priors.intercept.map((prior) => [add("intercept", prior)]);
    for (const { name, priors: own, isShared } of priors.slopes) {
      const shared = isShared ? own.map((prior) => add(name, prior)) : undefined;
      for (const row of this.places) row.push(...(shared ?? own.map((prior) => add(name, prior))));
    }
  }

  read(parameters: RegressionParameters): number[] {
    const vector = this.entries.map(() => 0);
    for (const [k, places] of this.places.entries())
      for (const [j, value] of rowOf(parameters, k).entries()) vector[places[j]] = value;
    return vector;
  }

  write(vector: readonly number[]): Partial<RegressionParameters> {
    const rows = this.places.map((places) => places.map((place) => vector[place]));
    const parameters: Partial<RegressionParameters> = { intercept: rows.map((row) => row[0]) };
    let first = 1;
    for (const { name, priors, isShared } of this.priors.slopes) {
      const own = rows.map((row) => row.slice(first, first + priors.length));
      parameters[name] = isShared ? own[0] : own;
      first += priors.length;
    }
    return parameters;
  }

  /** Adds an anchored prior of the intercepts, which has the form of one more observation in each state. */
  withAnchor(quadratic: Quadratic, vector: readonly number[]): Quadratic {
    const { anchor } = this.priors;
    if (!anchor) return quadratic;
    const point = [1, ...anchor.at];
    for (const places of this.places) {
      const level = vector.map(() => 0);
      const gap =
        (anchor.centre -
          dot(
            point,
            places.map((place) => vector[place]),
          )) /
        anchor.spread;
      for (const [i, place] of places.entries()) {
        level[place] = point[i] / anchor.spread;
        quadratic.gradient[place] += level[place] * gap;
      }
      quadratic.levels.push(level);
    }
    return quadratic;
  }

  /** About the current values, so that a large offset in y cancels before anything is squared. */
  likelihood(vector: readonly number[], moments: readonly VectorMoments[], sds: readonly number[]): Quadratic {
    const zeros = (): number[] => vector.map(() => 0);
    const [gradient, pooled, levels] = [zeros(), arrayOf(vector.length, zeros), [] as number[][]];
    this.places.forEach((places, k) => {
      const { count, mean, scatter } = moments[k];
      if (count === 0) return;
      const row = places.map((place) => vector[place]);
      const residual = residualMoments(moments[k], row).mean;
      const withResiduals = multiply(scatter, [...row.slice(1).map((slope) => -slope), 1]);
      const centre = [1, ...mean];
      const weight = sds[k] ** -2;
      const level = zeros();
      levels.push(level);
      places.forEach((place, i) => {
        gradient[place] += weight * (count * centre[i] * residual + (i > 0 ? withResiduals[i - 1] : 0));
        level[place] = Math.sqrt(weight * count) * centre[i];
        for (let j = 1; i > 0 && j < places.length; j++) pooled[place][places[j]] += weight * scatter[i - 1][j - 1];
      });
    });
    return { gradient, scatter: pooled, levels };
  }
}
