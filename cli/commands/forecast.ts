/** ergodic forecast: the posterior predictive distribution of the next observations. */
import type { Command } from "commander";
import { readFutureRows } from "../../node/new-data.js";
import { forecast } from "../../posterior/prediction/forecast.js";
import { formatForecast } from "../../report/prediction.js";
import { addExamples, parseNumber } from "../options.js";
import {
  addDrawsOption,
  addFormatOptions,
  addSimulationOptions,
  type PredictionFlags,
  printPrediction,
} from "../prediction.js";
import { addRunArgument, useRun } from "../stored-run.js";

interface Flags extends PredictionFlags {
  readonly steps?: number;
  readonly sequence?: string;
  readonly data?: string;
  readonly runData?: string;
}

export function define(command: Command): void {
  addRunArgument(command, "--run-data")
    .description("predict the next observations and their hidden states")
    .option("--steps <n>", "how far ahead (default: 10, or the rows of --data)", parseNumber)
    .option("--sequence <label>", "the sequence to continue (default: the last)")
    .option("--data <file>", "the future's covariates: the run's columns, with the observations empty or left out");
  addFormatOptions(addSimulationOptions(addDrawsOption(command))).action(action);
  addExamples(command, "forecast runs/first --steps 5", "forecast runs/sales --data next-weeks.csv --level 0.8 --csv");
}

async function action(folder: string, flags: Flags): Promise<void> {
  const { json, csv, strict, model: modelFile, data, runData, ...options } = flags;
  const { model, source, fit, warnings } = await useRun(folder, { model: modelFile, data: runData });
  const future =
    data === undefined
      ? undefined
      : await readFutureRows(folder, data, { model: modelFile }, { model, source }, options.sequence);
  const { simulations, ...result } = forecast(model, fit, { ...options, ...future?.covariates });
  const notes = [...(future?.notes ?? []), ...result.notes];
  printPrediction({ ...result, notes }, formatForecast, flags, [...warnings, ...(future?.warnings ?? [])]);
}
