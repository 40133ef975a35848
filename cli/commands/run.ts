/** ergodic run: from a model file to a summary. */
import type { Command } from "commander";
import { type RunOptions, run } from "../../node/run.js";
import type { ReadOptions } from "../../src/data/reading.js";
import { addReadOptions, gatherReadOptions } from "../data-options.js";
import { addExamples, parseAssignment, parseNumber, type ResultFlags } from "../options.js";
import { addSamplingOptions, sampleAndPrint } from "../sampling.js";

export function define(command: Command): void {
  command
    .description("sample a model, relabel the draws, and print their summary")
    .argument("<model>", "a .ts, .mts, .js or .mjs file whose default export is a model, or makes one")
    .option("--data <file>", 'CSV, TSV, JSON, FASTA or xlsx; "-" is standard input')
    .option("--set <key=value>", "a value for the model file's function; may be repeated", parseAssignment)
    .option("--out <folder>", "the run folder (default: a new one under runs/)")
    .option("--force", "replace the run that the folder holds");
  addReadOptions(command)
    .optionsGroup("Sampling:")
    .option("--chains <n>", "the number of chains (default: 4)", parseNumber)
    .option("--warmup <n>", "iterations to tune with and discard (default: 1000)", parseNumber)
    .option("--draws <n>", "draws to keep per chain (default: 1000)", parseNumber)
    .option("--thin <n>", "keep one iteration in this many (default: 1)", parseNumber)
    .option("--seed <n>", "decides every draw (default: a new one, which is printed)", parseNumber)
    .option("--relabel <method>", 'how to undo label switching, or "none" (default: stephens)');
  addSamplingOptions(command).action(action);
  addExamples(
    command,
    "run model.ts --data data.csv --out runs/first",
    "run model.ts --data data.csv --set states=3 --seed 1 --until-ess 1000",
    "run model.ts --data data.csv --out runs/big --chains 8 --chain-ids 3",
  );
}

function action(model: string, flags: RunOptions & ReadOptions & ResultFlags): Promise<void> {
  const { json, vars, strict, ...options } = gatherReadOptions(flags);
  return sampleAndPrint(flags, (controls) => run(model, { ...options, ...controls }));
}
