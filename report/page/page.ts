/** The report: one HTML file, with no script, that needs nothing from outside. */
import { asSampled } from "../../diagnostics/relabel/relabel.js";
import { summary } from "../../diagnostics/summary.js";
import { findStructure } from "../../models/hidden/at-parameters.js";
import type { Structure } from "../../models/hidden/structure.js";
import { type Fit, isFit, LOG_POSTERIOR } from "../../src/draws.js";
import { checkKeys, InputError, isInputError, show } from "../../src/errors.js";
import type { Model } from "../../src/model.js";
import type { Figure } from "../figures/chart.js";
import { isProfiled, shownSeries } from "../figures/data.js";
import * as figure from "../figures/index.js";
import { type Content, Markup, markup } from "../markup.js";
import { formatMoves } from "../moves.js";
import { formatSetup } from "../setup.js";
import { list, summaryTables, variablesToPlot, verdict } from "./overview.js";

export interface ReportOptions {
  /** Without it, the report has only what the draws show. */
  readonly model?: Model;
  /** The variables to summarise and plot. By default all are summarised, and up to 12 plotted. */
  readonly vars?: readonly string[];
  readonly title?: string;
  /** Further warnings for the verdict, such as that the run is unfinished. */
  readonly warnings?: readonly string[];
}

const MOST_PLOTTED = 12;

const STYLE = new Markup(`
body { font: 15px/1.5 system-ui, sans-serif; color: #222; background: #fff; max-width: 900px; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }
h1 { font-size: 1.5em; margin-bottom: 0 } h2 { font-size: 1.15em; margin: 1.8em 0 0.2em } h3 { font-size: 1em }
h1 + p, h2 + p { color: #555; margin-top: 0 }
.verdict { padding: 0.7em 1em; border-left: 5px solid } .good { background: #eaf6f0; border-color: #009e73 } .bad { background: #fdf0e6; border-color: #d55e00 }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; font-size: 0.9em }
td, th { padding: 0.15em 0.5em; text-align: right; border-bottom: 1px solid #eee } td { white-space: nowrap }
th:first-child { text-align: left } tbody th { font-weight: normal } section { overflow-x: auto }
svg { max-width: 100%; height: auto } pre { white-space: pre-wrap; font-size: 0.85em }
`);

export function htmlReport(fit: Fit, options: ReportOptions = {}): string {
  checkKeys("htmlReport", options, ["model", "vars", "title", "warnings"]);
  if (!fit || !isFit(fit)) throw new InputError(`htmlReport takes a fit, as sample gives, but got ${show(fit)}.`);
  const { model, title = "Ergodic report", warnings = [] } = options;
  const result = summary(fit, { vars: options.vars });
  const vars = variablesToPlot(result, MOST_PLOTTED);
  const omitted: string[] = [];
  const section = (heading: string, caption: string, make: () => Figure): Content => {
    try {
      return markup`<section><h2>${heading}</h2><p>${caption}</p>${new Markup(make().svg)}</section>`;
    } catch (error) {
      if (!isInputError(error)) throw error;
      omitted.push(`${heading}: ${error.message}`);
      return false;
    }
  };

  const { relabelling } = fit;
  const overall = [result.varying?.variable, LOG_POSTERIOR].filter((name): name is string => name !== undefined);
  const sections = [
    vars.length > 0 && [
      section(
        "Traces",
        relabelling
          ? `After relabelling. ${relabelling.description}`
          : "Chains that have converged overlap, and do not drift.",
        () => figure.trace(fit, { vars }),
      ),
      model &&
        relabelling &&
        section("Traces before relabelling", "The states as they were numbered when sampled.", () =>
          figure.trace(asSampled(model, fit), { vars }),
        ),
      result.varying &&
        section("Traces over all counts", "The count should change often in every chain.", () =>
          figure.trace(fit, { vars: overall }),
        ),
      section("Ranks", "Where each chain's draws stand among all the draws. Chains that agree are flat.", () =>
        figure.ranks(fit, { vars }),
      ),
      section("Autocorrelations", "The sooner they fall to 0, the more each draw is worth.", () =>
        figure.acf(fit, { vars }),
      ),
      section("Densities", "The posterior of each variable, by chain.", () => figure.densities(fit, { vars })),
      vars.length > 1 &&
        section("Pairs", "How the first few variables depend on each other.", () => figure.pairs(fit, { vars })),
    ],
    result.varying || result.variables.occupied?.sd
      ? section("The count", "The share of the draws with each value.", () => figure.count(fit))
      : false,
    model && modelSections(model, fit, section),
  ];
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${title}</title><style>${STYLE}</style></head><body>
<h1>${title}</h1><p>${fit.model}</p>${verdict([...warnings, ...result.warnings])}
<section><h2>Summary</h2>${summaryTables(result)}</section>${sections}
<section><h2>The run</h2>${preformatted(formatSetup(fit))}${preformatted(formatMoves(fit.moves))}${list(fit.notes)}</section>
${omitted.length > 0 && markup`<section><h2>Not shown</h2>${list(omitted)}</section>`}
</body></html>
`.source;
}

function preformatted(text: string): Content {
  return (
    text !== "" &&
    markup`<pre>${text
      .split("\n")
      .slice(0, 300)
      .map((line) => markup`${line}\n`)}</pre>`
  );
}

function modelSections(
  model: Model,
  fit: Fit,
  section: (heading: string, caption: string, make: () => Figure) => Content,
): Content {
  const fixed = model.varying?.at(model.varying.least) ?? model;
  const structure = findStructure(model);
  const process = structure?.process;
  const hasDurations = process?.fields.some(({ name }) => name.startsWith("duration"));
  const [count, all] = structure ? [shownSeries(structure).length, structure.columns.length] : [0, 0];
  const shown = count < all && all > 1 ? ` These are ${count} of the ${all} columns.` : "";
  return [
    fixed.hidden && section("Hidden states", `${statesCaption(structure)}${shown}`, () => figure.states(model, fit)),
    process &&
      section(
        "The fitted density",
        `Black is the whole, with its 90% band, and each colour a state's part.${shown}`,
        () => figure.fitted(model, fit),
      ),
    process?.isSequential &&
      section("Transitions", "The posterior mean of each probability.", () => figure.transitions(model, fit)),
    hasDurations &&
      section("Durations", "The probability that a state lasts so many steps, with its 90% band.", () =>
        figure.durations(model, fit),
      ),
    process &&
      section(
        "Predictive checks",
        "Grey is data simulated from the fit, and the line the real data. One far outside shows what the model misses.",
        () => figure.predictive(model, fit),
      ),
  ];
}

function statesCaption(structure?: Structure): string {
  const kinds = structure ? shownSeries(structure).map(isProfiled) : [];
  const ofPoints = "Each observation has the colour of its most probable state, and is fainter where that is in doubt.";
  const ofBars = "Bars are the share of each symbol among the observations of each state.";
  return kinds.includes(true) ? `${kinds.includes(false) ? `${ofPoints} ` : ""}${ofBars}` : ofPoints;
}
