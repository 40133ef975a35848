/** ergodic diagnose: the classic convergence diagnostics. */
import type { Command } from "commander";
import { diagnose } from "../../diagnostics/diagnose.js";
import { readDrawsAs } from "../../node/stored-draws.js";
import { formatDiagnosis } from "../../report/diagnosis.js";
import { addDrawsArgument, tableOptions } from "../data-options.js";
import { addExamples, addResultOptions, type ResultFlags } from "../options.js";
import { printResult, tellNotes, tellWarnings } from "../output.js";
import { remarksOn } from "../stored-run.js";

export function define(command: Command): void {
  addDrawsArgument(command).description("print Gelman-Rubin, Geweke and other classic diagnostics");
  addResultOptions(command).action(async (paths: string[], flags: ResultFlags) => {
    const { json, vars, strict } = flags;
    const source = await readDrawsAs(paths, tableOptions(flags));
    const found = diagnose(source.draws, { vars });
    const { notes, warnings } = remarksOn(source, vars, found.warnings);
    const result = { ...found, warnings };
    printResult(json, result, () => formatDiagnosis(result));
    tellNotes(notes);
    tellWarnings(warnings, strict);
  });
  addExamples(command, "diagnose runs/first", "diagnose output_1.csv output_2.csv --vars mu --json");
}
