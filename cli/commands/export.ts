/** ergodic export: the draws in another program's format. */
import type { Command } from "commander";
import { type ExportOptions, exportDraws, exportText } from "../../node/export/export-draws.js";
import { runWarnings } from "../../node/run-warnings.js";
import { readDrawsAs } from "../../node/stored-draws.js";
import { plainText } from "../../report/text.js";
import type { Fit } from "../../src/draws.js";
import { addDrawsArgument, tableOptions } from "../data-options.js";
import { addExamples, addStrictOption, parseNames } from "../options.js";
import { printPieces, tell, tellNotes, tellWarnings } from "../output.js";

export function define(command: Command): void {
  addDrawsArgument(command)
    .description("write the draws as tidy CSV, CODA or ArviZ's JSON")
    .option("--format <format>", "csv, coda or arviz (default: arviz if --out ends in .json, else csv)")
    .option("--out <path>", "the file, or for coda the folder (default: standard output)")
    .option("--vars <names>", "the variables to write, as in mean,transition[1,2]", parseNames)
    .option("--force", "replace an earlier export");
  addStrictOption(command).action(action);
  addExamples(
    command,
    "export runs/first > draws.csv",
    "export runs/first --format coda --out coda",
    "export runs/first --format arviz --out draws.json",
  );
}

async function action(paths: string[], flags: ExportOptions & { out?: string; strict?: boolean }): Promise<void> {
  const { out, format, vars, force } = flags;
  const options = { format, vars, force };
  const stored = await readDrawsAs(paths, tableOptions(flags));
  // A run also knows its warm-up and thinning.
  const source = "settings" in stored ? (stored as unknown as Fit) : stored.draws;
  if (out === undefined || out === "-") {
    const { text, notes } = exportText(source, options);
    await printPieces(text);
    tellNotes([...stored.notes, ...notes]);
  } else {
    const { files, notes } = exportDraws(source, out, options);
    tell(plainText(`Wrote ${files.join(", ")}`));
    tellNotes([...stored.notes, ...notes]);
  }
  tellWarnings(runWarnings(stored), flags.strict);
}
