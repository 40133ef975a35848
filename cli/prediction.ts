/** What the prediction commands share: their flags, and how a result is printed. */
import { type Command, Option } from "commander";
import type { AnyData } from "../models/hidden/data.js";
import { readNewRows } from "../node/new-data.js";
import type { NewDataOptions } from "../posterior/prediction/joined.js";
import type { TableOptions } from "../report/prediction.js";
import type { Fit } from "../src/draws.js";
import type { Model } from "../src/model.js";
import { addExamples, addStrictOption, parseNumber } from "./options.js";
import { addRunArgument, printWithWarnings, useRun } from "./stored-run.js";

export interface PredictionFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly draws?: number;
  readonly level?: number;
  readonly seed?: number;
  readonly strict?: boolean;
  /** The run's model file. */
  readonly model?: string;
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
  return addStrictOption(
    command
      .addOption(new Option("--csv", "print CSV at full precision").conflicts("json"))
      .option("--json", "print the result as JSON"),
  );
}

/** `runWarnings` are those of the run that the result rests on. */
export function printPrediction<Result extends { readonly notes?: string[]; readonly warnings?: string[] }>(
  result: Result,
  format: (result: Result, options: TableOptions) => string,
  flags: PredictionFlags,
  runWarnings: readonly string[] = [],
): void {
  printWithWarnings(result, () => format(result, { csv: flags.csv }), flags, runWarnings);
}

/** A command that applies a run's posterior to another data file. */
export function defineOnNewData<Result extends { readonly notes?: string[]; readonly warnings?: string[] }>(
  command: Command,
  apply: (model: Model, fit: Fit, data: AnyData, options: NewDataOptions) => Result,
  format: (result: Result, options: TableOptions) => string,
): void {
  addRunArgument(command, "--run-data")
    .requiredOption("--data <file>", 'new observations, with the columns of the run\'s data; "-" is standard input')
    .option("--continue", "the new rows carry on from the run's own (default: the hidden chain restarts)");
  addFormatOptions(addDrawsOption(command)).action(
    async (folder: string, flags: PredictionFlags & NewDataOptions & { data: string; runData?: string }) => {
      const { model, source, fit, warnings } = await useRun(folder, { model: flags.model, data: flags.runData });
      const fresh = await readNewRows(folder, flags.data, { model: flags.model }, { run: { model, source } });
      const result = apply(model, fit, fresh.data, { draws: flags.draws, continue: flags.continue });
      const notes = [...fresh.notes, ...(result.notes ?? [])];
      printPrediction({ ...result, notes }, format, flags, [...warnings, ...fresh.warnings]);
    },
  );
  addExamples(
    command,
    `${command.name()} runs/first --data next-year.csv --continue`,
    `${command.name()} runs/first --data new-patients.csv`,
  );
}
