/** What the columns of a Hamiltonian sampler, ours or Stan's, say about a run. */
import type { Draws } from "../src/draws.js";
import { pool, withoutAbsent } from "./chains.js";

const LEAST_EBFMI = 0.3;
/** Fewer draws than this give too noisy an E-BFMI to warn by. */
const DRAWS_FOR_EBFMI = 100;
/** Stan's files do not say which trajectories were cut short, so its default limit is assumed. */
const STAN_MAX_DEPTH = 10;

/**
 * The estimated Bayesian fraction of missing information of one chain: how far the energy moves in an iteration,
 * against how far it ranges (Betancourt 2016).
 */
function ebfmi(energies: ArrayLike<number>): number {
  let [mean, moves, spread] = [0, 0, 0];
  for (let draw = 0; draw < energies.length; draw++) mean += energies[draw] / energies.length;
  for (let draw = 0; draw < energies.length; draw++) {
    spread += (energies[draw] - mean) ** 2;
    if (draw > 0) moves += (energies[draw] - energies[draw - 1]) ** 2;
  }
  return moves / spread;
}

export function hamiltonianWarnings(draws: Draws): string[] {
  return [...divergenceWarnings(draws), ...depthWarnings(draws), ...energyWarnings(draws)];
}

function divergenceWarnings({ divergent__: chains = [] }: Draws): string[] {
  const flags = pool(chains);
  const count = flags.filter((flag) => flag > 0).length;
  if (count === 0) return [];
  return [
    `${count} of ${flags.length} draws ended in a divergent transition: the sampler could not follow part of the ` +
      "posterior, so the estimates may be biased. Raise the target acceptance rate, as in kernel: " +
      "nuts({ targetAcceptance: 0.95 }) (Stan's adapt_delta), or reparameterise, for example with non-centred effects.",
  ];
}

function depthWarnings({ saturated__: saturated, treedepth__: chains = [] }: Draws): string[] {
  const depths = pool(chains);
  const isOtherLimit = depths.some((depth) => depth > STAN_MAX_DEPTH);
  const count = saturated
    ? pool(saturated).filter((flag) => flag > 0).length
    : depths.filter((depth) => !isOtherLimit && depth === STAN_MAX_DEPTH).length;
  if (count === 0) return [];
  return [
    `${count} of ${depths.length} draws reached the maximum tree depth, so their trajectories were cut short. That ` +
      "slows mixing but does not bias it. Look for parameters that the data cannot tell apart, or allow more, as in " +
      "kernel: nuts({ maxDepth: 12 }).",
  ];
}

function energyWarnings({ energy__: chains = [] }: Draws): string[] {
  const low = chains
    .map(withoutAbsent)
    .filter(({ length }) => length >= DRAWS_FOR_EBFMI)
    .map(ebfmi)
    .filter((value) => value < LEAST_EBFMI);
  if (low.length === 0) return [];
  return [
    `E-BFMI is below ${LEAST_EBFMI} in ${low.length} of ${chains.length} chains (the lowest is ` +
      `${Math.min(...low).toFixed(2)}): the sampler moves slowly between levels of energy, and may miss the tails. ` +
      "Reparameterise, for example with non-centred effects, or give lighter tails to the priors.",
  ];
}
