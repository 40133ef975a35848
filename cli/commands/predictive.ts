/** ergodic predictive: whether data simulated from the posterior, or from the prior, look like the real ones. */
import { statSync } from "node:fs";
import type { Command } from "commander";
import { loadModel } from "../../node/model/load.js";
import { posteriorPredictive, priorPredictive } from "../../posterior/prediction/checks.js";
import { formatCheck } from "../../report/prediction.js";
import { InputError } from "../../src/errors.js";
import { addExamples, parseAssignment, parseNumber } from "../options.js";
import { addFormatOptions, addSimulationOptions, type PredictionFlags, printPrediction } from "../prediction.js";
import { useRun } from "../stored-run.js";

interface Flags extends Omit<PredictionFlags, "draws"> {
  readonly prior?: boolean;
  readonly replicates?: number;
  readonly data?: string;
  readonly set?: Record<string, unknown>;
}

export function define(command: Command): void {
  command
    .description("compare the data with data simulated from the posterior or the prior")
    .argument("<source>", "a run folder; or a model file, whose prior is then checked")
    .option("--prior", "simulate from the prior of the run")
    .option("--model <file>", "the run's model file, if it has moved")
    .option("--data <file>", "the data of a model file; or the run's, if they have moved")
    .option("--set <key=value>", "a value for the model file's function; may be repeated", parseAssignment)
    .option("--replicates <n>", "how many data sets to simulate (default: 500)", parseNumber);
  addFormatOptions(addSimulationOptions(command)).action(action);
  addExamples(command, "predictive runs/first", "predictive model.ts --data data.csv");
}

async function action(source: string, flags: Flags): Promise<void> {
  const { json, csv, strict, prior, model: modelFile, data, set, ...options } = flags;
  if (statSync(source, { throwIfNoEntry: false })?.isFile()) {
    if (modelFile !== undefined) throw new InputError(`--model goes with a run folder, and ${source} is a file.`);
    return printPrediction(priorPredictive(await loadModel(source, { data, set }), options), formatCheck, flags);
  }
  const { model, fit, warnings } = await useRun(source, { model: modelFile, data });
  if (set) throw new InputError("--set goes with a model file. A run has its own values.");
  // The prior owes nothing to the draws.
  if (prior) printPrediction(priorPredictive(model, options), formatCheck, flags);
  else printPrediction(posteriorPredictive(model, fit, options), formatCheck, flags, warnings);
}
