/**
 * Vectors whose mean is linear in covariates. The residuals of a state are a normal vector about 0, and their moments
 * jointly with the regressors are sufficient, so no update passes over the rows again.
 */
import { arrayOf, range } from "../../../src/numerics/arrays.js";
import { dot, type Matrix, matrixOf, multiply } from "../../../src/numerics/matrix.js";
import type { Random } from "../../../src/random.js";
import type { Emissions } from "../../../src/trellis/emissions.js";
import { fillLogDensities } from "../../../src/trellis/emissions.js";
import type { Path } from "../../../src/trellis/transitions.js";
import { observeVectors, type VectorMoments } from "./observed.js";

/** The law of one state. `lines` has for each coordinate its intercept and then its coefficients. */
export interface LinearState {
  readonly lines: Matrix;
  readonly covariance: Matrix;
}

/** The moments of a state's regressors and then of its residuals about `lines`. */
export interface LineMoments extends VectorMoments {
  readonly lines: Matrix;
}

export class ResidualRows {
  /** Room for the residuals about one state's lines, which both of the readers below look at. */
  private readonly residuals: Float64Array[];
  private readonly alone: ReturnType<typeof observeVectors>;
  private readonly joint: ReturnType<typeof observeVectors>;

  /** `y` has a column for each coordinate, less any offset. */
  constructor(
    private readonly y: readonly Float64Array[],
    private readonly regressors: readonly Float64Array[],
    private readonly states: number,
  ) {
    this.residuals = y.map((column) => column.slice());
    this.alone = observeVectors(this.residuals, 1);
    const seen = regressors.map((column) => column.map((value, t) => (this.isMissing(t) ? Number.NaN : value)));
    this.joint = observeVectors([...seen, ...this.residuals], states);
  }

  get hasExactWeights(): boolean | undefined {
    return this.alone.hasExactWeights;
  }

  isMissing(step: number): boolean {
    return this.alone.isMissing(step);
  }

  emissions(laws: readonly LinearState[]): Emissions {
    const { states } = this;
    const own = laws.map(({ covariance }) => this.alone.emissions({ mean: [this.y.map(() => 0)], covariance }));
    let block = new Float64Array(0);
    const fill = (from: number, to: number, out: Float64Array): void => {
      if (block.length < to - from) block = new Float64Array(to - from);
      for (let k = 0; k < states; k++) {
        this.subtract(from, to, () => laws[k].lines);
        fillLogDensities(own[k], from, to, block);
        for (let t = 0; t < to - from; t++) out[t * states + k] = block[t];
      }
    };
    return { kind: "general", states, fill };
  }

  /** Missing coordinates are drawn given the others. */
  tally(laws: readonly LinearState[], path: Path, random: Random): LineMoments[] {
    this.subtract(0, path.length, (t) => laws[path[t]].lines);
    return this.joint.tally(this.jointLaws(laws), path, random).map((own, k) => ({ ...own, lines: laws[k].lines }));
  }

  /** Missing coordinates are averaged over. */
  weightedTally(laws: readonly LinearState[], weights: Float64Array): LineMoments[] {
    const [joint, { states }] = [this.jointLaws(laws), this];
    return laws.map(({ lines }, k) => {
      const own = new Float64Array(weights.length);
      for (let cell = k; cell < own.length; cell += states) own[cell] = weights[cell];
      this.subtract(0, weights.length / states, () => lines);
      return { ...this.joint.weightedTally(joint, own)[k], lines };
    });
  }

  private subtract(from: number, to: number, linesAt: (step: number) => Matrix): void {
    const { y, regressors, residuals } = this;
    for (let t = from; t < to; t++)
      for (let d = 0, lines = linesAt(t); d < y.length; d++) {
        let residual = y[d][t] - lines[d][0];
        for (let j = 0; j < regressors.length; j++) residual -= lines[d][j + 1] * regressors[j][t];
        residuals[d][t] = residual;
      }
  }

  /** The regressors stand as independent of the residuals, so they have no say in what is missing. */
  private jointLaws(laws: readonly LinearState[]): { mean: number[][]; covariance: Matrix[] } {
    const [width, size] = [this.regressors.length, this.regressors.length + this.y.length];
    return {
      mean: laws.map(() => arrayOf(size, () => 0)),
      covariance: laws.map(({ covariance }) =>
        matrixOf(size, size, (i, j) => (i < width || j < width ? Number(i === j) : covariance[i - width][j - width])),
      ),
    };
  }
}

/** The moments of the residuals about other lines, and the sum of each one's products with 1 and with each regressor. */
export function momentsAbout(moments: LineMoments, lines: Matrix): VectorMoments & { readonly products: Matrix } {
  const { count } = moments;
  const width = lines[0].length - 1;
  const contrasts = lines.map((line, d) => [
    ...range(width).map((j) => moments.lines[d][j + 1] - line[j + 1]),
    ...lines.map((_, e) => Number(e === d)),
  ]);
  const mean = contrasts.map((contrast, d) =>
    count > 0 ? dot(contrast, moments.mean) + moments.lines[d][0] - lines[d][0] : 0,
  );
  const withEach = contrasts.map((contrast) => multiply(moments.scatter, contrast));
  return {
    count,
    mean,
    scatter: matrixOf(lines.length, lines.length, (d, e) => dot(withEach[Math.max(d, e)], contrasts[Math.min(d, e)])),
    products: withEach.map((row, d) => [
      count * mean[d],
      ...range(width).map((j) => row[j] + count * mean[d] * moments.mean[j]),
    ]),
  };
}
