/** The flags of the commands that read CoNLL-style column files. */
import { type Command, InvalidArgumentError } from "commander";

function parseColumns(text: string): number[] {
  if (/^\d+(,\d+)*$/.test(text)) return text.split(",").map(Number);
  throw new InvalidArgumentError("It must list columns from 1, as in 3 or 3,2.");
}

export function addColumnOptions(command: Command): Command {
  return command
    .argument("<file>", "a row for each token, an empty line between sequences")
    .option("--features <module>", "a file that exports feature functions")
    .option("--label-columns <n,...>", "by default the last; several are a hierarchy, from the top", parseColumns)
    .option("--token-columns <n,...>", "the word first; by default all the others", parseColumns)
    .option("--encoding <name>", "of a file that is not UTF-8");
}
