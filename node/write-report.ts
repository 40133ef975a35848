/** Writes the report of a run, and other pages and figures. */
import { mkdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { checkKeys, InputError, isInputError } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { kindAt, replaceFile } from "./files.js";
import { type Run, readRun } from "./folder/read-run.js";

export interface WriteReportOptions {
  /** By default report.html in the run folder, which is replaced. */
  readonly out?: string;
  readonly vars?: readonly string[];
  /** Allows `out` to replace a file. */
  readonly force?: boolean;
}

/** Refuses to replace a file unless told to. Call it before long work, and what it returns after. */
export function claimOutput(path: string, force = false): (text: string) => void {
  const kind = kindAt(path);
  if (kind && kind !== "file") throw new InputError(`${path} is not a file that can be written. Name a new file.`);
  if (kind && !force) throw new InputError(`${path} exists already. Pass --force to replace it.`);
  return (text) => {
    mkdirSync(dirname(path), { recursive: true });
    replaceFile(path, [text]);
  };
}

/** If the run's model cannot be built again, the report has what the draws alone show, and says why. */
export async function writeReport(
  folder: string,
  options: WriteReportOptions = {},
): Promise<{ path: string; warnings: string[] }> {
  checkKeys("writeReport", options, ["out", "vars", "force"]);
  const [{ openRun }, { htmlReport }] = await Promise.all([import("./reopen.js"), import("../report/page/page.js")]);
  const path = options.out ?? join(folder, "report.html");
  const write = claimOutput(path, options.force || options.out === undefined);
  const { model, fit } = await openRun(folder).catch((error: unknown): { model?: Model; fit: Run } => {
    if (!isInputError(error)) throw error;
    const run = readRun(folder);
    return {
      fit: { ...run, warnings: [...run.warnings, `The figures that need the model are left out. ${error.message}`] },
    };
  });
  write(htmlReport(fit, { model, vars: options.vars, title: basename(resolve(folder)), warnings: fit.warnings }));
  return { path, warnings: [...fit.warnings] };
}
