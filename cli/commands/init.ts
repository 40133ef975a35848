/** ergodic init: a model file to start from. */
import type { Command } from "commander";
import { shellWord } from "../../node/files.js";
import { type InitOptions, initModel } from "../../node/init/init.js";
import { plainText } from "../../report/text.js";
import type { ReadOptions } from "../../src/data/reading.js";
import { InputError } from "../../src/errors.js";
import { addReadOptions, gatherReadOptions, readArguments } from "../data-options.js";
import { addExamples, collect } from "../options.js";
import { print, tellNotes, tellWarnings } from "../output.js";

export function define(command: Command): void {
  command
    .description("write a commented model file for your data")
    .argument("[file]", "the model file to write", "model.ts")
    .option("--data <file>", "the data file to suit it to")
    .option(
      "--column <name>",
      "a column to model; may be repeated (default: those that look like observations)",
      collect,
    )
    .option("--model <kind>", "hmm or mixture (default: hmm, or mixture for the items of a survey)")
    .option(
      "--family <family>",
      "normal, poisson, categorical, gamma, logNormal, exponential, weibull, beta, negativeBinomial, bernoulli, " +
        "vonMises, wrappedCauchy or zeroInflated (default: told from the values)",
    )
    .option("--force", "replace the file");
  addReadOptions(command).action(async (file: string, flags: InitOptions & ReadOptions) => {
    if (flags.data === undefined && /\.(csv|tsv|txt|json|fasta|fa|xlsx|gz)$/i.test(file))
      throw new InputError(`${file} looks like data. Try: ergodic init --data ${shellWord(file)}`);
    const options = gatherReadOptions(flags);
    const { description, reason, notes, warnings } = await initModel(file, options);
    const words = [file, "--data", flags.data ?? "FILE", ...readArguments(options.read)];
    print(plainText(`Wrote ${file}: ${description}.`));
    if (reason) print(plainText(reason));
    print("Read it, and then run:");
    print(plainText(`  ergodic run ${words.map(shellWord).join(" ")}`));
    tellNotes(notes);
    tellWarnings(warnings);
  });
  addExamples(
    command,
    "init --data data.csv",
    "init counts.js --data data.csv --column cases --model mixture",
    "init --data track.csv --column step --column angle",
  );
}
