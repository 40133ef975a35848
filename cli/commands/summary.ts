/** ergodic summary: estimates and how far to trust them. */
import type { Command } from "commander";
import { readDrawsAs } from "../../node/stored-draws.js";
import { addDrawsArgument, tableOptions } from "../data-options.js";
import { addExamples, addResultOptions, type ResultFlags } from "../options.js";
import { printSummary } from "../print-summary.js";

export function define(command: Command): void {
  addDrawsArgument(command).description("print means, quantiles, R-hat and effective sample sizes");
  addResultOptions(command).action(async (paths: string[], flags: ResultFlags) =>
    printSummary(await readDrawsAs(paths, tableOptions(flags)), flags),
  );
  addExamples(command, "summary runs/first --vars mean,sd", "summary output_1.csv output_2.csv --json --strict");
}
