/** Writes a commented model file for the user's data. */
import { dirname } from "node:path";
import { contentsOf } from "../../src/data/columns.js";
import { checkChoice, type ReadOptions } from "../../src/data/reading.js";
import { checkKeys, InputError } from "../../src/errors.js";
import { readData } from "../data/read-data.js";
import { kindAt, replaceFile } from "../files.js";
import { makeFolder } from "../folder/claim.js";
import { checkModelName } from "../model/compile.js";
import { FAMILIES, type FamilyName, type Guess, guess } from "./guess.js";
import { guessSequence } from "./sequence.js";
import { KINDS, type Kind, modelText } from "./template.js";

export interface InitOptions {
  /** The data file. Without one, the model reads a column named `y`. */
  readonly data?: string;
  readonly read?: ReadOptions;
  /** The column to model. By default, the first that looks like observations. */
  readonly column?: string;
  /** "hmm" by default. */
  readonly model?: Kind;
  /** By default, the one that suits the column's values. */
  readonly family?: FamilyName;
  /** Replace the file. */
  readonly force?: boolean;
}

/** Returns what was chosen, with the reader's notes on the data and any warning about the order of its rows. */
export async function initModel(
  path: string,
  options: InitOptions = {},
): Promise<{ column: string; family: FamilyName; notes: readonly string[]; warnings: readonly string[] }> {
  checkKeys("initModel", options, ["data", "read", "column", "model", "family", "force"]);
  const { data, read, column, model: kind = "hmm", family, force } = options;
  checkChoice("--model", kind, KINDS);
  checkChoice("--family", family, FAMILIES);
  checkModelName(path);
  if (kindAt(path) && !(force && kindAt(path) === "file"))
    throw new InputError(`${path} exists. Name another file, or replace it with --force.`);

  const table = data === undefined ? undefined : await readData(data, read);
  const contents = table && contentsOf(table);
  const chosen: Guess = contents
    ? guess(contents, { column, family })
    : { column: column ?? "y", family: family ?? "normal" };
  const { sequence, warnings, notes } =
    contents && kind === "hmm"
      ? guessSequence(contents, contents.find(chosen.column))
      : { sequence: undefined, warnings: [], notes: [] };
  // Read as the model will read it, for the notes.
  if (sequence !== undefined) table?.symbols(sequence);
  makeFolder(dirname(path));
  replaceFile(path, [modelText({ ...chosen, sequence, kind, isTypeScript: path.endsWith("ts") })]);
  return { column: chosen.column, family: chosen.family, notes: [...(table?.notes ?? []), ...notes], warnings };
}
