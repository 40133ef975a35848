/**
 * Machines I and II of Keresztes (2023, section 8.3), simulated. A machine is down for 9 to 11 steps and up for 4 to 6,
 * and a noisy sensor says whether it moves. The thesis gives only those ranges, so durations are taken as uniform on them.
 *
 *   ergodic run examples/durations/machines.ts --set machine=2 --out runs/machine
 */
import { dist, duration, family, hsmm } from "ergodic";
import { simulate } from "ergodic/models";

const MACHINES = [
  { movingWhenUp: 0.8, length: 1000, max: 15 },
  { movingWhenUp: 0.5, length: 4000, max: 30 },
];

const uniformOn = (least: number, most: number): number[] =>
  Array.from({ length: most }, (_, index) => (index + 1 >= least ? 1 / (most - least + 1) : 0));

export function simulateMachine(machine: number, seed: number) {
  if (machine !== 1 && machine !== 2) throw new Error("machine is 1 or 2.");
  const { movingWhenUp, length } = MACHINES[machine - 1];
  const truth = hsmm({
    y: [],
    states: 2,
    family: family.binomial({ trials: 1, probability: [0.05, movingWhenUp] }),
    duration: duration.categorical({ probability: [uniformOn(9, 11), uniformOn(4, 6)] }),
  });
  return simulate(truth, {}, { length, seed });
}

export default (_?: unknown, { machine = 1, seed = 1 } = {}) =>
  hsmm({
    y: simulateMachine(machine, seed).y,
    states: 2,
    family: family.binomial({ trials: 1 }),
    duration: duration.categorical({ max: MACHINES[machine - 1].max }),
    initial: dist.dirichlet(1),
  });
