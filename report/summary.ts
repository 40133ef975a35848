/** The summary as a table, and a summary that prints as one. */
import type { Selection } from "../diagnostics/select.js";
import { UNEQUAL_CHAINS } from "../diagnostics/summarise.js";
import { summary as plainSummary, type Summary, type VaryingSummary } from "../diagnostics/summary.js";
import type { Draws, Fit } from "../src/draws.js";
import { printing } from "./display.js";
import { fixed, percent } from "./numbers.js";
import { cells, HEADINGS } from "./summary-cells.js";
import { formatReasons, formatTable, paragraphs, wrap } from "./text.js";

/** The table, then the probabilities of counts and the reasons for gaps. The warnings are left to the caller. */
export function formatSummary({ variables, varying }: Summary): string {
  if (Object.keys(variables).length === 0) return "There are no variables to summarise.";
  return varying ? formatVarying(variables, varying) : formatVariables(variables);
}

/** The probability of each count, what holds over all of them, and then each likely one, the most probable first. */
function formatVarying(variables: Summary["variables"], { variable, counts }: VaryingSummary): string {
  const entries = Object.entries(counts);
  const rows = entries.map(([value, { probability, mcse }]) => [
    value,
    probability < 0.0005 ? "<0.001" : fixed(probability, 3),
    fixed(mcse, 3),
  ]);
  const given = entries
    .toSorted(([, a], [, b]) => b.probability - a.probability)
    .flatMap(([value, count]) => {
      if (!count.variables) return [];
      const heading = wrap(`Given ${variable} = ${value} (${percent(count.probability)} of the draws):`);
      return `${heading}\n${formatVariables(withoutReason(count.variables, UNEQUAL_CHAINS))}`;
    });
  // Pooled over the counts, mean[2] is of no one component, so it is shown only for want of anything better.
  const overall = Object.entries(variables).filter(([name]) => given.length === 0 || !name.includes("["));
  return paragraphs([
    formatTable([[variable, "probability", "MCSE"], ...rows]),
    entries.length === 1
      ? wrap(
          `No chain left ${variable} = ${entries[0][0]} after warm-up. The other values may be too improbable to ` +
            "be seen in a run of this length, or the jumps may be unable to reach them.",
          0,
        )
      : "",
    overall.length > 0
      ? `${wrap(`Over all values of ${variable}:`)}\n${formatVariables(Object.fromEntries(overall), variable)}`
      : "",
    ...given,
  ]);
}

/** Chains always differ in how often they visit a count, so that needs no saying. */
function withoutReason(variables: Summary["variables"], unwanted: string): Summary["variables"] {
  return Object.fromEntries(
    Object.entries(variables).map(([name, { reason, ...rest }]) => [
      name,
      reason === unwanted ? rest : { ...rest, reason },
    ]),
  );
}

/** `tabled` is a count whose probabilities have been shown already. */
function formatVariables(variables: Summary["variables"], tabled?: string): string {
  const entries = Object.entries(variables);
  const rows = [
    ["", "", "", "", "", "", "", "", "bulk", "tail", ""],
    [...HEADINGS.slice(0, -2), "ESS", "ESS", "present"],
    ...entries.map(([name, variable]) => [name, ...cells(variable)]),
  ];
  const someAbsent = entries.some(([, { present }]) => present !== undefined);
  const counts = entries.flatMap(([name, { probabilities = {} }]) =>
    name === tabled ? [] : formatProbabilities(name, probabilities),
  );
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
  return printing(result, print, async () => ({
    "text/html": (await import("./page/overview.js")).summaryHtml(result),
  }));
}

function formatProbabilities(name: string, probabilities: Record<string, number>): string[] {
  const shares = Object.entries(probabilities).sort(([a], [b]) => Number(a) - Number(b));
  if (shares.length < 2) return [];
  const items = shares.map(([value, share]) => `P(${value})=${percent(share)}`.replace(/=(?=[<>])/, ""));
  return [wrap(`${name}: ${items.join(", ")}`)];
}
