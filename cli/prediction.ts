/** What the prediction commands share: their flags, and how a result is printed. */
import { type Command, Option } from "commander";
import type { NewData } from "../models/hidden/data.js";
import { readNewData } from "../node/new-data.js";
import { openRun } from "../node/reopen.js";
import type { TableOptions } from "../report/prediction.js";
import type { Fit } from "../src/draws.js";
import type { Model } from "../src/model.js";
import { addExamples, parseNumber } from "./options.js";
import { printResult, tellNotes, tellWarnings } from "./output.js";

export interface PredictionFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly draws?: number;
  readonly level?: number;
  readonly seed?: number;
}

export function addDrawsOption(command: Command): Command {
  return command.option("--draws <n>", "the most posterior draws to use (default: 1000)", parseNumber);
}

export function addSimulationOptions(command: Command): Command {
  return command
    .option("--level <probability>", "of the central intervals (default: 0.9)", parseNumber)
    .option("--seed <n>", "decides the simulations (default: 1)", parseNumber);
}

export function addFormatOptions(command: Command): Command {
  return command
    .addOption(new Option("--csv", "print CSV at full precision").conflicts("json"))
    .option("--json", "print the result as JSON");
}

/** `runWarnings` are those of the run that the result rests on. */
export function printPrediction<Result extends { readonly notes?: string[]; readonly warnings?: string[] }>(
  result: Result,
  format: (result: Result, options: TableOptions) => string,
  { json, csv }: PredictionFlags,
  runWarnings: readonly string[] = [],
): void {
  const warnings = [...runWarnings, ...(result.warnings ?? [])];
  printResult(json, { ...result, warnings }, () => format(result, { csv }));
  tellNotes(result.notes ?? []);
  tellWarnings(warnings);
}

/** A command that applies a run's posterior to another data file. */
export function defineOnNewData<Result extends { readonly notes?: string[]; readonly warnings?: string[] }>(
  command: Command,
  apply: (model: Model, fit: Fit, data: NewData, options: { draws?: number }) => Result,
  format: (result: Result, options: TableOptions) => string,
): void {
  command
    .argument("<run>", "a run folder")
    .requiredOption("--data <file>", 'new observations, with the columns of the run\'s data; "-" is standard input');
  addFormatOptions(addDrawsOption(command)).action(
    async (folder: string, flags: PredictionFlags & { data: string }) => {
      const { model, fit } = await openRun(folder);
      const result = apply(model, fit, await readNewData(folder, flags.data), { draws: flags.draws });
      printPrediction(result, format, flags, fit.warnings);
    },
  );
  addExamples(command, `${command.name()} runs/first --data new.csv`);
}
