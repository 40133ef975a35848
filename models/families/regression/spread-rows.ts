/** The rows of a regression whose log sd is linear. That line is an intercept, then a factor for each covariate. */
import { LOG_SQRT_TWO_PI } from "../../../src/numerics/log-space.js";
import type { Emissions } from "../../../src/trellis/emissions.js";
import type { ParameterValues } from "../../parameters/field.js";
import type { Observed } from "../family.js";
import { rowOf } from "./coefficients.js";
import type { RegressionParameters } from "./priors.js";

type Line = readonly number[];

/** With no sufficient statistics, the weight of step t in state k is kept, at t × K + k. */
export interface WeightedRows {
  readonly rows: SpreadRows;
  readonly weights: Float64Array;
}

function lineAt(line: Line, columns: readonly Float64Array[], t: number): number {
  let value = line[0];
  for (let j = 0; j < columns.length; j++) value += line[j + 1] * columns[j][t];
  return value;
}

export class SpreadRows {
  private readonly y: Float64Array;
  private readonly regressors: readonly Float64Array[];

  /** `plain` is the same regression at unit variance, and `design` is from `readDesign`. */
  constructor(
    readonly plain: Observed<ParameterValues>,
    design: readonly Float64Array[],
    private readonly covariates: readonly Float64Array[],
    private readonly states: number,
  ) {
    this.y = design[design.length - 1];
    this.regressors = design.slice(0, -1);
  }

  emissions(parameters: ParameterValues, logSdOf: (state: number) => Line): Emissions {
    const { y, regressors, covariates, states } = this;
    const lines = Array.from({ length: states }, (_, k) => [rowOf(parameters as RegressionParameters, k), logSdOf(k)]);
    const fill = (from: number, to: number, out: Float64Array): void => {
      for (const [k, [mean, spread]] of lines.entries())
        for (let t = from, cell = k; t < to; t++, cell += states) {
          const logSd = lineAt(spread, covariates, t);
          const z = (y[t] - lineAt(mean, regressors, t)) * Math.exp(-logSd);
          out[cell] = Number.isNaN(y[t]) ? 0 : -LOG_SQRT_TWO_PI - logSd - 0.5 * z * z;
        }
    };
    return { kind: "general", states, fill };
  }

  timesPrecision(weights: Float64Array, logSdOf: (state: number) => Line): Float64Array {
    const { covariates, states } = this;
    const scaled = new Float64Array(weights.length);
    for (let k = 0; k < states; k++)
      for (let t = 0, cell = k, line = logSdOf(k); cell < weights.length; t++, cell += states)
        if (weights[cell] !== 0) scaled[cell] = weights[cell] * Math.exp(-2 * lineAt(line, covariates, t));
    return scaled;
  }

  residuals(parameters: ParameterValues, all: Float64Array, state: number): Residuals {
    const { y, regressors, covariates, states } = this;
    const mean = rowOf(parameters as RegressionParameters, state);
    const [steps, weights, squares]: number[][] = [[], [], []];
    for (let t = 0; t < y.length; t++) {
      if (all[t * states + state] === 0 || Number.isNaN(y[t])) continue;
      steps.push(t);
      weights.push(all[t * states + state]);
      squares.push((y[t] - lineAt(mean, regressors, t)) ** 2);
    }
    return new Residuals(steps, weights, squares, covariates);
  }
}

/** The squared residuals of one state, which are all that its spread depends on. */
export class Residuals {
  readonly count: number;

  constructor(
    private readonly steps: readonly number[],
    private readonly weights: readonly number[],
    private readonly squares: readonly number[],
    private readonly covariates: readonly Float64Array[],
  ) {
    this.count = weights.reduce((total, weight) => total + weight, 0);
  }

  /** Less a constant. */
  logLikelihood(line: Line): number {
    const { steps, weights, squares, covariates } = this;
    let total = 0;
    for (let i = 0; i < steps.length; i++) {
      const logSd = lineAt(line, covariates, steps[i]);
      total -= weights[i] * (logSd + 0.5 * squares[i] * Math.exp(-2 * logSd));
    }
    return total;
  }

  /** Of that, in the intercept and in each factor. */
  partials(line: Line): number[] {
    const { steps, weights, squares, covariates } = this;
    const partials = [0, ...covariates.map(() => 0)];
    for (let i = 0; i < steps.length; i++) {
      const slope = weights[i] * (squares[i] * Math.exp(-2 * lineAt(line, covariates, steps[i])) - 1);
      partials[0] += slope;
      for (let j = 0; j < covariates.length; j++) partials[j + 1] += slope * covariates[j][steps[i]];
    }
    return partials;
  }

  /** Over the rows that mostly belong to the state. */
  leastLogSd(line: Line): number {
    const { steps, weights, covariates } = this;
    return steps.reduce(
      (least, t, i) => (weights[i] > 0.5 ? Math.min(least, lineAt(line, covariates, t)) : least),
      Infinity,
    );
  }
}
