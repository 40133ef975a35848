/**
 * Geweke's (2004) joint-distribution test: a chain that alternates the kernel with fresh data must keep the law of the
 * prior and its data. Here many short chains each start from an exact draw, so their means are independent however
 * slowly they mix, and the test cannot mistake slowness for error.
 */
import { bisectLeft, bisectRight } from "d3-array";
import { mean, variance } from "../../diagnostics/chains.js";
import { stepChild } from "../../samplers/combinators.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { departures, type Simulator, type World } from "./world.js";

const [DATA_SETS, STEPS] = [20, 3];
/** A tuning from one data set serves this many chains. */
const CHAINS_PER_TUNING = 25;
/** For each chain, this many draws fix the scale of ranks, and as many again stand against it. */
const DIRECT_DRAWS = 10;

/** For each quantity, the larger |z| of its location and its spread. */
export function jointDistribution(
  simulator: Simulator,
  chains: number,
  warmup: number,
  random: Random,
  tick: () => void,
): number[] {
  const direct = (): number[][] => arrayOf(DIRECT_DRAWS * chains, () => simulator.measure(simulator.draw(random)));
  const pilot = direct();
  const scales = simulator.names.map((_, column) => Float64Array.from(pilot, (row) => row[column]).sort());
  const scoresOf = (row: readonly number[]): number[] =>
    row.flatMap((value, column) => {
      const sorted = scales[column];
      return Number.isNaN(value)
        ? [0, 0]
        : departures((bisectLeft(sorted, value) + bisectRight(sorted, value)) / (2 * sorted.length));
    });

  const independent = direct().map(scoresOf);
  let tuning: unknown;
  const successive = arrayOf(chains, (chain) => {
    if (chain % CHAINS_PER_TUNING === 0) tuning = tuned(simulator.draw(random), warmup, random);
    let world = simulator.draw(random);
    const rows = arrayOf(DATA_SETS, (round) => {
      if (round > 0) world = simulator.renew(world.state, random);
      for (let step = 0; step < STEPS; step++) world = stepped(world, tuning, random);
      return scoresOf(simulator.measure(world));
    });
    tick();
    return rows[0].map((_, score) => mean(rows.map((row) => row[score])));
  });

  const zOf = (score: number): number => {
    const [a, b] = [independent, successive].map((rows) => rows.map((row) => row[score]));
    const gap = Math.abs(mean(a) - mean(b));
    // If the chains hardly ever meet a rare value, their own variance says too little, and the direct draws' must serve.
    const error = Math.sqrt(variance(a) / a.length + Math.max(variance(b), variance(a) / DATA_SETS) / b.length);
    return gap < 1e-9 ? 0 : gap / error;
  };
  return simulator.names.map((_, column) => Math.max(zOf(2 * column), zOf(2 * column + 1)));
}

function stepped(
  { model, state }: World,
  tuning: unknown,
  random: Random,
  warmup?: { iteration: number; length: number },
): World {
  return { model, state: stepChild(model.kernel, state, { model, random, warmup, record() {} }, tuning) };
}

/** The tuning comes from other data than any that it is used on, so that it cannot depend on their states. */
function tuned(first: World, length: number, random: Random): unknown {
  const tuning = first.model.kernel.start?.(first.model, first.state);
  for (let iteration = 0, world = first; iteration < length; iteration++)
    world = stepped(world, tuning, random, { iteration, length });
  return tuning;
}
