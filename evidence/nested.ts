/**
 * Nested sampling (Skilling 2006). The live point of least likelihood is replaced, again and again, by a draw from the
 * prior above it. Points that tie leave together (Fowlie, Handley and Su 2021), so plateaus and impossible regions
 * get their true share of the prior.
 */
import { arrayOf, sum } from "../src/numerics/arrays.js";
import { logAddExp } from "../src/numerics/log-space.js";
import type { Estimator } from "./estimator.js";
import { Mover, type Target } from "./support/mover.js";
import { PriorDraws } from "./support/prior-draws.js";
import { type Point, Space } from "./support/space.js";
import { warnIf } from "./support/warn-if.js";

/** It stops when the live points could add less than this share, and then adds their mean. */
const REMAINDER = 0.01;
/** The moves are tuned again whenever the prior mass that is left has shrunk by this much, in logs. */
const SHRINKAGE_PER_TUNING = 0.5;
const MOST_STUCK = 0.1;
const LARGEST_Z = 4;

interface Shell {
  readonly logLikelihood: number;
  readonly logWidth: number;
}

export const nested: Estimator = {
  budget: ["draws", "sweeps"],
  estimate({ model, random }, { draws: size = 500, sweeps = 5 }) {
    type State = ReturnType<typeof model.initialState>;
    const space = new Space(model);
    const prior = new PriorDraws(space, random);
    // In descending order of likelihood.
    let live = prior.take(size).sort((a, b) => b.logLikelihood - a.logLikelihood || 0);
    const shells: Shell[] = [];
    const ranks: number[] = [];
    let [logMass, logEvidence, tunedAt, stuck, tieVariance] = [0, -Infinity, Infinity, 0, 0];
    let mover: Mover<State> | undefined;

    while (logMass + live[0].logLikelihood > logEvidence + Math.log(REMAINDER)) {
      const floor = live[size - 1].logLikelihood;
      const above = live.findLastIndex(({ logLikelihood }) => logLikelihood > floor) + 1;
      if (above === 0) break;
      const shrinkage = sum(arrayOf(size - above, (gone) => 1 / (size - gone)));
      if (above < size - 1) tieVariance += 1 / above - 1 / size - shrinkage / size;
      shells.push({ logLikelihood: floor, logWidth: logMass + Math.log(-Math.expm1(-shrinkage)) });
      logEvidence = logAddExp(logEvidence, floor + shells[shells.length - 1].logWidth);
      logMass -= shrinkage;
      live.length = above;

      const target: Target<State> = (point) => (point.logLikelihood > floor ? point.logPrior : -Infinity);
      if (!mover || tunedAt - logMass > SHRINKAGE_PER_TUNING) {
        const shuffled = live.map((point) => ({ point, key: random.uniform() })).sort((a, b) => a.key - b.key);
        const tuned = new Mover(
          space,
          shuffled.map(({ point }) => point),
          target,
          random,
        );
        [mover, tunedAt] = [tuned, logMass];
        live = live.map((point) => ({ ...tuned.admit(point), logLikelihood: point.logLikelihood }));
      }
      while (live.length < size) {
        const start = live[random.integer(live.length)];
        const point = mover.move(start, target, sweeps, random);
        if (point === start) stuck++;
        ranks.push(insert(live, point));
      }
    }

    shells.push(...live.map(({ logLikelihood }) => ({ logLikelihood, logWidth: logMass - Math.log(size) })));
    const { total, information } = integrate(shells);
    return {
      logEvidence: total,
      standardError: Math.sqrt(Math.max(0, information / size + tieVariance)),
      warnings: [...explorationWarnings(ranks, stuck), ...prior.warnings()],
    };
  },
};

/** Returns the rank of the point, from -1/2 to 1/2, with ties in the middle of their run. */
function insert<State>(live: Point<State>[], point: Point<State>): number {
  const first = live.findLastIndex(({ logLikelihood }) => logLikelihood > point.logLikelihood) + 1;
  const last = live.findLastIndex(({ logLikelihood }) => logLikelihood >= point.logLikelihood) + 1;
  live.splice(first, 0, point);
  return (first + last + 1) / 2 / live.length - 0.5;
}

/** The log evidence, and the divergence of the posterior from the prior. */
function integrate(all: readonly Shell[]): { total: number; information: number } {
  const shells = all.filter(({ logLikelihood }) => logLikelihood > -Infinity);
  const total = shells.reduce((sum, shell) => logAddExp(sum, shell.logLikelihood + shell.logWidth), -Infinity);
  const terms = shells.map(({ logLikelihood: l, logWidth }) => Math.exp(l + logWidth - total) * (l - total));
  return { total, information: sum(terms) };
}

/** A true draw from the prior above the floor is as likely to take one rank among the live points as another. */
function explorationWarnings(ranks: readonly number[], stuck: number): string[] {
  const z = sum(ranks) / Math.sqrt(ranks.length / 12);
  return warnIf(
    stuck > MOST_STUCK * ranks.length || Math.abs(z) > LARGEST_Z,
    "The new live points are not independent draws from the prior, so the estimate has not converged. Raise sweeps.",
  );
}
