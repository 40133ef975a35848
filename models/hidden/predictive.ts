/** New observations from a mixture, at which the densities of different parameter values can be compared. */
import { arrayOf } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import type { Random } from "../../src/random.js";
import { fillLogDensities } from "../../src/trellis/emissions.js";
import type { IndependentTransitions } from "../../src/trellis/transitions.js";
import type { ParameterValues } from "../parameters/field.js";
import type { Structure } from "./structure.js";

/** See `HiddenStates.predictive`. They take the places of the real ones, in copies of the data, to keep any covariates. */
export function predictive(
  { process, components, layout, y, length }: Structure,
  sources: readonly ParameterValues[],
  count: number,
  random: Random,
): { logDensities(parameters: ParameterValues): Float64Array } {
  const { states } = process;
  const logWeightOf = (parameters: ParameterValues): readonly number[] =>
    (process.transitions(parameters) as IndependentTransitions).logWeight;
  const copies = arrayOf(Math.ceil(count / length), (copy) => {
    const first = copy * length;
    const [positions, simulated] = [layout.positions.slice(0, count - first), Array.from(y)];
    positions.forEach((position, step) => {
      const source = sources[(first + step) % sources.length];
      const state = random.index(logWeightOf(source).map(Math.exp));
      simulated[position] = components.simulate(source, state, position, random);
    });
    return { first, steps: positions.length, observed: components.observe(simulated, positions) };
  });

  const [table, terms] = [new Float64Array(Math.min(count, length) * states), new Float64Array(states)];
  const evaluate = (parameters: ParameterValues): Float64Array => {
    const [logWeight, logDensities] = [logWeightOf(parameters), new Float64Array(count)];
    for (const { first, steps, observed } of copies) {
      fillLogDensities(observed.emissions(parameters), 0, steps, table);
      for (let step = 0; step < steps; step++) {
        for (let k = 0; k < states; k++) terms[k] = logWeight[k] + table[step * states + k];
        logDensities[first + step] = logSumExp(terms);
      }
    }
    return logDensities;
  };
  return { logDensities: evaluate };
}
