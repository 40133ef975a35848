/** ergodic impute: the posterior predictive distribution of each missing observation. */
import type { Command } from "commander";
import type { RunFiles } from "../../node/recorded-source.js";
import { impute } from "../../posterior/prediction/impute.js";
import { formatImputation } from "../../report/prediction.js";
import { addExamples } from "../options.js";
import {
  addDrawsOption,
  addFormatOptions,
  addSimulationOptions,
  type PredictionFlags,
  printPrediction,
} from "../prediction.js";
import { addRunArgument, useRun } from "../stored-run.js";

export function define(command: Command): void {
  addRunArgument(command).description("estimate the missing observations of a run's data");
  addFormatOptions(addSimulationOptions(addDrawsOption(command))).action(action);
  addExamples(command, "impute runs/first", "impute runs/first --csv > imputed.csv");
}

async function action(folder: string, flags: PredictionFlags & RunFiles): Promise<void> {
  const { json, csv, strict, model: modelFile, data, ...options } = flags;
  const { model, fit, warnings } = await useRun(folder, { model: modelFile, data });
  const result = impute(model, fit, options);
  const values = result.values.map(({ simulations, ...summary }) => summary);
  printPrediction({ ...result, values }, formatImputation, flags, warnings);
}
