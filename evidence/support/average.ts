/** The mean of values that are known by their logarithms, with its Monte Carlo error. */
import { extent, FEWEST_DRAWS, mean, pool, variance } from "../../diagnostics/chains.js";
import { splitEss } from "../../diagnostics/ess.js";
import { dot } from "../../src/numerics/matrix.js";
import { warnIf } from "./warn-if.js";

/** Logarithms in chains of one length, or independent of each other. */
export type Series = { readonly chains: readonly ArrayLike<number>[] } | { readonly independent: ArrayLike<number> };

export interface Average {
  readonly logMean: number;
  /** The standard error of `logMean`, by the delta method. */
  readonly error: number;
  /** How many independent values the series is worth. */
  readonly effective: number;
  /** (Σw)² / Σw²: how many of the values carry the mean. */
  readonly carrying: number;
}

/** With fewer values than this behind a mean, its error is as unsure as the mean itself. */
const FEWEST_CARRYING = 25;

export function valuesOf(series: Series): Float64Array {
  return pool("chains" in series ? series.chains : [series.independent]);
}

export function mapSeries(series: Series, change: (value: number) => number): Series {
  const map = (values: ArrayLike<number>): Float64Array => Float64Array.from(values).map(change);
  return "chains" in series ? { chains: series.chains.map(map) } : { independent: map(series.independent) };
}

export function average(series: Series): Average {
  const logs = valuesOf(series);
  const [, largest] = extent(logs);
  if (!Number.isFinite(largest)) return { logMean: largest, error: Infinity, effective: logs.length, carrying: 0 };
  const weights = logs.map((value) => Math.exp(value - largest));
  const length = "chains" in series ? series.chains[0].length : 0;
  const effective = Math.min(logs.length, (length >= FEWEST_DRAWS && splitEss(weights, length)) || Infinity);
  const centre = mean(weights);
  return {
    logMean: largest + Math.log(centre),
    error: Math.sqrt(variance(weights) / effective) / centre,
    effective,
    carrying: (centre * weights.length) ** 2 / dot(weights, weights),
  };
}

/** `what` names the values, as in "particles". */
export function weightWarnings({ carrying }: Pick<Average, "carrying">, what: string, advice: string): string[] {
  return warnIf(
    !(carrying >= FEWEST_CARRYING),
    `The estimate rests on about ${Math.round(carrying)} of the ${what}, so it has not converged and its error is ` +
      `unreliable. ${advice}`,
  );
}
