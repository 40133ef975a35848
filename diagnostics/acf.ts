/** The autocorrelation function of each chain. */
import type { Draws, Fit } from "../src/draws.js";
import { checkInteger, checkKeys } from "../src/errors.js";
import { arrayOf } from "../src/numerics/arrays.js";
import { autocovariance } from "./autocovariance.js";
import { type Chains, centre, checkChains, isConstant, whyUndefined, withoutAbsent } from "./chains.js";
import { type Selection, selectChains } from "./select.js";

export interface AutocorrelationOptions extends Selection {
  /** The longest lag: 30, or as many as a chain has. */
  readonly lags?: number;
}

export interface Autocorrelations {
  /** One array per chain, from lag 0. */
  readonly variables: Record<string, (number[] | null)[]>;
  /** For each variable with a null chain, the cause. Absent if there is none. */
  readonly reasons?: Record<string, string>;
}

const DEFAULT_LAGS = 30;

/** For each chain, the autocorrelations from lag 0 to `lags`; null if it is constant or not finite. */
export function acf(chains: Chains, lags = DEFAULT_LAGS): (number[] | null)[] {
  checkChains(chains);
  checkInteger("lags", lags, 0);
  return chains.map((chain) => {
    const { values, mean } = centre(chain);
    if (isConstant(values) || !Number.isFinite(mean)) return null;
    const covarianceAt = autocovariance([values]);
    const variance = covarianceAt(0);
    return arrayOf(Math.min(lags + 1, values.length), (lag) => covarianceAt(lag) / variance);
  });
}

export function autocorrelations(source: Fit | Draws, options: AutocorrelationOptions = {}): Autocorrelations {
  checkKeys("autocorrelations", options, ["vars", "lags"]);
  const reasons: [string, string][] = [];
  const entries = selectChains(source, options.vars).map(([name, chains]) => {
    const present = chains.map(withoutAbsent);
    const values = acf(present, options.lags);
    const causes = new Set(present.flatMap((chain, index) => (values[index] ? [] : whyUndefined([chain]))));
    if (causes.size > 0) reasons.push([name, [...causes].join("; ")]);
    return [name, values] as const;
  });
  return {
    variables: Object.fromEntries(entries),
    ...(reasons.length > 0 && { reasons: Object.fromEntries(reasons) }),
  };
}
