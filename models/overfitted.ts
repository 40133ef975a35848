/**
 * Priors for an HMM with more states than the data need, under which the spare ones empty (van Havre, Rousseau, White
 * and Mengersen 2016). Users reach them as `overfitted.column` and so on.
 */
import { checkInteger, checkKeys, checkPositive, InputError } from "../src/errors.js";
import { arrayOf } from "../src/numerics/arrays.js";
import type { RowRule } from "./parameters/simplex-prior.js";

export interface OverfittedOptions {
  /** The concentration of all entries of a row but one. The authors advise 1 / the number of observations. */
  readonly low: number;
  /** The concentration of the remaining entry. 1 by default. */
  readonly high?: number;
}

/** `places` says which entries of a row may be the high one, each with the same prior probability. */
function rule(name: string, options: OverfittedOptions, places: (row: number) => number[]): RowRule {
  const owner = `overfitted.${name}`;
  checkKeys(owner, options, ["low", "high"]);
  const low = checkPositive(`low in ${owner}`, options.low);
  const high = checkPositive(`high in ${owner}`, options.high ?? 1);
  if (low > high) throw new InputError(`In ${owner}, low (${low}) must not exceed high (${high}).`);
  return {
    text: `${owner}(low ${Number(low.toPrecision(6))}, high ${Number(high.toPrecision(6))})`,
    concentrations: (row, size) => places(row).map((place) => arrayOf(size, (j) => (j === place ? high : low))),
  };
}

/** Every row is Dirichlet(high, low, ..., low). The authors' theorem and their advice are for this one. */
export function column(options: OverfittedOptions): RowRule {
  return rule("column", options, () => [0]);
}

/** `high` on the diagonal. */
export function diagonal(options: OverfittedOptions): RowRule {
  return rule("diagonal", options, (row) => [row]);
}

/** Each row, on its own, has the column prior or the diagonal prior with equal probability. */
export function mixture(options: OverfittedOptions): RowRule {
  return rule("mixture", options, (row) => (row === 0 ? [0] : [0, row]));
}

export interface ThresholdOptions {
  readonly states: number;
  readonly low: number;
  /** The number of free emission parameters of one state. 1 by default. */
  readonly parameters?: number;
  /** How many columns have `high`. 1 by default. */
  readonly columns?: number;
}

/** The value of `high` above which the column prior provably empties the spare states: their inequality (2.3). */
export function threshold(options: ThresholdOptions): number {
  checkKeys("overfitted.threshold", options, ["states", "low", "parameters", "columns"]);
  const K = checkInteger("states in overfitted.threshold", options.states, 2);
  const d = checkInteger("parameters in overfitted.threshold", options.parameters ?? 1, 1);
  const p = checkInteger("columns in overfitted.threshold", options.columns ?? 1, 1, K - 1);
  const low = checkPositive("low in overfitted.threshold", options.low);
  const slope = K * K - 3 * K + 4;
  if (low * slope >= d / 2)
    throw new InputError(
      `With ${K} states of ${d} parameter${d === 1 ? "" : "s"} each, the bound needs low below ` +
        `${Number((d / 2 / slope).toPrecision(3))}, but it is ${low}.`,
    );
  const dimension = (K - 1) * (K - 2 + d);
  return (((dimension + low * K) * (dimension + d / 2)) / (d / 2 - low * slope) - (K - p) * low) / p;
}
