/** ergodic impute: the posterior predictive distribution of each missing observation. */
import type { Command } from "commander";
import { impute } from "../../inference/prediction/impute.js";
import { openRun } from "../../node/reopen.js";
import { formatImputation } from "../../report/prediction.js";
import { addExamples } from "../options.js";
import {
  addDrawsOption,
  addFormatOptions,
  addSimulationOptions,
  type PredictionFlags,
  printPrediction,
} from "../prediction.js";

export function define(command: Command): void {
  command.description("estimate the missing observations of a run's data").argument("<run>", "a run folder");
  addFormatOptions(addSimulationOptions(addDrawsOption(command))).action(action);
  addExamples(command, "impute runs/first", "impute runs/first --csv > imputed.csv");
}

async function action(folder: string, flags: PredictionFlags): Promise<void> {
  const { json, csv, ...options } = flags;
  const { model, fit } = await openRun(folder);
  const result = impute(model, fit, options);
  const values = result.values.map(({ simulations, ...summary }) => summary);
  printPrediction({ ...result, values }, formatImputation, flags, fit.warnings);
}
