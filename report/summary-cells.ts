/** A row of the summary as text, for the terminal and the page alike. */
import type { VariableSummary } from "../diagnostics/summary.js";
import { fixed, formatNumber, percent, significant } from "./numbers.js";

export const HEADINGS = ["variable", "mean", "sd", "5%", "median", "95%", "MCSE", "R-hat", "bulk ESS", "tail ESS"];

export function cells(variable: VariableSummary): string[] {
  const { mean, sd, q5, median, q95, mcseMean, probabilities, present } = variable;
  // Digits run to the Monte Carlo error, and far enough to tell the quantiles apart when outliers inflate the sd.
  const spreads = [mcseMean ?? 0, (sd ?? 0) / 10, ((q95 ?? 0) - (q5 ?? 0)) / 30];
  const resolution = Math.min(...spreads.filter((spread) => spread > 0));
  const estimate = (value: number | null): string =>
    resolution < Infinity ? formatNumber(value, Math.max(resolution, (sd ?? 0) / 1e4)) : formatNumber(value, 0);
  const quantile = (value: number | null): string =>
    formatNumber(value, probabilities && Number.isInteger(value) ? 1 : resolution);
  return [
    ...[mean, sd].map(estimate),
    ...[q5, median, q95].map(quantile),
    significant(mcseMean, 2),
    fixed(variable.rhat, 3),
    fixed(variable.essBulk, 0),
    fixed(variable.essTail, 0),
    present === undefined ? "" : percent(present),
  ];
}
