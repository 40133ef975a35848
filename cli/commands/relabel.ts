/** ergodic relabel: undo label switching again, with no new sampling. */
import type { Command } from "commander";
import { selectVariables } from "../../diagnostics/select.js";
import { readRun } from "../../node/folder/read-run.js";
import { relabelRun } from "../../node/reopen.js";
import { addExamples, addResultOptions, type ResultFlags } from "../options.js";
import { printSummary } from "../print-summary.js";

export function define(command: Command): void {
  command
    .description("relabel a run's stored draws again, and print their summary")
    .argument("<run>", "a run folder")
    .option("--method <method>", 'the method, or "none" for the order as sampled (default: stephens)');
  addResultOptions(command, { strict: true }).action(
    async (folder: string, flags: ResultFlags & { method?: string }) => {
      // Bad usage must leave the files as they are.
      if (flags.vars) selectVariables(readRun(folder).draws, flags.vars);
      printSummary(await relabelRun(folder, { method: flags.method }), flags);
    },
  );
  addExamples(command, "relabel runs/first --method none", "relabel runs/first --method stephens");
}
