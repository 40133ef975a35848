/**
 * Laplace's approximation (Tierney and Kadane 1986) on the unconstrained scale, times the number of labellings. It has
 * no Monte Carlo error, but it is wrong by however far the posterior is from normal. A bridge from its normal to the
 * draws measures that, and is reported as its error.
 */
import { InputError } from "../src/errors.js";
import { argMax } from "../src/numerics/arrays.js";
import { type Derivatives, differences } from "../src/numerics/differences.js";
import type { Differentiable } from "../src/numerics/lbfgs.js";
import { cholesky, dot, inverseFromCholesky, type Matrix, multiply, transpose } from "../src/numerics/matrix.js";
import type { Estimator } from "./estimator.js";
import { mengWong } from "./support/meng-wong.js";
import { fitNormal, Normal } from "./support/normal-mixture.js";
import { logRatios } from "./support/ratios.js";
import { logDensity } from "./support/space.js";
import { warnIf } from "./support/warn-if.js";

type Position = readonly number[];
type Surface = (z: Position) => number;

/** In posterior standard deviations, since the search runs in coordinates that the draws have whitened. */
const STEP = 2e-3;
const MOST_STEPS = 100;
const TOLERABLE_ERROR = 0.25;

export const laplace: Estimator = {
  budget: [],
  estimate(problem) {
    const posterior = problem.posterior();
    const { space } = posterior;
    if (space.hasIntegers)
      throw new InputError('Laplace\'s method needs real parameters, but some are whole numbers. Use "bridge".');
    const points = posterior.chains.flat();
    const frame = fitNormal(points.map(({ position }) => position));
    const height: Surface = (z) => posterior.logHeight(space.at(frame.colour(z)));
    const best = points[argMax(points.map((point) => logDensity(point)))];
    // The model's gradient knows nothing of other labellings.
    const gradient = space.model.labels ? undefined : space.model.gradient?.(best.state);
    const derivatives = (z: Position): Derivatives =>
      gradient ? fromGradient(gradient, frame, z) : differences(height, z, STEP);
    const { mode, root } = climb(height, derivatives, frame.whiten(best.position));
    const columns = transpose(root);
    const normal = new Normal(
      posterior.fold.turn(space.at(frame.colour(mode))).position,
      frame.factor.map((row) => multiply(columns, row)),
    );
    const logEvidence = height(mode) - normal.logDensity(normal.centre);

    const { atProposals, atDraws } = logRatios(posterior, problem.random, undefined, normal);
    const check = mengWong(atProposals, atDraws);
    const standardError = Math.hypot(check.logRatio - logEvidence, check.standardError);
    return {
      logEvidence,
      standardError,
      warnings: warnIf(
        !(standardError < TOLERABLE_ERROR),
        `The posterior is far from normal: bridge sampling gives ${check.logRatio.toFixed(2)}. Use "bridge".`,
      ),
    };
  },
};

/** Newton's method, damped where the surface is not concave. `root` is the Cholesky factor of -H⁻¹. */
function climb(
  height: Surface,
  derivatives: (z: Position) => Derivatives,
  start: Position,
): { mode: Position; root: Matrix } {
  let z = start;
  for (let iteration = 0; iteration < MOST_STEPS; iteration++) {
    const { slope, curvature } = derivatives(z);
    let lower = cholesky(curvature);
    const isConcave = lower !== undefined;
    for (let damping = 0.1; !lower && damping < 1e12; damping *= 4)
      lower = cholesky(curvature.map((row, i) => row.with(i, row[i] + damping)));
    if (!lower) break;
    const inverse = inverseFromCholesky(lower);
    const step = multiply(inverse, slope);
    const root = isConcave && dot(step, slope) < 1e-8 && cholesky(inverse);
    if (root) return { mode: z, root };
    const [from, level] = [z, height(z)];
    for (let length = 1; length > 1e-9; length /= 2) {
      z = from.map((x, index) => x + length * step[index]);
      if (height(z) >= level) break;
    }
  }
  throw new InputError('Laplace\'s method found no smooth peak: the posterior is flat or has an edge. Use "bridge".');
}

/** Central differences of the gradient: 2d evaluations, where those of the height take d². */
function fromGradient(gradient: Differentiable, frame: Normal, z: Position): Derivatives {
  const [columns, out] = [transpose(frame.factor), new Float64Array(z.length)];
  const slopeAt = (at: Position): number[] =>
    Number.isFinite(gradient(Float64Array.from(frame.colour(at)), out))
      ? multiply(columns, out)
      : z.map(() => Number.NaN);
  const curvature = z.map((x, i) => {
    const [up, down] = [slopeAt(z.with(i, x + STEP)), slopeAt(z.with(i, x - STEP))];
    return up.map((value, j) => (down[j] - value) / (2 * STEP));
  });
  return { slope: slopeAt(z), curvature };
}
