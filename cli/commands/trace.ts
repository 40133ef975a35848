/** ergodic trace: each variable's draws in order. */
import type { Command } from "commander";
import { selectChains } from "../../diagnostics/select.js";
import { runWarnings } from "../../node/run-warnings.js";
import { readDrawsAs } from "../../node/stored-draws.js";
import { tracePlot } from "../../report/trace-plot.js";
import { addDrawsArgument, tableOptions } from "../data-options.js";
import { addExamples, addResultOptions, type ResultFlags } from "../options.js";
import { plotOptions, print, tellNotes, tellWarnings } from "../output.js";
import { addSvgOptions, type SvgFlags, svgWriter } from "../svg.js";

export function define(command: Command): void {
  addDrawsArgument(command).description("plot the draws in order");
  addResultOptions(addSvgOptions(command)).action(async (paths: string[], flags: ResultFlags & SvgFlags) => {
    const [{ json, vars }, writeSvg] = [flags, svgWriter(flags)];
    const source = await readDrawsAs(paths, tableOptions(flags));
    const { draws, notes } = source;
    const warnings = runWarnings(source);
    if (json) {
      const entries = selectChains(draws, vars).map(([name, chains]) => [name, chains.map((chain) => [...chain])]);
      print(JSON.stringify({ variables: Object.fromEntries(entries), warnings }));
    } else if (!writeSvg) print(tracePlot(draws, { vars, ...plotOptions() }));
    await writeSvg?.((figure) => figure.trace(draws, { vars }));
    tellNotes(notes);
    tellWarnings(warnings, flags.strict);
  });
  addExamples(command, "trace runs/first --vars mean", "trace runs/first --vars 'transition[1,2]' --json");
}
