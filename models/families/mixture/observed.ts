/** The observations of a mixture within each state: its components are summed out, and drawn only to be counted. */
import { range } from "../../../src/numerics/arrays.js";
import { logSumExp } from "../../../src/numerics/log-space.js";
import { fillLogDensities } from "../../../src/trellis/emissions.js";
import { clusterEvenly } from "../../hidden/partition.js";
import type { ParameterValues } from "../../parameters/field.js";
import { type Components, type Observed, roughFit } from "../family.js";
import { type Nesting, WEIGHT_KEY } from "./fields.js";

export interface MixtureStatistics {
  /** Those of the inner family. */
  readonly inner: unknown;
  /** At k × M + m: the observations that component m of state k holds. */
  readonly counts: Float64Array;
}

const BLOCK = 256;
/** The share of an observation that a rough fit gives to the components that it was not put in. */
const TRACE = 1e-3;

export function observeMixture(
  family: Components<ParameterValues>,
  inner: Observed<ParameterValues>,
  nesting: Nesting,
  { steps, states, components }: Record<"steps" | "states" | "components", number>,
): Observed<ParameterValues, MixtureStatistics> {
  const width = states * components;

  /** Gives a function that visits each step of a range with log (weight × density) of every component. */
  function walker(
    parameters: ParameterValues,
  ): (from: number, to: number, visit: (t: number, logs: Float64Array) => void) => void {
    const emissions = inner.emissions(nesting.flatten(parameters));
    const logWeights = (parameters[WEIGHT_KEY] as number[][]).flat();
    const [block, row] = [new Float64Array(Math.min(BLOCK, steps) * width), new Float64Array(width)];
    return (from, to, visit) => {
      for (let first = from; first < to; first += BLOCK) {
        const last = Math.min(to, first + BLOCK);
        fillLogDensities(emissions, first, last, block);
        for (let t = first; t < last; t++) {
          for (let cell = 0; cell < width; cell++) row[cell] = block[(t - first) * width + cell] + logWeights[cell];
          visit(t, row);
        }
      }
    };
  }

  const own = new Float64Array(components);
  /** Leaves each component's share of state k in `own`, and returns that state's log density. */
  function shares(logs: Float64Array, k: number): number {
    for (let m = 0; m < components; m++) own[m] = logs[k * components + m];
    const logTotal = logSumExp(own);
    for (let m = 0; m < components; m++) own[m] = Math.exp(own[m] - logTotal) || 0;
    return logTotal;
  }

  return {
    isMissing: (step) => inner.isMissing(step),
    features: (random) => inner.features(random),
    emissions(parameters) {
      const walk = walker(parameters);
      const fill = (from: number, to: number, out: Float64Array): void =>
        walk(from, to, (t, logs) => {
          for (let k = 0; k < states; k++) {
            for (let m = 0; m < components; m++) own[m] = logs[k * components + m];
            out[(t - from) * states + k] = inner.isMissing(t) ? 0 : logSumExp(own);
          }
        });
      return { kind: "general", states, fill };
    },
    tally(parameters, path, random) {
      const [drawn, counts] = [new Uint16Array(steps), new Float64Array(width)];
      walker(parameters)(0, steps, (t, logs) => {
        drawn[t] = path[t] * components + (shares(logs, path[t]) > -Infinity ? random.index(own) : 0);
        if (!inner.isMissing(t)) counts[drawn[t]]++;
      });
      return { inner: inner.tally(nesting.flatten(parameters), drawn, random), counts };
    },
    weightedTally(parameters, weights) {
      const [split, counts] = [new Float64Array(steps * width), new Float64Array(width)];
      walker(parameters)(0, steps, (t, logs) => {
        for (let k = 0; k < states; k++) {
          shares(logs, k);
          for (let m = 0, cell = k * components; m < components; m++, cell++) {
            split[t * width + cell] = weights[t * states + k] * own[m];
            if (!inner.isMissing(t)) counts[cell] += split[t * width + cell];
          }
        }
      });
      return { inner: inner.weightedTally(nesting.flatten(parameters), split), counts };
    },
    // Segmental k-means: the observations of each state are clustered into its components.
    roughFit(parameters, weights, random) {
      const features = inner.features(random);
      const split = new Float64Array(steps * width).fill(TRACE / width);
      for (let k = 0; k < states; k++) {
        const members = range(steps).filter((t) => weights[t * states + k] >= 0.5);
        if (members.length === 0) continue;
        const clusters = clusterEvenly(
          features.map((series) => Float64Array.from(members, (t) => series[t])),
          components,
        );
        for (const [index, t] of members.entries()) split[t * width + k * components + clusters[index]] += 1;
      }
      return nesting.nest(roughFit(family, inner, nesting.flatten(parameters), split, random));
    },
  };
}
