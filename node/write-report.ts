/** Writes the report of a run, and other pages and figures. */
import { mkdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { summary } from "../diagnostics/summary.js";
import { checkKeys, InputError, isInputError } from "../src/errors.js";
import type { Model } from "../src/model.js";
import { checkWritable, kindAt, replaceFile } from "./files.js";
import { type Run, readRun } from "./folder/read-run.js";
import type { RunFiles } from "./recorded-source.js";
import { warningsBeyond } from "./run-warnings.js";

export interface WriteReportOptions extends RunFiles {
  /** By default report.html in the run folder, which is replaced. */
  readonly out?: string;
  readonly vars?: readonly string[];
  /** Allows `out` to replace a file. */
  readonly force?: boolean;
}

/** Refuses to replace a file unless told to. Call it before long work, and what it returns after. */
export function claimOutput(path: string, force = false, flag = "--out"): (text: string) => void {
  const kind = kindAt(path);
  if (kind && kind !== "file") throw new InputError(`${path} is not a file that can be written. Name a new file.`);
  if (kind && !force) throw new InputError(`${path} exists already. Pass --force to replace it.`);
  checkWritable(path, `Name a file elsewhere with ${flag}.`);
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
  checkKeys("writeReport", options, ["out", "vars", "force", "model", "data"]);
  const [{ openRun }, { htmlReport }] = await Promise.all([import("./reopen.js"), import("../report/page/page.js")]);
  const path = options.out ?? join(folder, "report.html");
  const write = claimOutput(path, options.force || options.out === undefined);
  const files = { model: options.model, data: options.data };
  const { model, fit } = await openRun(folder, files).catch((error: unknown): { model?: Model; fit: Run } => {
    // Whoever names a file wants the figures that need it.
    if (!isInputError(error) || (files.model ?? files.data) !== undefined) throw error;
    const run = readRun(folder);
    return {
      fit: { ...run, warnings: [...run.warnings, `The figures that need the model are left out. ${error.message}`] },
    };
  });
  const { vars } = options;
  // The page adds the warnings on its own variables.
  const own = summary(fit, { vars }).warnings;
  const beyond = warningsBeyond(fit, vars, own);
  write(htmlReport(fit, { model, vars, title: basename(resolve(folder)), warnings: [...fit.warnings, ...beyond] }));
  return { path, warnings: [...fit.warnings, ...own, ...beyond] };
}
