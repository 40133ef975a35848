/** The flags with which a command writes its plot as SVG. */
import { type Command, Option } from "commander";
import { claimOutput } from "../node/write-report.js";
import type { Figure } from "../report/figures/chart.js";
import type * as figures from "../report/figures/index.js";

export interface SvgFlags {
  readonly svg?: string;
  readonly force?: boolean;
}

export function addSvgOptions(command: Command): Command {
  return command
    .addOption(new Option("--svg <file>", "write the plot to an SVG file"))
    .option("--force", "let --svg replace a file");
}

/** Checks the file at once, and returns what writes it. Undefined if none was asked for. */
export function svgWriter({
  svg,
  force,
}: SvgFlags): ((make: (figure: typeof figures) => Figure) => Promise<void>) | undefined {
  if (svg === undefined) return undefined;
  const write = claimOutput(svg, force, "--svg");
  return async (make) => write(`${make(await import("../report/figures/index.js")).svg}\n`);
}
