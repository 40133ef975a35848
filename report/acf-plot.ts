/** Autocorrelation plots for a terminal. */
import type { Autocorrelations } from "../diagnostics/acf.js";
import { extent, pool } from "../diagnostics/chains.js";
import { checkKeys } from "../src/errors.js";
import { drawPanels, type PlotOptions } from "./panels.js";
import { paragraphs, wrap } from "./text.js";

/** A bar for each lag, with the chains side by side on one scale. */
export function acfPlot({ variables, reasons = {} }: Autocorrelations, options: PlotOptions = {}): string {
  checkKeys("acfPlot", options, ["width", "color"]);
  const plots = Object.entries(variables).map(([name, chains]) => {
    const title = `Autocorrelation of ${name}`;
    const reason = Object.hasOwn(reasons, name) ? reasons[name] : undefined;
    if (chains.every((chain) => chain === null)) return wrap(`${title}: undefined (${reason ?? "no draws"})`);
    const series = chains.map((chain) => chain ?? []);
    const [least] = extent(pool(series));
    // Few distinct scales, so that the plots of different variables can be compared by eye.
    const low = [-0.2, -0.5].find((floor) => least >= floor) ?? -1;
    const ticks = [1, 0, low, 0.5].map((value) => [value, value.toFixed(1)] as const);
    const note = reason ? ` (blank where undefined: ${reason})` : "";
    return drawPanels({ title: title + note, series, style: "bars", low, high: 1, ticks, across: ["lag", 0] }, options);
  });
  return paragraphs(plots);
}
