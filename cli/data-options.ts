/** The flags that say how to read a data file. */
import type { Command } from "commander";
import type { ReadOptions } from "../src/data/reading.js";
import { collect, parseAssignment, parseNumber } from "./options.js";

/** For a command that builds a model from its file. */
export function addModelArgument(command: Command): Command {
  return command
    .argument("<model>", "a model file")
    .option("--data <file>", 'the data; "-" is standard input')
    .option("--set <key=value>", "a value for the model file's function; may be repeated", parseAssignment);
}

export function addReadOptions(command: Command): Command {
  command.optionsGroup("Reading the data (by default told from the file):");
  return addTableOptions(command.option("--format <format>", "csv, tsv, json or fasta"))
    .option("--blank-lines <meaning>", "what an empty row between values is: missing or skip")
    .option("--date-order <order>", "how to read 01/02/2023: dmy, mdy or ymd");
}

export function addDrawsArgument(command: Command): Command {
  command.argument("<draws...>", "a run folder, or CSV files with one chain each (Ergodic's, Stan's or plain)");
  return addTableOptions(command.optionsGroup("Reading a plain table (by default told from the file):")).optionsGroup(
    "Options:",
  );
}

/** The flags of `addDrawsArgument`. There `--format` may be the command's own. */
export function tableOptions(flags: object): ReadOptions {
  return { ...gatherReadOptions(flags).read, format: undefined };
}

function addTableOptions(command: Command): Command {
  return command
    .option("--delimiter <character>", "one character, or tab, space or none")
    .option("--decimal <mark>", '"." or ","')
    .option("--encoding <name>", "such as utf-8 or windows-1250")
    .option("--header", "the first row holds the column names")
    .option("--no-header", "the first row is data")
    .option("--skip <lines>", "lines to ignore at the top", parseNumber)
    .option("--footer <rows>", "rows to ignore at the foot; 0 keeps totals and means", parseNumber)
    .option("--missing <text>", "a further spelling of a missing value; may be repeated", collect)
    .option("--sheet <sheet>", "a workbook's sheet, by name or number");
}

/** The flags with those of `addReadOptions` gathered under `read`, as the library takes them. */
export function gatherReadOptions<Flags extends ReadOptions>(
  flags: Flags,
): Omit<Flags, keyof ReadOptions> & { read: ReadOptions } {
  const { format, delimiter, decimal, encoding, header, skip, missing, sheet, blankLines, dateOrder, footer, ...rest } =
    flags;
  return {
    ...rest,
    read: { format, delimiter, decimal, encoding, header, skip, missing, sheet, blankLines, dateOrder, footer },
  };
}

/** The arguments that would give `read`. */
export function readArguments(read: ReadOptions): string[] {
  return Object.entries(read).flatMap(([key, value]) => {
    const flag = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
    if (typeof value === "boolean") return value ? `--${flag}` : `--no-${flag}`;
    return [value ?? []].flat().flatMap((text) => [`--${flag}`, String(text)]);
  });
}
