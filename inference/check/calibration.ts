/**
 * Simulation-based calibration (Talts et al. 2018): among posterior draws for data simulated from the prior, the true
 * value has a uniform rank. It tests the whole run, with its starting values and its tuning.
 */
import { mean } from "../../diagnostics/chains.js";
import { Chain } from "../../src/chain.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { departures, type Simulator } from "./world.js";

/** The true value has 20 possible ranks among these, which are shown in 10 bins. */
const [KEPT, BINS] = [19, 10];
/** The mean lag-1 autocorrelation of the kept draws, above which they are too few in effect for their ranks to be uniform. */
const TOO_SLOW = 0.15;

export interface Calibration {
  /** For each quantity: the count in each bin, the larger |z| of location and spread, and whether its chains were too slow. */
  readonly ranks: number[];
  readonly z: number;
  readonly isSlow: boolean;
}

export function calibration(
  simulator: Simulator,
  { replicates, warmup, thin }: Record<"replicates" | "warmup" | "thin", number>,
  random: Random,
  tick: () => void,
): Calibration[] {
  const runs = arrayOf(replicates, () => {
    const world = simulator.draw(random);
    const { model } = world;
    const truth = simulator.measure(world, true);
    const chain = new Chain(model, { chains: 1, warmup, draws: KEPT, thin, seed: random.integer(2 ** 32) }, 1);
    const rows: number[][] = [];
    while (!chain.done) if (chain.advance()) rows.push(simulator.measure({ model, state: chain.state }, true));
    tick();
    return truth.map((value, column) => {
      const draws = rows.map((row) => row[column]);
      const [below, tied] = [draws.filter((draw) => draw < value), draws.filter((draw) => Object.is(draw, value))];
      return { rank: below.length + random.integer(tied.length + 1), correlation: correlationOf(draws) };
    });
  });
  return simulator.names.map((_, column) => {
    const own = runs.map((run) => run[column]);
    const scores = own.map(({ rank }) => departures((rank + random.uniform()) / (KEPT + 1)));
    return {
      ranks: arrayOf(BINS, (bin) => own.filter(({ rank }) => Math.floor((rank * BINS) / (KEPT + 1)) === bin).length),
      z: Math.max(...[0, 1].map((kind) => Math.abs(sum(scores.map((score) => score[kind]))) / Math.sqrt(replicates))),
      isSlow: mean(own.map(({ correlation }) => correlation)) > TOO_SLOW,
    };
  });
}

/** At lag 1, from the jumps between neighbours. 0 for a constant. */
function correlationOf(draws: readonly number[]): number {
  const centre = mean(draws);
  const jumps = mean(draws.slice(1).map((draw, index) => (draw - draws[index]) ** 2));
  return 1 - (jumps * (draws.length - 1)) / (2 * sum(draws.map((draw) => (draw - centre) ** 2))) || 0;
}
