/**
 * The nonstationary HMM of Djurić and Chun (1999): 400 simulated symbols from three states, under the paper's priors.
 *
 *   ergodic run examples/durations/symbols.ts --out runs/symbols
 */
import { dist, duration, family, hsmm } from "ergodic";
import { simulate } from "ergodic/models";

const alphabet = ["a", "b", "c", "d", "e"];

export function simulateSymbols(seed: number) {
  const probability = [
    [0.8, 0.1, 0.02, 0.009, 0.071],
    [0.01, 0.003, 0.8, 0.1, 0.087],
    [0.01, 0.003, 0.05, 0.05, 0.887],
  ];
  const truth = hsmm({
    y: [],
    states: 3,
    family: family.categorical({ alphabet, probability }),
    duration: duration.poisson({ rate: [10, 20, 35] }),
    transition: [
      [0, 0.1, 0.9],
      [0.9, 0, 0.1],
      [0.1, 0.9, 0],
    ],
    initial: [0.8, 0.1, 0.1],
  });
  return simulate(truth, {}, { length: 400, seed });
}

export default (_?: unknown, { seed = 1 } = {}) =>
  hsmm({
    y: simulateSymbols(seed).y,
    states: 3,
    family: family.categorical({ alphabet, probability: dist.dirichlet(0.5) }),
    duration: duration.poisson({ rate: dist.gamma(8, 1.4) }),
    transition: dist.dirichlet(0.5),
    initial: dist.dirichlet(0.5),
  });
