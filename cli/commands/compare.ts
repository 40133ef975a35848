/** ergodic compare: runs on the same data side by side. */
import type { Command } from "commander";
import { type CompareRunsOptions, compareRuns } from "../../node/compare-runs.js";
import { formatComparison } from "../../report/evidence.js";
import { addEvidenceOptions } from "../evidence-options.js";
import { addExamples, collect, parseNumber, type ResultFlags } from "../options.js";
import { printResult, tellNotes, tellWarnings } from "../output.js";

export function define(command: Command): void {
  command
    .description("compare runs by their evidence, PSIS-LOO and WAIC")
    .argument("<runs...>", "two or more run folders, made from the same data")
    .option("--model <file>", "a run's model file, if it has moved; may be repeated", collect)
    .option("--data <file>", "a run's data file, if it has moved; may be repeated", collect)
    .option("--by <criterion>", 'only "evidence", or only "loo" (with WAIC)')
    .option("--prior <odds>", "the models' prior odds, as in 2,1,1 (default: equal)", (text) =>
      text.split(",").map((odds) => parseNumber(odds.trim())),
    );
  addEvidenceOptions(command).action(
    async (folders: string[], { json, strict, ...options }: CompareRunsOptions & Omit<ResultFlags, "vars">) => {
      const comparison = await compareRuns(folders, options);
      printResult(json, comparison, () => formatComparison(comparison));
      tellNotes(comparison.notes);
      tellWarnings(comparison.warnings, strict);
    },
  );
  addExamples(command, "compare runs/two runs/three runs/four", "compare runs/two runs/three --by loo");
}
