/** Observations that count as a fraction, or a multiple, of one: each density is raised to a power. */
import { raise } from "../../samplers/tempering/targets.js";
import { type Emissions, fillLogDensities } from "../../src/trellis/emissions.js";
import type { Observed } from "../families/family.js";
import type { ParameterValues } from "../parameters/field.js";

/** `power` is one for all steps, or one for each. */
export function powered(
  observed: Observed<ParameterValues>,
  power: number | Float64Array,
  states: number,
): Observed<ParameterValues> {
  const powerAt = (step: number): number => (typeof power === "number" ? power : power[step]);

  function raised(emissions: Emissions): Emissions {
    if (emissions.kind === "table" && typeof power === "number")
      return { ...emissions, logTable: emissions.logTable.map((logMass) => raise(logMass, power)) };
    const fill = (from: number, to: number, out: Float64Array): void => {
      fillLogDensities(emissions, from, to, out);
      for (let t = from, cell = 0; t < to; t++)
        for (const stop = cell + states; cell < stop; cell++) out[cell] = raise(out[cell], powerAt(t));
    };
    return { kind: "general", states, fill };
  }

  return {
    ...observed,
    emissions: (parameters) => raised(observed.emissions(parameters)),
    tally(parameters, path) {
      const weights = new Float64Array(path.length * states);
      for (let t = 0; t < path.length; t++) weights[t * states + path[t]] = powerAt(t);
      return observed.weightedTally(parameters, weights);
    },
    weightedTally: (parameters, weights) =>
      observed.weightedTally(
        parameters,
        weights.map((weight, cell) => powerAt(Math.floor(cell / states)) * weight),
      ),
  };
}
