/**
 * The powers of the likelihood that lead from the prior to the posterior, with moves tuned for each. A pilot
 * population spaces them so that neighbours overlap equally, which a fixed schedule does only for some priors. The
 * estimators then use fresh draws, so the tuning cannot bias them.
 */
import { InputError } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { normaliseLogs } from "../../src/numerics/log-space.js";
import type { Random } from "../../src/random.js";
import { average } from "./average.js";
import { Mover, type Target } from "./mover.js";
import type { PriorDraws } from "./prior-draws.js";
import { logDensity, type Point, type Space } from "./space.js";

export interface Rung<State> {
  readonly power: number;
  readonly mover: Mover<State>;
}

/** The share of the pilot that still carries weight after each of its steps. */
const OVERLAP = 0.75;
const PILOT_SWEEPS = 3;
const MOST_STAGES = 500;

export function tempered<State>(power: number): Target<State> {
  return (point) => logDensity(point, power);
}

/** The rungs above the prior, the last at power 1. `count` chooses their number from the pilot's number of steps. */
export function buildLadder<State>(
  space: Space<State>,
  prior: PriorDraws<State>,
  count: (stages: number) => number,
  random: Random,
): Rung<State>[] {
  const stages = runPilot(space, prior, random);
  const rungs = count(stages.length);
  return arrayOf(rungs, (index) => {
    const place = ((index + 1) * stages.length) / rungs;
    const above = Math.ceil(place) - 1;
    const [lower, upper, share] = [stages[above - 1]?.power ?? 0, stages[above].power, place - above];
    const power = share === 1 ? upper : lower === 0 ? share * upper : lower * (upper / lower) ** share;
    return { power, mover: stages[Math.max(0, Math.round(place) - 1)].mover };
  });
}

function runPilot<State>(space: Space<State>, prior: PriorDraws<State>, random: Random): Rung<State>[] {
  const size = Math.max(400, 30 * space.dimension);
  let points = prior.take(size).filter(({ logLikelihood }) => logLikelihood > -Infinity);
  const stages: Rung<State>[] = [];
  for (let power = 0; power < 1; ) {
    if (stages.length === MOST_STAGES)
      throw new InputError(`The posterior is more than ${MOST_STAGES} steps from the prior. Use the method "bridge".`);
    const step = longestStep(points, 1 - power);
    power = step === 1 - power ? 1 : power + step;
    const target = tempered<State>(power);
    const moveAll = (mover: Mover<State>, sweeps: number): void => {
      points = points.map((point) => mover.move(mover.admit(point), target, sweeps, random));
    };
    points = resample(points, step, size, random);
    // Copies would pass for narrow modes, so they are spread out before the moves that are kept are tuned.
    moveAll(stages.at(-1)?.mover ?? new Mover(space, points, target, random), PILOT_SWEEPS - 1);
    const mover = new Mover(space, points, target, random);
    moveAll(mover, 1);
    stages.push({ power, mover });
  }
  return stages;
}

/** Bisects in logarithms, since under a vague prior the first step can be 1e-100. */
function longestStep(points: readonly Point<unknown>[], most: number): number {
  const overlaps = (step: number): boolean =>
    average({ independent: points.map(({ logLikelihood }) => step * logLikelihood) }).carrying >=
    OVERLAP * points.length;
  if (overlaps(most)) return most;
  let [low, high] = [-740, Math.log(most)];
  while (high - low > 0.01) {
    const middle = (low + high) / 2;
    if (overlaps(Math.exp(middle))) low = middle;
    else high = middle;
  }
  return Math.exp(low);
}

/** Draws `size` of the points, each in proportion to its likelihood to the power `step`. */
export function resample<State>(
  points: readonly Point<State>[],
  step: number,
  size: number,
  random: Random,
): Point<State>[] {
  const weights = normaliseLogs(points.map(({ logLikelihood }) => step * logLikelihood)).map(Math.exp);
  return arrayOf(size, () => points[random.index(weights)]);
}
