/** One step of a resample-move sampler (Gilks and Berzuini 2001; Chopin 2002), for particles of any kind. */
import type { Random } from "../../src/random.js";
import { resampleSystematically, weigh } from "./weights.js";

/** It is never changed in place, so a step that fails loses nothing, and resampled copies may share their parts. */
export interface Cloud<Particle> {
  readonly particles: readonly Particle[];
  /** Their exponentials have a mean of 1. */
  readonly logWeights: readonly number[];
  readonly logEvidence: number;
}

export interface CloudStep<Particle> {
  readonly cloud: Cloud<Particle>;
  /** The logarithm of the weighted mean of the increments. -Infinity if no particle is left. */
  readonly logIncrement: number;
  /** Of the weights, before any resampling. */
  readonly effectiveSize: number;
  readonly resampled: boolean;
}

const RESAMPLE_BELOW = 0.5;

export function evenCloud<Particle>(particles: readonly Particle[], logEvidence = 0): Cloud<Particle> {
  return { particles, logWeights: particles.map(() => 0), logEvidence };
}

/** `extend` carries a particle to the next target, and `move` must leave that target invariant. */
export function resampleMove<Particle>(
  cloud: Cloud<Particle>,
  extend: (particle: Particle) => { particle: Particle; logIncrement: number },
  move: (particle: Particle) => Particle,
  random: Random,
): CloudStep<Particle> {
  const extended = cloud.particles.map(extend);
  const logWeights = extended.map(({ logIncrement }, index) => cloud.logWeights[index] + logIncrement);
  const { weights, logMean, effectiveSize } = weigh(logWeights);
  const logEvidence = cloud.logEvidence + logMean;
  const resampled = effectiveSize > 0 && effectiveSize < RESAMPLE_BELOW * weights.length;
  const next = resampled
    ? evenCloud(
        resampleSystematically(weights, random).map((index) => move(extended[index].particle)),
        logEvidence,
      )
    : {
        particles: extended.map(({ particle }) => particle),
        logWeights: logWeights.map((logWeight) => logWeight - logMean),
        logEvidence,
      };
  return { cloud: next, logIncrement: logMean, effectiveSize, resampled };
}
