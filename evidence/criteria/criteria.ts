/** PSIS-LOO and WAIC (Vehtari, Gelman and Gabry 2017; Watanabe 2010): how well a model predicts an unseen observation. */
import { variance } from "../../diagnostics/chains.js";
import { warnAbout } from "../../diagnostics/warnings.js";
import type { Fit } from "../../src/draws.js";
import { checkKeys, checkPositive } from "../../src/errors.js";
import { isModel, type Model } from "../../src/model.js";
import { range, sum } from "../../src/numerics/arrays.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import { average } from "../support/average.js";
import { paretoSmooth } from "./psis.js";
import { type LogLikelihoods, type Terms, termsOfFit, termsOfMatrix } from "./terms.js";

export interface Criterion {
  /** An estimate of Σ_i log p(y_i | the other observations). Higher is better; -2 times it is the deviance scale. */
  readonly elpd: number;
  /** How much `elpd` would vary between data sets, if its terms were independent. */
  readonly standardError: number;
  /** How much better the model fits the observations that it has seen: its effective number of parameters. */
  readonly effectiveParameters: number;
  /** The terms of `elpd`, one for each observation that is not missing. */
  readonly pointwise: readonly number[];
  readonly warnings: readonly string[];
  /** Which pointwise terms were used, and why they are valid. */
  readonly notes: readonly string[];
}

export interface Loo extends Criterion {
  /** For each term, the tail shape of its importance weights. Above 0.7 the term is unreliable. */
  readonly paretoK: readonly number[];
}

export interface LooOptions {
  /** The effective share of the draws, for all observations: 1. With a fit, each is found from the chains. */
  readonly relativeEfficiency?: number;
}

const LARGEST_WAIC_PENALTY = 0.4;

export function loo<State>(model: Model<State>, fit: Fit): Loo;
export function loo(logLikelihoods: LogLikelihoods, options?: LooOptions): Loo;
export function loo(source: Model | LogLikelihoods, second?: Fit | LooOptions): Loo {
  if (isModel(source)) return criteria(termsOfFit("loo", source, second as Fit)).loo;
  const options = (second ?? {}) as LooOptions;
  const terms = termsOfMatrix("loo", source);
  checkKeys("loo", options, ["relativeEfficiency"]);
  return criteria(terms, checkPositive("relativeEfficiency", options.relativeEfficiency ?? 1)).loo;
}

export function waic<State>(model: Model<State>, fit: Fit): Criterion;
export function waic(logLikelihoods: LogLikelihoods): Criterion;
export function waic(source: Model | LogLikelihoods, fit?: Fit): Criterion {
  return criteria(isModel(source) ? termsOfFit("waic", source, fit) : termsOfMatrix("waic", source)).waic;
}

/** The standard error of a sum of terms, or of differences between two models' terms. */
export function errorOfSum(terms: readonly number[]): number {
  return Math.sqrt(terms.length * variance(terms));
}

/** Both at once, since finding the terms costs more than either. */
export function criteria(terms: Terms, relativeEfficiency = 1): { loo: Loo; waic: Criterion } {
  const [fitted, leftOut, paretoK, penalties] = [[] as number[], [] as number[], [] as number[], [] as number[]];
  let draws = 0;
  for (const column of terms.columns()) {
    draws = column.length;
    const { chainLength: length } = terms;
    const chains =
      length && range(draws / length).map((chain) => column.subarray(chain * length, (chain + 1) * length));
    const { logMean, effective } = average(chains ? { chains } : { independent: column });
    const smoothed = paretoSmooth(
      column.map((term) => -term),
      (relativeEfficiency * effective) / draws,
    );
    const { logWeights } = smoothed;
    fitted.push(logMean);
    leftOut.push(logSumExp(logWeights.map((logWeight, draw) => logWeight + column[draw])) - logSumExp(logWeights));
    paretoK.push(smoothed.paretoK);
    penalties.push(variance(column));
  }

  const summarise = (pointwise: number[], warnings: string[]): Criterion => ({
    elpd: sum(pointwise),
    standardError: errorOfSum(pointwise),
    effectiveParameters: sum(fitted) - sum(pointwise),
    pointwise,
    warnings,
    notes: terms.notes,
  });
  const above = (values: readonly number[], limit: number): string[] =>
    range(values.length)
      .filter((index) => values[index] > limit)
      .sort((a, b) => values[b] - values[a] || 0)
      .map((index) => `${terms.positions[index] + 1} (${values[index].toFixed(2)})`);
  const limit = largestParetoK(draws);
  const looWarnings = warnAbout(
    above(paretoK, limit),
    (list) =>
      `Pareto k is above ${limit.toFixed(2)} for observation ${list}: leaving one of them out changes the posterior ` +
      "too much for importance sampling, so LOO is unreliable and probably too favourable.",
  );
  const waicWarnings = warnAbout(
    above(penalties, LARGEST_WAIC_PENALTY),
    (list) => `The WAIC penalty is above ${LARGEST_WAIC_PENALTY} for observation ${list}. Prefer LOO.`,
  );
  return {
    loo: { ...summarise(leftOut, looWarnings), paretoK },
    waic: summarise(
      fitted.map((term, index) => term - penalties[index]),
      waicWarnings,
    ),
  };
}

/** Few draws cannot cope even with a lighter tail. */
function largestParetoK(draws: number): number {
  return Math.min(0.7, 1 - 1 / Math.log10(draws));
}
