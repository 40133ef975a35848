/** The summary as a table, and a summary that prints as one. */
import type { Selection } from "../diagnostics/select.js";
import { summary as plainSummary, type Summary, type VariableSummary } from "../diagnostics/summary.js";
import type { Draws, Fit } from "../src/draws.js";
import { fixed, formatNumber, percent, significant } from "./numbers.js";
import { formatReasons, formatTable, paragraphs, wrap } from "./text.js";

/** The table, then the probabilities of counts and the reasons for gaps. The warnings are left to the caller. */
export function formatSummary({ variables }: Summary): string {
  const entries = Object.entries(variables);
  if (entries.length === 0) return "There are no variables to summarise.";
  const rows = [
    ["", "", "", "", "", "", "", "", "bulk", "tail", ""],
    ["variable", "mean", "sd", "5%", "median", "95%", "MCSE", "R-hat", "ESS", "ESS", "present"],
    ...entries.map(([name, variable]) => [name, ...cells(variable)]),
  ];
  const someAbsent = entries.some(([, { present }]) => present !== undefined);
  const counts = entries.flatMap(([name, { probabilities = {} }]) => formatProbabilities(name, probabilities));
  return paragraphs([
    formatTable(someAbsent ? rows : rows.map((row) => row.slice(0, -1))),
    counts.join("\n"),
    formatReasons(variables),
  ]);
}

/** Summarises a fit. The result is plain data, which `console.log` and `String` show as a table with its warnings. */
export function summary(source: Fit | Draws, options: Selection = {}): Summary {
  const result = plainSummary(source, options);
  const print = (): string =>
    paragraphs([formatSummary(result), ...result.warnings.map((warning) => wrap(`Warning: ${warning}`))]);
  return Object.defineProperties(result, {
    toString: { value: print },
    [Symbol.for("nodejs.util.inspect.custom")]: { value: print },
  });
}

function cells(variable: VariableSummary): string[] {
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

function formatProbabilities(name: string, probabilities: Record<string, number>): string[] {
  const shares = Object.entries(probabilities).sort(([a], [b]) => Number(a) - Number(b));
  if (shares.length < 2) return [];
  const items = shares.map(([value, share]) => `P(${value})=${percent(share)}`.replace(/=(?=[<>])/, ""));
  return [wrap(`${name}: ${items.join(", ")}`)];
}
