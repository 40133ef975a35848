/** Trace plots for a terminal. */
import { extent, pool } from "../diagnostics/chains.js";
import { type Selection, selectChains } from "../diagnostics/select.js";
import type { Draws, Fit } from "../src/draws.js";
import { checkKeys } from "../src/errors.js";
import { formatNumber } from "./numbers.js";
import { drawPanels, type PlotOptions } from "./panels.js";
import { paragraphs, wrap } from "./text.js";

/** Each variable's draws in order, with the chains side by side on one scale. */
export function tracePlot(source: Fit | Draws, options: Selection & PlotOptions = {}): string {
  checkKeys("tracePlot", options, ["vars", "width", "color"]);
  return paragraphs(selectChains(source, options.vars).map(([name, chains]) => plotVariable(name, chains, options)));
}

function plotVariable(name: string, series: readonly Float64Array[], options: PlotOptions): string {
  const all = pool(series);
  const finite = all.filter(Number.isFinite);
  if (finite.length === 0) return wrap(`Trace of ${name}: no finite draws`);
  const [low, high] = extent(finite);
  const resolution = finite.every(Number.isSafeInteger) ? 1 : high / 100 - low / 100;
  const ticks = [high, low].map((value) => [value, formatNumber(value, resolution)] as const);
  const hidden = all.length - finite.length;
  const title = `Trace of ${name}${hidden > 0 ? ` (absent or infinite in ${hidden} of ${all.length} draws)` : ""}`;
  return drawPanels({ title, series, style: "line", low, high, ticks, across: ["draw", 1] }, options);
}
