/** ergodic durations: the posterior of each state's duration, and of each change point. */
import { type Command, Option } from "commander";
import type { RunFiles } from "../../node/recorded-source.js";
import { changePoints } from "../../posterior/change-points.js";
import { durationLaws, hasDurationLaws } from "../../posterior/duration-laws.js";
import { changesCsv, durationsText, lawsCsv } from "../../report/durations.js";
import { addExamples, addStrictOption } from "../options.js";
import { printPieces, printResult, tellWarnings } from "../output.js";
import { addRunArgument, useRun } from "../stored-run.js";

type Flags = RunFiles & { readonly csv?: "laws" | "changes"; readonly json?: boolean; readonly strict?: boolean };

export function define(command: Command): void {
  addRunArgument(command)
    .description("print how long the states of an hmm or an hsmm last, and where they change")
    .addOption(
      new Option("--csv <table>", "print each state's pmf, or each observation's probability of a change")
        .choices(["laws", "changes"])
        .conflicts("json"),
    )
    .option("--json", "print the result as JSON");
  addStrictOption(command).action(async (folder: string, { csv, json, strict, ...files }: Flags) => {
    const { model, fit, warnings } = await useRun(folder, files);
    if (csv)
      await printPieces(csv === "laws" ? lawsCsv(durationLaws(model, fit)) : changesCsv(changePoints(model, fit)));
    else {
      const [laws, points] = [hasDurationLaws(model) ? durationLaws(model, fit) : [], changePoints(model, fit)];
      printResult(json, { laws, ...points, warnings }, () => durationsText(laws, points));
    }
    tellWarnings(warnings, strict);
  });
  addExamples(command, "durations runs/first", "durations runs/first --csv changes > changes.csv");
}
