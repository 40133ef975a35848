/** Writes a commented model file for the user's data. */
import { dirname } from "node:path";
import { contentsOf } from "../../src/data/columns.js";
import { checkChoice, type ReadOptions } from "../../src/data/reading.js";
import { checkKeys, InputError } from "../../src/errors.js";
import { readData } from "../data/read-data.js";
import { kindAt, replaceFile } from "../files.js";
import { makeFolder } from "../folder/claim.js";
import { checkModelName } from "../model/compile.js";
import { type BasicFamily, basicOf, FAMILIES, type FamilyName, type WantedFamily } from "./families.js";
import { guess, guessBlindly, KINDS, type Kind } from "./guess.js";
import { describeModel, explainModel } from "./summary.js";
import { modelText } from "./template.js";

export interface InitOptions {
  /** The data file. Without one, the model reads a column named `y`. */
  readonly data?: string;
  readonly read?: ReadOptions;
  /** The column to model, or several. By default, those that look like observations. */
  readonly column?: string | readonly string[];
  /** By default "hmm", or "mixture" for items whose rows are in no order. */
  readonly model?: Kind;
  /** The family of every column. By default, each gets the one that suits its values. */
  readonly family?: WantedFamily;
  /** Replace the file. */
  readonly force?: boolean;
}

/** What `initModel` chose. */
interface InitResult {
  /** The first of `columns`. */
  column: string;
  /** Whether that column holds measurements ("normal"), counts ("poisson") or labels. Its own family is in `columns`. */
  family: BasicFamily;
  /** Each column that is modelled, with its family. */
  columns: readonly { name: string; family: FamilyName }[];
  model: Kind;
  /** The model in words. */
  description: string;
  /** What in the data led to it. */
  reason: string;
  /** The reader's notes on the data. */
  notes: readonly string[];
  /** Any warning about the order of the rows. */
  warnings: readonly string[];
}

/** Writes to `path` a model file that suits the data, and returns what was chosen. */
export async function initModel(path: string, options: InitOptions = {}): Promise<InitResult> {
  checkKeys("initModel", options, ["data", "read", "column", "model", "family", "force"]);
  const { data, read, column = [], model: kind, family, force } = options;
  checkChoice("--model", kind, KINDS);
  checkChoice("--family", family, FAMILIES);
  checkModelName(path);
  if (kindAt(path) && !(force && kindAt(path) === "file"))
    throw new InputError(`${path} exists. Name another file, or replace it with --force.`);

  const table = data === undefined ? undefined : await readData(data, read);
  const contents = table && contentsOf(table);
  const wanted = { columns: [column].flat(), family, kind };
  const chosen = contents ? guess(contents, wanted) : guessBlindly(wanted);
  makeFolder(dirname(path));
  replaceFile(path, [modelText(chosen, path.endsWith("ts"))]);
  return {
    column: chosen.observed[0].column,
    family: basicOf(chosen.observed[0].family),
    columns: chosen.observed.map((own) => ({ name: own.column, family: own.family })),
    model: chosen.kind,
    description: describeModel(chosen),
    reason: explainModel(chosen),
    notes: [...(table?.notes ?? []), ...chosen.notes],
    warnings: chosen.warnings,
  };
}
