/**
 * The two experiments of Dewar, Wiggins and Wood (2012), on simulated data and under the paper's priors. In the second,
 * two states have the same mean, and only their durations tell them apart.
 *
 *   ergodic run examples/durations/beam.ts --set experiment=2 --set paths=beam --out runs/beam
 */
import { dist, duration, family, hsmm } from "ergodic";
import { type HsmmOptions, simulate } from "ergodic/models";

export function simulateExperiment(experiment: number, seed: number, length = 500) {
  if (experiment !== 1 && experiment !== 2) throw new Error("experiment is 1 or 2.");
  const truth = hsmm({
    y: [],
    states: 3,
    family: family.normal({ mean: experiment === 1 ? [-3, 0, 3] : [0, 0, 3], sd: 1 }),
    // A duration is 1 + Poisson(rate), so these last 5, 15 and 20 steps on average.
    duration: duration.poisson({ rate: [4, 14, 19] }),
    transition: [
      [0, 0.3, 0.7],
      [0.6, 0, 0.4],
      [0.3, 0.7, 0],
    ],
  });
  return simulate(truth, {}, { length, seed });
}

type Settings = { experiment?: number; seed?: number; length?: number; paths?: HsmmOptions<unknown>["paths"] };

export default (_?: unknown, { experiment = 1, seed = 1, length = 500, paths }: Settings = {}) =>
  hsmm({
    y: simulateExperiment(experiment, seed, length).y,
    states: 3,
    family: family.normal({ conjugate: { centre: 0, weight: 0.1 }, variance: dist.inverseGamma(1, 0.5) }),
    duration: duration.poisson({ rate: dist.gamma(1, 1e-5) }),
    transition: dist.dirichlet(0.5),
    paths,
  });
