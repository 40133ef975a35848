/** What the three examples beside this file find, set against the truth that their data were simulated from. */
import { dist, durationLaws, em, family, hmm, sample, stateProbabilities } from "ergodic";
import { viterbi } from "ergodic/models";
import beamExperiment, { simulateExperiment } from "./beam.js";
import machineModel, { simulateMachine } from "./machines.js";
import symbolModel, { simulateSymbols } from "./symbols.js";

/** Under the best numbering of two or three states. */
function wrongLabels(found: readonly number[], truth: readonly number[]): number {
  const errors = (names: string): number => found.filter((state, t) => Number(names[state - 1]) !== truth[t]).length;
  return Math.min(...["123", "132", "213", "231", "312", "321"].map(errors));
}

/** The states come in order of their mean duration. */
export async function beamFigures(experiment: number, paths: "ages" | "beam", draws: number, length = 500) {
  const model = beamExperiment(undefined, { experiment, paths, length });
  const fit = await sample(model, { chains: 2, warmup: 500, draws, seed: 1 });
  const states = durationLaws(model, fit).map(({ mean }, k) => ({
    mean: fit.draws[`mean[${k + 1}]`].reduce((total, chain) => chain.reduce((a, b) => a + b, total), 0) / (2 * draws),
    duration: mean,
  }));
  return {
    states: states.sort((a, b) => Number(a.duration.median) - Number(b.duration.median)),
    wrongLabels: wrongLabels(
      stateProbabilities(model, fit).mostProbable,
      simulateExperiment(experiment, 1, length).states,
    ),
  };
}

/** The number of wrong labels out of 400 in each of several data sets, in ascending order. */
export async function symbolFigures(dataSets: number): Promise<number[]> {
  const errors: number[] = [];
  for (let seed = 1; seed <= dataSets; seed++) {
    const model = symbolModel(undefined, { seed });
    const fit = await sample(model, { chains: 1, warmup: 200, draws: 200, seed: 1 });
    errors.push(wrongLabels(stateProbabilities(model, fit).mostProbable, simulateSymbols(seed).states));
  }
  return errors.sort((a, b) => a - b);
}

/** EM for the duration model, and for an HMM. */
export function machineFigures(machine: number) {
  const { y, states } = simulateMachine(machine, 1);
  const plain = hmm({ y, states: 2, family: family.binomial({ trials: 1 }), initial: dist.dirichlet(1) });
  const [withDurations, geometric] = [machineModel(undefined, { machine }), plain].map((model) => {
    const { logLikelihood, freeParameters, aic, parameters } = em(model, { iterations: 200 });
    return { logLikelihood, freeParameters, aic, wrongLabels: wrongLabels(viterbi(model, parameters).states, states) };
  });
  return { withDurations, geometric };
}
