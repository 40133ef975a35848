/**
 * Starting values under a sparse prior. EM uses every state that it is given. A state that the data call for fills in
 * a few sweeps, but two that share a cluster need of the order of n sweeps to become one, so they are merged first.
 */
import { argMax, range } from "../../src/numerics/arrays.js";
import type { Random } from "../../src/random.js";
import { fillLogDensities } from "../../src/trellis/emissions.js";
import type { Path } from "../../src/trellis/transitions.js";
import { type ParameterValues, variableNames } from "../parameters/field.js";
import type { Structure } from "./structure.js";

const SETTLING_SWEEPS = 5;

interface Settled {
  readonly parameters: ParameterValues;
  readonly path: Path;
  readonly logLikelihood: number;
}

/** Merges each state with the one most like it, unless the log-likelihood then falls by more than BIC would allow. */
export function mergeSpareStates(structure: Structure, start: ParameterValues, random: Random): ParameterValues {
  const { process, emission, length } = structure;
  if (process.stateOf || length === 0 || structure.forward(start).logLikelihood === -Infinity) return start;
  const allowance = 0.5 * (variableNames(emission.fields).length / process.states + 1) * Math.log(length);
  let best = settle(structure, start, structure.drawPaths(start, random).path, random);
  for (const state of [...range(process.states), ...range(process.states)].reverse()) {
    const other = mostAlike(structure, best, state);
    if (other === undefined) continue;
    // The lower number stays, since a prior may favour the first state.
    const path = best.path.map((k) => (k === state || k === other ? Math.min(state, other) : k));
    const merged = settle(structure, best.parameters, path, random);
    if (merged.logLikelihood > best.logLikelihood - allowance) best = merged;
  }
  return best.logLikelihood > -Infinity ? best.parameters : start;
}

function settle(structure: Structure, from: ParameterValues, guess: Path, random: Random): Settled {
  let [parameters, path, logLikelihood] = [from, guess, -Infinity];
  for (let sweep = 0; sweep < SETTLING_SWEEPS; sweep++) {
    parameters = structure.update(parameters, structure.statistics(parameters, { path }, random), {
      random,
      record() {},
    });
    ({ logLikelihood } = structure.forward(parameters));
    if (logLikelihood === -Infinity) break;
    ({ path } = structure.drawPaths(parameters, random));
  }
  return { parameters, path, logLikelihood };
}

/** The other occupied state that best explains the observations of `state`, if it has any. */
function mostAlike({ observed, process }: Structure, { parameters, path }: Settled, state: number): number | undefined {
  const others = range(process.states).filter((k) => k !== state && path.includes(k));
  if (others.length === 0 || !path.includes(state)) return undefined;
  const emissions = observed.emissions(parameters);
  const [logDensities, totals] = [new Float64Array(process.states), new Float64Array(others.length)];
  for (let t = 0; t < path.length; t++) {
    if (path[t] !== state) continue;
    fillLogDensities(emissions, t, t + 1, logDensities);
    for (let index = 0; index < others.length; index++) totals[index] += logDensities[others[index]];
  }
  return others[argMax(totals)];
}
