/** The emission densities of every step under every state: all that the engine knows of the observations. */
import { LOG_SQRT_TWO_PI } from "../numerics/log-space.js";

/** Normal densities, which the SIMD kernels evaluate themselves. NaN in `y` is a missing value. */
export interface NormalEmissions {
  readonly kind: "normal";
  readonly states: number;
  readonly y: Float64Array;
  readonly mean: readonly number[];
  readonly sd: readonly number[];
}

/** Observations with few distinct values: step t has log density logTable[codes[t] × states + k] in state k. */
export interface TabulatedEmissions {
  readonly kind: "table";
  readonly states: number;
  readonly codes: Int32Array;
  readonly logTable: Float64Array;
}

/** Any other densities, computed a block of steps at a time. */
export interface GeneralEmissions {
  readonly kind: "general";
  readonly states: number;
  /** Writes log p(y_t | state k) to out[(t - from) × states + k] for from ≤ t < to; 0 where y_t is missing. */
  fill(from: number, to: number, out: Float64Array): void;
}

export type Emissions = NormalEmissions | TabulatedEmissions | GeneralEmissions;

/** `GeneralEmissions.fill`, for every kind. */
export function fillLogDensities(emissions: Emissions, from: number, to: number, out: Float64Array): void {
  if (emissions.kind === "general") {
    emissions.fill(from, to, out);
    return;
  }
  const { states } = emissions;
  if (emissions.kind === "table") {
    const { codes, logTable } = emissions;
    for (let t = from, cell = 0; t < to; t++)
      for (let k = 0; k < states; k++) out[cell++] = logTable[codes[t] * states + k];
    return;
  }
  const { y } = emissions;
  for (let k = 0; k < states; k++) {
    const [mean, sd] = [emissions.mean[k], emissions.sd[k]];
    const logHeight = -Math.log(sd) - LOG_SQRT_TWO_PI;
    for (let t = from, cell = k; t < to; t++, cell += states) {
      const z = (y[t] - mean) / sd;
      out[cell] = Number.isNaN(y[t]) ? 0 : logHeight - 0.5 * z * z;
    }
  }
}
