/**
 * The simulations of van Havre, Rousseau, White and Mengersen (2016): an HMM with more states than its data need, under
 * a prior that empties the spare ones. `occupied` then estimates the number of states.
 *
 *   ergodic run examples/overfitted.ts --set simulation=2 --set length=100 --out runs/overfitted
 */
import { dist, family, hmm, overfitted } from "ergodic";
import { simulate } from "ergodic/models";

const sticky = (row: number): number[] => [0, 1, 2, 3, 4].map((column) => (column === row ? 0.6 : 0.1));

/** Simulation 0 is that of their Table 1. */
const SIMULATIONS = [
  {
    mean: [-1, 3],
    transition: [
      [0.6, 0.4],
      [0.7, 0.3],
    ],
  },
  {
    mean: [1, 3, 6],
    transition: [
      [0.2, 0.3, 0.5],
      [0.5, 0.25, 0.25],
      [0.25, 0.65, 0.1],
    ],
  },
  {
    mean: [-5, 5, 9],
    transition: [
      [0.8, 0.1, 0.1],
      [0.2, 0.4, 0.4],
      [0.3, 0.2, 0.5],
    ],
  },
  { mean: [-10, -5, 0, 5, 10], transition: [[0.2, 0.3, 0.1, 0.2, 0.2], ...[1, 2, 3, 4].map(sticky)] },
];

type Settings = { simulation?: number; length?: number; states?: number; low?: number; high?: number; seed?: number };

export default (_?: unknown, settings: Settings = {}) => {
  const { simulation = 2, length = 100, states = 10, low = 1 / length, high = 1, seed = 1 } = settings;
  if (!SIMULATIONS[simulation]) throw new Error("simulation is 0, 1, 2 or 3.");
  const { mean, transition } = SIMULATIONS[simulation];
  const truth = hmm({
    y: [],
    states: mean.length,
    family: family.normal({ mean, sd: 1 }),
    transition,
    initial: "stationary",
  });
  const y = simulate(truth, {}, { length, seed }).y as number[];
  return hmm({
    y,
    states,
    family: family.normal({ mean: dist.normal(y.reduce((a, b) => a + b) / length, 10), sd: 1 }),
    transition: overfitted.column({ low, high }),
    initial: "stationary",
  });
};
