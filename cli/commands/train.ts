/** ergodic train: a labeller from a file of labelled sequences. */
import { type Command, Option } from "commander";
import { KINDS, type TrainFileOptions, trainFile } from "../../node/labelling.js";
import { plainText, wrap } from "../../report/text.js";
import { addColumnOptions } from "../column-options.js";
import { addExamples, parseNumber } from "../options.js";
import { printResult, tellWarnings } from "../output.js";

export function define(command: Command): void {
  addColumnOptions(command.description("train a labeller on labelled sequences"))
    .requiredOption("--out <file>", "where to save the labeller")
    .option("--force", "replace that file if it exists")
    .addOption(new Option("--kind <kind>", "of labeller").choices(Object.keys(KINDS)).default("crf"))
    .option("--order <n>", "how many earlier labels count (default: 1)", parseNumber)
    .option("--max-length <n|seen>", "label segments of up to n tokens", (text) =>
      text === "seen" ? text : parseNumber(text),
    )
    .option("--prior-sd <x>", "of each weight (default: 1)", parseNumber)
    .option("--cost <x>", "the SVM's C (default: 100)", parseNumber)
    .option("--max-iterations <n>", "of the optimiser", parseNumber)
    .option("--draws <n>", "of the weights, to average probabilities over (default: 0)", parseNumber)
    .option("--seed <n>", "for the draws and the memoizer", parseNumber)
    .option("--json", "print the result as JSON")
    .action(async (file: string, { json, ...options }: TrainFileOptions & { json?: boolean }) => {
      const { description, labels, warnings } = await trainFile(file, options);
      printResult(
        json,
        { description, labels, warnings },
        () => `${wrap(description)}\nSaved to ${plainText(options.out)}.`,
      );
      tellWarnings(warnings);
    });
  addExamples(
    command,
    "train train.conll --out chunker.json",
    "train train.conll --order 2 --max-length seen --out fields.json",
  );
}
