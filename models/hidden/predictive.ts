/** New observations from a mixture, at which the densities of different parameter values can be compared. */
import { arrayOf } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import type { Random } from "../../src/random.js";
import { fillLogDensities } from "../../src/trellis/emissions.js";
import type { IndependentTransitions } from "../../src/trellis/transitions.js";
import type { ParameterValues } from "../parameters/field.js";
import type { Structure } from "./structure.js";

/** log p(y_t | parameters) for each step of a mixture, with its component summed out. */
export function mixtureTerms(structure: Structure, parameters: ParameterValues): Float64Array {
  const { transitions, emissions } = structure.trellis(parameters);
  const { logWeight } = transitions as IndependentTransitions;
  const [{ length }, { states }] = [structure, emissions];
  const table = new Float64Array(length * states);
  fillLogDensities(emissions, 0, length, table);
  for (let cell = 0; cell < table.length; cell++) table[cell] += logWeight[cell % states];
  return new Float64Array(length).map((_, t) => logSumExp(table.subarray(t * states, (t + 1) * states)));
}

/** See `HiddenStates.predictive`. They take the places of the real ones, in copies of the data, to keep any covariates. */
export function predictive(
  structure: Structure,
  sources: readonly ParameterValues[],
  count: number,
  random: Random,
): { logDensities(parameters: ParameterValues): Float64Array } {
  const { process, columns, layout, frame, length } = structure;
  const state = new Uint16Array(1);
  const copies = arrayOf(Math.ceil(count / length), (copy) => {
    const first = copy * length;
    const [positions, y] = [layout.positions.slice(0, count - first), frame.y.map((values) => Array.from(values))];
    positions.forEach((position, step) => {
      const source = sources[(first + step) % sources.length];
      process.simulate(source, state, random, step);
      for (const [c, { components }] of columns.entries())
        y[c][position] = components.simulate(source, state[0], position, random);
    });
    const ends = Int32Array.of(positions.length);
    return structure.on({ y, covariates: frame.covariates }, { ...layout, positions, ends });
  });
  return {
    logDensities(parameters) {
      const logDensities = new Float64Array(count);
      for (const [index, copy] of copies.entries()) logDensities.set(mixtureTerms(copy, parameters), index * length);
      return logDensities;
    },
  };
}
