/** Writes draws in the formats of other programs. */
import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { selectChains } from "../../diagnostics/select.js";
import { listed } from "../../src/data/reading.js";
import { type Draws, drawsOf, type Fit, isFit, isSamplerColumn } from "../../src/draws.js";
import { checkKeys, InputError, show } from "../../src/errors.js";
import { COUNT_COLUMN } from "../../src/varying-draws.js";
import { checkWritable, inBlocks, kindAt, removeFile, replaceFiles } from "../files.js";
import { mapColumns } from "../folder/chain-file.js";
import { makeFolder } from "../folder/claim.js";
import { belongsToRun } from "../folder/layout.js";
import { arvizJson } from "./arviz.js";
import { CODA_FILE, codaFiles } from "./coda.js";
import { tidyCsv } from "./tidy-csv.js";

const FORMATS = ["csv", "coda", "arviz"] as const;
type Format = (typeof FORMATS)[number];

export interface ExportOptions {
  /** By default "arviz" for a path that ends in .json, and otherwise "csv". */
  readonly format?: Format;
  /** By default, the model's variables and the sampler's columns. */
  readonly vars?: readonly string[];
  /** Replace an earlier export. */
  readonly force?: boolean;
}

/** `out` is a file, or for CODA a folder. The notes say what the format made it leave out. */
export function exportDraws(
  source: Fit | Draws,
  out: string,
  options: ExportOptions = {},
): { files: string[]; notes: string[] } {
  checkKeys("exportDraws", options, ["format", "vars", "force"]);
  if (typeof out !== "string" || out === "") throw new InputError(`--out must be a path, but is ${show(out)}.`);
  const format = options.format ?? (/\.json$/i.test(out) ? "arviz" : "csv");
  const { draws, notes } = prepare(source, format, options.vars);
  const contents: [string, Iterable<string>][] =
    format === "coda"
      ? codaFiles(draws, isFit(source) ? source.settings : undefined).map(([name, lines]) => [join(out, name), lines])
      : [[out, format === "csv" ? tidyCsv(draws) : arvizJson(draws)]];
  const files = contents.map(([path]) => path);

  const earlier = format === "coda" ? codaFilesIn(out) : files.filter((path) => existsSync(path));
  for (const path of earlier) checkReplaceable(path, options.force);
  makeFolder(dirname(files[0]));
  checkWritable(files[0], "Choose another --out.");
  replaceFiles(contents.map(([path, lines]) => [path, inBlocks(lines)]));
  // coda would read the further chains of an earlier export as part of this one.
  for (const path of earlier) if (!files.includes(path)) removeFile(path);
  return { files, notes };
}

/** The same as text, for the formats that are one file. */
export function exportText(
  source: Fit | Draws,
  { format = "csv", vars }: ExportOptions,
): { text: Iterable<string>; notes: string[] } {
  if (format === "coda") throw new InputError("CODA is several files. Name a folder for them with --out.");
  const { draws, notes } = prepare(source, format, vars);
  return { text: format === "csv" ? tidyCsv(draws) : arvizJson(draws), notes };
}

function prepare(
  source: Fit | Draws,
  format: Format,
  vars: readonly string[] | undefined,
): { draws: Draws; notes: string[] } {
  if (!FORMATS.includes(format))
    throw new InputError(
      `There is no format ${show(format)}. Choose from: csv (tidy, a row for each draw), coda, arviz.`,
    );
  let entries = selectChains(source, vars, "all");
  const notes: string[] = [];
  if (!vars && format !== "coda") {
    const sampler = Object.keys(drawsOf(source)).filter((name) => isSamplerColumn(name) && !isBookkeeping(name));
    if (sampler.length > 0) entries = [...selectChains(source, sampler), ...entries];
  }
  const gappy = new Set(
    entries.filter(([, chains]) => chains.some((chain) => chain.some(Number.isNaN))).map(([name]) => name),
  );
  if (gappy.size > 0 && format === "coda" && !vars) {
    entries = entries.filter(([name]) => !gappy.has(name));
    notes.push(
      `Left out ${listed([...gappy])}, which some draws lack: coda's functions fail on NA. --vars keeps them.`,
    );
  }
  if (entries.length === 0) throw new InputError("There are no variables to export.");

  const draws = Object.fromEntries(entries);
  const lengths = entries[0][1].map(({ length }) => length);
  const ragged = entries.find(([, chains]) => String(chains.map(({ length }) => length)) !== String(lengths));
  if (ragged) throw new InputError(`${show(ragged[0])} and ${show(entries[0][0])} have different numbers of draws.`);
  const least = Math.min(...lengths);
  if (format === "csv" || lengths.every((length) => length === least)) return { draws, notes };
  notes.push(`The format needs chains of one length, so each was cut to its first ${least} draws.`);
  return { draws: mapColumns(draws, (chains) => chains.map((chain) => chain.slice(0, least))), notes };
}

/** What relabelling records, which means something only to Ergodic. */
function isBookkeeping(name: string): boolean {
  return name === COUNT_COLUMN || /^label\d+__$/.test(name);
}

function codaFilesIn(folder: string): string[] {
  const names = kindAt(folder) === "folder" ? readdirSync(folder) : [];
  return names.filter((name) => CODA_FILE.test(name)).map((name) => join(folder, name));
}

function checkReplaceable(path: string, force: boolean | undefined): void {
  if (kindAt(path) !== "file") throw new InputError(`${path} is not a file. Choose another --out.`);
  if (belongsToRun(path)) throw new InputError(`${path} is part of a run. Choose another --out.`);
  if (!force) throw new InputError(`${path} exists. Choose another --out, or replace it with --force.`);
}
