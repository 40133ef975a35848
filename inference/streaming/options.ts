/** The options of a streaming filter. */
import { checkFlag } from "../../samplers/block.js";
import { checkInteger, checkKeys, checkPositive } from "../../src/errors.js";
import { freshSeed } from "../../src/random.js";

/** The prior is multiplied by 1 - exp(-strength × divergence^power) for each pair of states. */
export interface Repulsion {
  /** 1/16 by default. */
  readonly strength: number;
  /** 4 by default. */
  readonly power: number;
}

export interface StreamSettings {
  /** 1,000 by default. */
  readonly particles: number;
  /** Gibbs sweeps for each particle after resampling. 2 by default. */
  readonly moves: number;
  /** Number an HMM's states in the order in which they appear, and count those seen so far. */
  readonly appearance: boolean;
  /** Keeps the states apart. `true` takes the defaults. */
  readonly repulsion: Repulsion | false;
  readonly seed: number;
}

export interface StreamOptions extends Partial<Omit<StreamSettings, "repulsion">> {
  readonly repulsion?: Partial<Repulsion> | boolean;
}

export function resolveStreamOptions(options: StreamOptions): StreamSettings {
  checkKeys("streamingFilter", options, ["particles", "moves", "appearance", "repulsion", "seed"]);
  const repulsion = options.repulsion === true ? {} : (options.repulsion ?? false);
  if (repulsion !== false) checkKeys("repulsion", repulsion, ["strength", "power"]);
  return {
    particles: checkInteger("particles", options.particles ?? 1000, 2, 1_000_000),
    moves: checkInteger("moves", options.moves ?? 2, 1),
    appearance: checkFlag("appearance", options.appearance),
    repulsion: repulsion && {
      strength: checkPositive("The strength of repulsion", repulsion.strength ?? 1 / 16),
      power: checkPositive("The power of repulsion", repulsion.power ?? 4),
    },
    seed: checkInteger("seed", options.seed ?? freshSeed(), 0),
  };
}
