/** The densities and sufficient statistics of a regression's observations. */

import { normalLogDensity } from "../../../src/distributions/continuous.js";
import { arrayOf } from "../../../src/numerics/arrays.js";
import { matrixOf } from "../../../src/numerics/matrix.js";
import type { Observed } from "../family.js";
import { accumulate, type VectorMoments } from "../multivariate-normal/observed.js";
import { sdOf } from "../normal/priors.js";
import { regressionFeature } from "../observations.js";
import { rowOf } from "./coefficients.js";
import type { RegressionParameters } from "./priors.js";
import { noiseOf } from "./updates.js";

/** `columns` are those of `readDesign`. */
export function observeDesign(
  columns: Float64Array[],
  states: number,
): Observed<RegressionParameters, VectorMoments[]> {
  const size = columns.length;
  const y = columns[size - 1];

  function gather(visit: (t: number, add: (state: number, weight: number) => void) => void): VectorMoments[] {
    const zeros = (): number[] => arrayOf(size, () => 0);
    const moments = arrayOf(states, () => ({ count: 0, mean: zeros(), scatter: arrayOf(size, zeros) }));
    const point = new Float64Array(size);
    let t = 0;
    const add = (state: number, weight: number): void => {
      if (weight === 0) return;
      for (let j = 0; j < size; j++) point[j] = columns[j][t];
      accumulate(moments[state], point, weight);
    };
    for (; t < y.length; t++) if (!Number.isNaN(y[t])) visit(t, add);
    return moments.map(({ count, mean, scatter }) => ({
      count,
      mean,
      scatter: matrixOf(size, size, (i, j) => scatter[Math.max(i, j)][Math.min(i, j)]),
    }));
  }

  return {
    isMissing: (step) => Number.isNaN(y[step]),
    emissions(parameters) {
      const noise = noiseOf(parameters);
      const lines = arrayOf(states, (k) => ({ row: rowOf(parameters, k), sd: sdOf(noise, k) }));
      const fill = (from: number, to: number, out: Float64Array): void => {
        for (let k = 0; k < states; k++) {
          const { row, sd } = lines[k];
          const logHeight = normalLogDensity(0, 0, sd);
          for (let t = from; t < to; t++) {
            let residual = y[t] - row[0];
            for (let j = 1; j < size; j++) residual -= row[j] * columns[j - 1][t];
            const z = residual / sd;
            out[(t - from) * states + k] = Number.isNaN(y[t]) ? 0 : logHeight - 0.5 * z * z;
          }
        }
      };
      return { kind: "general", states, fill };
    },
    tally: (_, path) => gather((t, add) => add(path[t], 1)),
    weightedTally: (_, weights) =>
      gather((t, add) => {
        for (let k = 0; k < states; k++) add(k, weights[t * states + k]);
      }),
    hasExactWeights: true,
    features: (random) => [regressionFeature(columns, random)],
  };
}
