/**
 * Updates of a value whose conditional distribution is normal, gamma or Dirichlet. With an `overrelaxation` of a > 0
 * the new value has correlation -a with the old (Adler 1981); otherwise it is an independent draw.
 */
import { normaliseLogs } from "../../src/numerics/log-space.js";
import type { UpdateContext } from "./conditional.js";

/** Below this a gamma distribution is too far from a cubed normal for a reflected proposal to be accepted. */
const LEAST_REFLECTED_SHAPE = 2;

/** Keeps the standard normal distribution, and is reversible. */
function reflect(score: number, { random, overrelaxation = 0 }: UpdateContext): number {
  return -overrelaxation * score + Math.sqrt(1 - overrelaxation * overrelaxation) * random.normal();
}

export function redrawNormal(current: number, mean: number, sd: number, context: UpdateContext): number {
  const score = (current - mean) / sd;
  return mean + sd * (Number.isFinite(score) ? reflect(score, context) : context.random.normal());
}

/**
 * Updates the logarithm of a Gamma(shape, 1) value. Its cube root is nearly normal (Marsaglia and Tsang 2000), so that
 * is reflected, and a Metropolis step makes up the difference.
 */
export function redrawLogGamma(logCurrent: number, shape: number, context: UpdateContext): number {
  const { random, overrelaxation } = context;
  if (!overrelaxation || shape < LEAST_REFLECTED_SHAPE || !Number.isFinite(logCurrent)) return random.logGamma(shape);
  const centre = shape - 1 / 3;
  const logCentre = Math.log(centre);
  const steepness = 3 * Math.sqrt(centre);
  const logCube = logCurrent - logCentre;
  const root = Math.exp(logCube / 3);
  const score = (root - 1) * steepness;
  const newScore = reflect(score, context);
  const newRoot = 1 + newScore / steepness;
  if (newRoot <= 0) return logCurrent;
  const newLogCube = 3 * Math.log(newRoot);
  const logRatio =
    centre * (newLogCube - logCube - (newRoot * newRoot * newRoot - root * root * root)) +
    0.5 * (newScore * newScore - score * score);
  return logRatio >= 0 || random.uniform() < Math.exp(logRatio) ? logCentre + newLogCube : logCurrent;
}

/** Probabilities times an independent gamma total are independent gammas, which are updated one by one. */
export function redrawLogDirichlet(
  logCurrent: readonly number[],
  concentration: readonly number[],
  context: UpdateContext,
): number[] {
  const total = concentration.reduce((sum, alpha) => sum + alpha, 0);
  const logTotal = context.overrelaxation ? context.random.logGamma(total) : 0;
  return normaliseLogs(
    concentration.map((alpha, k) =>
      alpha === 0 ? -Infinity : redrawLogGamma(logCurrent[k] + logTotal, alpha, context),
    ),
  );
}
