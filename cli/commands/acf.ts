/** ergodic acf: each chain's autocorrelations. */
import type { Command } from "commander";
import { autocorrelations } from "../../diagnostics/acf.js";
import { runWarnings } from "../../node/run-warnings.js";
import { readDrawsAs } from "../../node/stored-draws.js";
import { acfPlot } from "../../report/acf-plot.js";
import { addDrawsArgument, tableOptions } from "../data-options.js";
import { addExamples, addResultOptions, parseNumber, type ResultFlags } from "../options.js";
import { plotOptions, printResult, tellNotes, tellWarnings } from "../output.js";
import { addSvgOptions, type SvgFlags, svgWriter } from "../svg.js";

export function define(command: Command): void {
  addDrawsArgument(command)
    .description("plot the autocorrelation of each chain")
    .option("--lags <n>", "the longest lag (default: 30)", parseNumber);
  addResultOptions(addSvgOptions(command)).action(
    async (paths: string[], flags: ResultFlags & SvgFlags & { lags?: number }) => {
      const [writeSvg, options] = [svgWriter(flags), { vars: flags.vars, lags: flags.lags }];
      const source = await readDrawsAs(paths, tableOptions(flags));
      const { draws, notes } = source;
      const warnings = runWarnings(source);
      const result = autocorrelations(draws, options);
      if (flags.json || !writeSvg)
        printResult(flags.json, { ...result, warnings }, () => acfPlot(result, plotOptions()));
      await writeSvg?.((figure) => figure.acf(draws, options));
      tellNotes(notes);
      tellWarnings(warnings, flags.strict);
    },
  );
  addExamples(command, "acf runs/first --vars mean --lags 50");
}
