/**
 * Where states overlap, the path pins the parameters far more tightly than the data do, and Gibbs sampling crawls.
 * On long data the posterior is also nearly normal. So this proposes all the parameters afresh from a normal fit, with
 * the states summed out. That costs one more filter in each sweep, and warm-up keeps the move only if it pays.
 */
import type { Kernel, StepContext } from "../../src/kernel.js";
import { differences } from "../../src/numerics/differences.js";
import { cholesky, inverseFromCholesky, multiply } from "../../src/numerics/matrix.js";
import { largestAutocorrelation, startWatch, type Watch, watch } from "../adaptation/autocorrelation.js";
import { correctShape, displace, learnShape, type Shape, startShape } from "../adaptation/covariance.js";
import type { Warmup } from "../adaptation/windows.js";
import { Block, type Target } from "../block.js";
import { proposeFromShape } from "./independence.js";

export interface MarginalTuning {
  stage: "watching" | "trying" | "on" | "off";
  gibbs: Watch;
  shape?: Shape;
  tried: number;
  accepted: number;
}

const NAME = "marginal";
/** The part of warm-up that measures Gibbs sampling alone. */
const WINDOW = { from: 0.4, to: 0.7 };
const LEAST_DRAWS = 50;
const TRIALS = 40;
/** A lower rate means a poor fit, which leaves the tails to Gibbs sampling whatever it does for the bulk. */
const ACCEPTANCE = { least: 0.25, hopedFor: 0.9 };
/** Of a sweep with the move, in sweeps without it. */
const COST = 1.8;
/** Nearly normal, since the Gibbs updates that follow will free a chain from the tails. */
const DEGREES = 200;

const block = new Block(NAME, undefined);

/** It leaves the path as it was, so `ffbs` must come next. */
export function marginal<State>(): Kernel<State> {
  return {
    description: NAME,
    start: (model): MarginalTuning => ({
      stage: model.isTempered ? "off" : "watching",
      gibbs: startWatch(),
      tried: 0,
      accepted: 0,
    }),
    step(state, context, tuning: MarginalTuning): State {
      const { warmup } = context;
      if (warmup && tuning.stage === "watching") learn(state, context, warmup, tuning);
      const isTrial = warmup && tuning.stage === "trying";
      if (!tuning.shape || !(isTrial || tuning.stage === "on")) return state;
      const next = proposeFromShape(NAME, block.target(state, context), tuning.shape, DEGREES, context).state;
      if (isTrial) countTrial(tuning, next !== state);
      return next;
    },
  };
}

function learn<State>(state: State, context: StepContext<State>, warmup: Warmup, tuning: MarginalTuning): void {
  const { iteration, length } = warmup;
  if (iteration < WINDOW.from * length) return;
  const coordinates = block.coordinates(context.model);
  const { isCircular } = coordinates;
  const position = coordinates.read(state);
  tuning.stage = "off";
  // The fit should cost less than warm-up does.
  if (position.length * (position.length + 1) > length) return;
  tuning.shape ??= startShape(position);
  tuning.shape.window.end ??= WINDOW.to * length;
  watch(tuning.gibbs, position, isCircular);
  const isLearnt = learnShape(tuning.shape, position, warmup, { isCircular });
  if (tuning.gibbs.count >= LEAST_DRAWS && !pays(tuning.gibbs, ACCEPTANCE.hopedFor)) return;
  if (iteration + 1 < WINDOW.to * length) tuning.stage = "watching";
  else if (isLearnt && tuning.gibbs.count >= LEAST_DRAWS && fit(tuning.shape, block.target(state, context)))
    tuning.stage = "trying";
}

/** A slow chain knows the shape only roughly. The density itself, a standard deviation either way, knows it well. */
function fit<State>(shape: Shape, target: Target<State>): boolean {
  const height = (z: readonly number[]): number => target.at(displace(shape, shape.centre, z)).logDensity;
  const origin = shape.centre.map(() => 0);
  const { slope, curvature } = differences(height, origin, 1);
  const lower = cholesky(curvature);
  if (!lower) return false;
  const covariance = inverseFromCholesky(lower);
  return correctShape(shape, multiply(covariance, slope), covariance);
}

function countTrial(tuning: MarginalTuning, isAccepted: boolean): void {
  if (isAccepted) tuning.accepted++;
  if (++tuning.tried === TRIALS) tuning.stage = pays(tuning.gibbs, tuning.accepted / TRIALS) ? "on" : "off";
}

/** Takes the slowest variable as autoregressive. Overrelaxation will square its autocorrelation, and an accepted move ends it. */
function pays(gibbs: Watch, acceptance: number): boolean {
  const sweepsPerDraw = (correlation: number): number => (1 + correlation) / (1 - correlation);
  const alone = largestAutocorrelation(gibbs) ** 2;
  return acceptance >= ACCEPTANCE.least && COST * sweepsPerDraw((1 - acceptance) * alone) < sweepsPerDraw(alone);
}
