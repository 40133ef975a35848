/** The parts of a page that need only draws: the verdict and the summary. */

import { type Summary, summary } from "../../diagnostics/summary.js";
import type { Fit } from "../../src/draws.js";
import { isSamplerColumn } from "../../src/draws.js";
import { trace } from "../figures/chains.js";
import { type Content, Markup, markup } from "../markup.js";
import { cells, HEADINGS } from "../summary-cells.js";

const MOST_ROWS = 500;

export function list(items: readonly string[]): Content {
  return items.length > 0 && markup`<ul>${items.map((item) => markup`<li>${item}</li>`)}</ul>`;
}

export function table(headings: readonly string[], rows: readonly (readonly string[])[]): Markup {
  const body = rows
    .slice(0, MOST_ROWS)
    .map(([name, ...rest]) => markup`<tr><th>${name}</th>${rest.map((cell) => markup`<td>${cell}</td>`)}</tr>`);
  const more =
    rows.length > MOST_ROWS &&
    markup`<p>These are the first ${MOST_ROWS} of ${rows.length} rows. <code>ergodic summary</code> prints them all.</p>`;
  return markup`<table><thead><tr>${headings.map((heading) => markup`<th>${heading}</th>`)}</tr></thead><tbody>${body}</tbody></table>${more}`;
}

function variableTable(variables: Summary["variables"]): Markup {
  return table(
    HEADINGS,
    Object.entries(variables).map(([name, variable]) => [name, ...cells(variable).slice(0, HEADINGS.length - 1)]),
  );
}

/** Where a count is unknown: what all counts share, and then the parameters given each likely one. */
export function summaryTables({ variables, varying }: Summary): Markup {
  if (!varying) return variableTable(variables);
  const shared = Object.fromEntries(Object.entries(variables).filter(([name]) => !name.includes("[")));
  const given = Object.entries(varying.counts).map(
    ([value, { probability, variables: own }]) =>
      own &&
      markup`<h3>Given ${varying.variable} = ${value}, which has probability ${probability.toFixed(3)}</h3>${variableTable(own)}`,
  );
  return markup`${variableTable(shared)}${given}`;
}

export function verdict(warnings: readonly string[]): Markup {
  return warnings.length === 0
    ? markup`<div class="verdict good"><strong>No sign of trouble.</strong> The chains agree, and there are enough effective draws.</div>`
    : markup`<div class="verdict bad"><strong>Do not rely on these results yet.</strong>${list(warnings)}</div>`;
}

/** At most `limit` variables to plot: those that vary, and of too many the first few and those with the worst R-hat. */
export function variablesToPlot({ variables, varying }: Summary, limit: number): string[] {
  const [likeliest] = Object.entries(varying?.counts ?? {}).sort(([, a], [, b]) => b.probability - a.probability);
  const entries = Object.entries(likeliest?.[1].variables ?? variables).filter(
    ([name, { sd }]) => !isSamplerColumn(name) && sd !== 0,
  );
  const rest = entries.slice(limit / 2).sort(([, a], [, b]) => (b.rhat ?? 0) - (a.rhat ?? 0));
  const chosen = entries
    .filter((entry, index) => index < limit / 2 || rest.indexOf(entry) < limit / 2)
    .map(([name]) => name);
  return likeliest?.[1].variables && chosen.length > 0 ? [`${varying?.variable}=${likeliest[0]}`, ...chosen] : chosen;
}

export function summaryHtml(result: Summary): string {
  return markup`${summaryTables(result)}${list(result.warnings)}`.source;
}

/** What a notebook shows of a fit. */
export function fitHtml(fit: Fit): string {
  const result = summary(fit);
  const vars = variablesToPlot(result, 6);
  const traces = vars.length > 0 && new Markup(trace(fit, { vars }).svg);
  return markup`<p>${fit.model}</p>${verdict(result.warnings)}${summaryTables(result)}${traces}`.source;
}
