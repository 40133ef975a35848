/** ergodic report: a run as one HTML file. */
import type { Command } from "commander";
import { type WriteReportOptions, writeReport } from "../../node/write-report.js";
import { plainText } from "../../report/text.js";
import { addExamples, addResultOptions, type ResultFlags } from "../options.js";
import { printResult, tellWarnings } from "../output.js";
import { addRunArgument } from "../stored-run.js";

export function define(command: Command): void {
  addRunArgument(command)
    .description("write a run's verdict, summary and figures as one HTML file")
    .option("--out <file>", "where to write it (default: report.html in the run folder)")
    .option("--force", "let --out replace a file");
  addResultOptions(command).action(
    async (folder: string, { json, strict, ...options }: WriteReportOptions & ResultFlags) => {
      const result = await writeReport(folder, options);
      printResult(json, result, () => plainText(result.path));
      tellWarnings(result.warnings, strict);
    },
  );
  addExamples(command, "report runs/first", "report runs/first --vars mean,sd --out means.html");
}
