/** What one draw of the parameters says of the future. */
import type { Observation } from "../../models/families/family.js";
import { inColumn } from "../../models/hidden/bind.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { arrayOf, sum } from "../../src/numerics/arrays.js";
import { dot } from "../../src/numerics/matrix.js";
import type { Random } from "../../src/random.js";
import { isBlank } from "./blank.js";
import type { Continuation, Tail } from "./continuation.js";
import { type Probe, probe } from "./probe.js";

/** A path costs a pass over the whole sequence, and a future only its own length. */
const FUTURES_PER_PATH = 5;

interface Outlook {
  /** Shape: steps × states. */
  readonly states: Float64Array[];
  /** Shape: columns × steps × values. */
  readonly densities: number[][][];
  /** Shape: futures × columns × steps. */
  readonly futures: Observation[][][];
  readonly logWeight: number;
}

/** One simulation: the future's states, and the tail of each column. */
interface Run {
  readonly states: Uint16Array;
  readonly tails: Observation[][];
}

/** `values` are those of each column whose densities are wanted. Where weights are needed, `count` must be 1. */
export function lookerAhead(
  { structure, origin, tails, needsWeights }: Continuation,
  steps: number,
  values: readonly (readonly Observation[])[],
): (parameters: ParameterValues, count: number, random: Random) => Outlook {
  const K = structure.process.states;
  const smoothed = new Float64Array(structure.length * K);
  const finders = tails.map((tail, c) => inColumn(tail.series.name, () => densityFinder(tail, c, steps, values[c])));

  return (parameters, count, random) => {
    const runs: Run[] = [];
    let logWeight = 0;
    while (runs.length < count) {
      const { path } = structure.drawPaths(parameters, random);
      for (let use = 0; use < FUTURES_PER_PATH && runs.length < count; use++)
        runs.push({ tails: tails.map((tail) => tail.simulate(parameters, path, random)), states: path.slice(origin) });
      if (needsWeights) logWeight = sum(tails.map((tail, c) => tail.logWeight(parameters, path, runs[0].tails[c])));
    }
    // The smoother knows nothing of the values that weigh a run, so there the run's own states stand for it.
    if (!needsWeights) structure.probabilities(parameters, "smoothed", smoothed);
    const states = arrayOf(steps, (h) =>
      needsWeights
        ? new Float64Array(K).with(runs[0].states[h], 1)
        : smoothed.slice((origin + h) * K, (origin + h + 1) * K),
    );
    return {
      states,
      densities: finders.map((find) => find(parameters, states, runs)),
      futures: runs.map((run) => run.tails.map((tail) => tail.slice(-steps))),
      logWeight,
    };
  };
}

/** The densities of one column at each step. They are exact, unless they depend on values that are yet to come. */
function densityFinder(
  tail: Tail,
  column: number,
  steps: number,
  values: readonly Observation[],
): (parameters: ParameterValues, states: readonly Float64Array[], runs: readonly Run[]) => number[][] {
  const { components } = tail.series;
  if (values.length === 0) return () => [];
  const isSteady = !components.lags && !components.covariates;
  const exact = arrayOf(isSteady ? 1 : steps, (h): Probe | undefined => {
    const setting = tail.setting(h);
    return setting.earlier.some(isBlank) ? undefined : probe(components, [setting], values);
  });
  return (parameters, states, runs) => {
    const tables = exact.map((known) => known?.(parameters));
    return states.map((chances, h) => {
      const [table, K] = [tables[isSteady ? 0 : h], chances.length];
      if (table) return values.map((_, v) => dot(chances, table.subarray(v * K)));
      const settings = runs.map(({ tails }) => tail.setting(h, tails[column]));
      const byRun = probe(components, settings, values)(parameters);
      return values.map(
        (_, v) => sum(runs.map((run, r) => byRun[(r * values.length + v) * K + run.states[h]])) / runs.length,
      );
    });
  };
}
