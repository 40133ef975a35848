/** What one draw of the parameters says of the future. */
import type { Observation } from "../../models/families/family.js";
import type { ParameterValues } from "../../models/parameters/field.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { dot } from "../../src/numerics/matrix.js";
import type { Random } from "../../src/random.js";
import { isBlank } from "./blank.js";
import type { Continuation } from "./continuation.js";
import { type Probe, probe } from "./probe.js";

/** A path costs a pass over the whole sequence, and a future only its own length. */
const FUTURES_PER_PATH = 5;

interface Outlook {
  readonly states: Float64Array[];
  readonly densities: number[][];
  readonly futures: Observation[][];
  readonly logWeight: number;
}

/** Densities are exact, unless they depend on values that are yet to come. Where weights are needed, `count` must be 1. */
export function lookerAhead(
  continuation: Continuation,
  steps: number,
  values: readonly Observation[],
): (parameters: ParameterValues, count: number, random: Random) => Outlook {
  const { structure, origin } = continuation;
  const { components } = structure;
  const K = structure.process.states;
  const smoothed = new Float64Array(structure.length * K);
  const exact = arrayOf(steps, (h): Probe | undefined => {
    const setting = continuation.setting(h);
    return setting.earlier.some(isBlank) ? undefined : probe(components, [setting], values);
  });

  return (parameters, count, random) => {
    const runs: { tail: Observation[]; states: Uint16Array }[] = [];
    let logWeight = 0;
    while (runs.length < count) {
      const { path } = structure.drawPaths(parameters, random);
      for (let use = 0; use < FUTURES_PER_PATH && runs.length < count; use++)
        runs.push({ tail: continuation.simulate(parameters, path, random), states: path.slice(origin) });
      if (continuation.needsWeights) logWeight = continuation.logWeight(parameters, path, runs[0].tail);
    }
    // The smoother knows nothing of the values that weigh a run, so there the run's own states stand for it.
    if (!continuation.needsWeights) structure.probabilities(parameters, "smoothed", smoothed);
    const states = arrayOf(steps, (h) =>
      continuation.needsWeights
        ? new Float64Array(K).with(runs[0].states[h], 1)
        : smoothed.slice((origin + h) * K, (origin + h + 1) * K),
    );
    const densities = exact.map((known, h) => {
      if (values.length === 0) return [];
      const settings = known ? [] : runs.map(({ tail }) => continuation.setting(h, tail));
      const byState = (known ?? probe(components, settings, values))(parameters);
      return values.map((_, v) =>
        known
          ? dot(states[h], byState.subarray(v * K))
          : runs.reduce((total, run, r) => total + byState[(r * values.length + v) * K + run.states[h]], 0) / count,
      );
    });
    return { states, densities, futures: runs.map(({ tail }) => tail.slice(-steps)), logWeight };
  };
}
