/** ergodic acf: each chain's autocorrelations. */
import type { Command } from "commander";
import { autocorrelations } from "../../diagnostics/acf.js";
import { readDraws } from "../../node/stored-draws.js";
import { acfPlot } from "../../report/acf-plot.js";
import { addDrawsArgument, addExamples, addResultOptions, parseNumber, type ResultFlags } from "../options.js";
import { plotOptions, printResult, tellNotes, tellWarnings } from "../output.js";

export function define(command: Command): void {
  addDrawsArgument(command)
    .description("plot the autocorrelation of each chain")
    .option("--lags <n>", "the longest lag (default: 30)", parseNumber);
  addResultOptions(command, { strict: false }).action(
    async (paths: string[], flags: ResultFlags & { lags?: number }) => {
      const { draws, notes, warnings } = await readDraws(...paths);
      const result = autocorrelations(draws, { vars: flags.vars, lags: flags.lags });
      printResult(flags.json, result, () => acfPlot(result, plotOptions()));
      tellNotes(notes);
      tellWarnings(warnings);
    },
  );
  addExamples(command, "acf runs/first --vars mean --lags 50");
}
