/** ergodic report: a run as one HTML file. */
import type { Command } from "commander";
import { type WriteReportOptions, writeReport } from "../../node/write-report.js";
import { plainText } from "../../report/text.js";
import { addExamples, addResultOptions } from "../options.js";
import { printResult, tellWarnings } from "../output.js";

export function define(command: Command): void {
  command
    .description("write a run's verdict, summary and figures as one HTML file")
    .argument("<run>", "a run folder")
    .option("--out <file>", "where to write it (default: report.html in the run folder)")
    .option("--force", "let --out replace a file");
  addResultOptions(command, { strict: false }).action(
    async (folder: string, { json, ...options }: WriteReportOptions & { json?: boolean }) => {
      const result = await writeReport(folder, options);
      printResult(json, result, () => plainText(result.path));
      tellWarnings(result.warnings);
    },
  );
  addExamples(command, "report runs/first", "report runs/first --vars mean,sd --out means.html");
}
