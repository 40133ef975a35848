/** What the commands that use a run share: the flags that find its files, and the warnings that each must repeat. */
import type { Command } from "commander";
import type { Run } from "../node/folder/read-run.js";
import type { RunFiles } from "../node/recorded-source.js";
import type { RunModel } from "../node/reopen.js";
import { runWarnings, warningsBeyond } from "../node/run-warnings.js";
import type { StoredDraws } from "../node/stored-draws.js";
import type { ResultFlags } from "./options.js";
import { printResult, tellNotes, tellWarnings } from "./output.js";

/** Where `--data` means new data, the run's own are `--run-data`. */
export function addRunArgument(command: Command, dataFlag: "--data" | "--run-data" = "--data"): Command {
  return command
    .argument("<run>", "a run folder")
    .option("--model <file>", "the run's model file, if it has moved")
    .option(`${dataFlag} <file>`, "the run's data file, if it has moved");
}

/** A run with its model, and the warnings that a result of them must carry. */
export async function useRun(folder: string, files: RunFiles): Promise<RunModel & { fit: Run; warnings: string[] }> {
  // The commands that only read draws start sooner without the means to build a model.
  const { openWithSource } = await import("../node/reopen.js");
  const run = await openWithSource(folder, { model: files.model, data: files.data });
  return { ...run, warnings: runWarnings(run.fit) };
}

/** Prints a result with the warnings of its run before its own. */
export function printWithWarnings<Result extends Partial<Pick<StoredDraws, "notes" | "warnings">>>(
  result: Result,
  format: (result: Result) => string,
  { json, strict }: ResultFlags,
  ofRun: readonly string[],
): void {
  const whole = { ...result, warnings: [...new Set([...ofRun, ...(result.warnings ?? [])])] };
  printResult(json, whole, () => format(whole));
  tellNotes(result.notes ?? []);
  tellWarnings(whole.warnings, strict);
}

/** The notes and warnings of a result that has judged the chosen variables itself, and `found` these warnings. */
export function remarksOn(
  source: StoredDraws,
  vars: readonly string[] | undefined,
  found: readonly string[],
): { notes: string[]; warnings: string[] } {
  const beyond = warningsBeyond(source, vars, found);
  // Loose files may have columns that are no part of the model, so there the user's choice decides the status.
  const [notes, warnings] = "folder" in source ? [[], beyond] : [beyond, []];
  return { notes: [...source.notes, ...notes], warnings: [...source.warnings, ...found, ...warnings] };
}
