/** ergodic init: a model file to start from. */
import type { Command } from "commander";
import { shellWord } from "../../node/files.js";
import { type InitOptions, initModel } from "../../node/init/init.js";
import { plainText } from "../../report/text.js";
import type { ReadOptions } from "../../src/data/reading.js";
import { InputError, show } from "../../src/errors.js";
import { addReadOptions, gatherReadOptions, readArguments } from "../data-options.js";
import { addExamples } from "../options.js";
import { print, tellNotes, tellWarnings } from "../output.js";

export function define(command: Command): void {
  command
    .description("write a commented model file for your data")
    .argument("[file]", "the model file to write", "model.ts")
    .option("--data <file>", "the data file to suit it to")
    .option("--column <name>", "the column to model (default: the first that looks like observations)")
    .option("--model <kind>", "hmm or mixture (default: hmm)")
    .option("--family <family>", "normal, poisson or categorical (default: told from the values)")
    .option("--force", "replace the file");
  addReadOptions(command).action(async (file: string, flags: InitOptions & ReadOptions) => {
    if (flags.data === undefined && /\.(csv|tsv|txt|json|fasta|fa|xlsx|gz)$/i.test(file))
      throw new InputError(`${file} looks like data. Try: ergodic init --data ${shellWord(file)}`);
    const options = gatherReadOptions(flags);
    const { column, family, notes, warnings } = await initModel(file, options);
    const words = [file, "--data", flags.data ?? "FILE", ...readArguments(options.read)];
    print(plainText(`Wrote ${file}: a ${family} model of the column ${show(column)}. Read it, and then run:`));
    print(plainText(`  ergodic run ${words.map(shellWord).join(" ")}`));
    tellNotes(notes);
    tellWarnings(warnings);
  });
  addExamples(command, "init --data data.csv", "init counts.js --data data.csv --column cases --model mixture");
}
