/** Feeds each kind of emissions to its kernel, a block of steps at a time. */
import { LOG_SQRT_TWO_PI } from "../../numerics/log-space.js";
import type { Emissions, TabulatedEmissions } from "../emissions.js";
import { type Address, type Arena, padded } from "./module.js";

/** Writes the scaled emission factors of the steps from `from` up to `to`, and returns the log of what was divided out. */
export type FactorSource = (from: number, to: number, out: Address) => number;

/** The kernel for normal densities keeps five vectors a state. */
const DOUBLES_PER_NORMAL = 10;

let generalBlock = new Float64Array(0);

/** `bias` holds a log weight to multiply into each state's factor. */
export function factorSource(
  arena: Arena,
  emissions: Emissions,
  blockSteps: number,
  bias?: readonly number[],
): FactorSource {
  const { kernels } = arena;
  const { states } = emissions;

  if (emissions.kind === "normal") {
    const [parameters, y] = [arena.allocate(DOUBLES_PER_NORMAL * states), arena.allocate(blockSteps + 1)];
    emissions.sd.forEach((sd, k) => {
      kernels.setNormal(parameters, k, emissions.mean[k], sd, -Math.log(sd) - LOG_SQRT_TWO_PI, bias?.[k] ?? 0);
    });
    return (from, to, out) => {
      arena.doubles.set(emissions.y.subarray(from, to), y / 8);
      return kernels.normalFactors(y, to - from, parameters, states, out);
    };
  }

  if (emissions.kind === "table") {
    const { table, divisors } = tabulateFactors(arena, emissions, bias);
    const codes = arena.allocate(blockSteps / 2);
    return (from, to, out) => {
      arena.integers.set(emissions.codes.subarray(from, to), codes / 4);
      return kernels.tabulatedFactors(codes, to - from, table, divisors, states, out);
    };
  }

  const biases = arena.store(states, (k) => bias?.[k] ?? 0);
  const logDensities = arena.allocate(blockSteps * states);
  if (generalBlock.length < blockSteps * states) generalBlock = new Float64Array(blockSteps * states);
  const { generation } = arena;
  return (from, to, out) => {
    const block = generalBlock.subarray(0, (to - from) * states);
    emissions.fill(from, to, block);
    // A density that is itself a trellis likelihood has taken the memory over.
    if (arena.generation !== generation) return Number.NaN;
    arena.doubles.set(block, logDensities / 8);
    return kernels.generalFactors(logDensities, to - from, biases, states, out);
  };
}

/** A padded row of scaled factors for each code, and the log of what was divided out of it. */
export function tabulateFactors(
  arena: Arena,
  { states, logTable }: TabulatedEmissions,
  bias?: readonly number[],
): Record<"table" | "divisors", Address> {
  const rows = logTable.length / states;
  const biases = arena.store(states, (k) => bias?.[k] ?? 0);
  const logs = arena.store(logTable.length, (cell) => logTable[cell]);
  const [table, divisors] = [arena.allocate(rows * padded(states)), arena.allocate(rows)];
  arena.kernels.tabulate(logs, rows, biases, states, table, divisors);
  return { table, divisors };
}
