/** ergodic durations: the posterior of each state's duration, and of each change point. */
import { type Command, Option } from "commander";
import type { RunFiles } from "../../node/recorded-source.js";
import { changePoints } from "../../posterior/change-points.js";
import { type DurationOptions, durationLaws, hasDurationLaws, whyRowIsNeeded } from "../../posterior/duration-laws.js";
import { changesCsv, durationsText, lawsCsv } from "../../report/durations.js";
import { addExamples, addStrictOption, parseNumber } from "../options.js";
import { printPieces, printResult, tellNotes, tellWarnings } from "../output.js";
import { addRunArgument, useRun } from "../stored-run.js";

type Flags = RunFiles &
  DurationOptions & { readonly csv?: "laws" | "changes"; readonly json?: boolean; readonly strict?: boolean };

export function define(command: Command): void {
  addRunArgument(command)
    .description("print how long the states of an hmm or an hsmm last, and where they change")
    .option("--row <n>", "where the chain has covariates, the observation whose values the laws are for", parseNumber)
    .addOption(
      new Option("--csv <table>", "print each state's pmf, or each observation's probability of a change")
        .choices(["laws", "changes"])
        .conflicts("json"),
    )
    .option("--json", "print the result as JSON");
  addStrictOption(command).action(async (folder: string, { csv, json, strict, row, ...files }: Flags) => {
    const { model, fit, warnings } = await useRun(folder, files);
    if (csv)
      await printPieces(
        csv === "laws" ? lawsCsv(durationLaws(model, fit, { row })) : changesCsv(changePoints(model, fit)),
      );
    else {
      const points = changePoints(model, fit);
      const cause = row === undefined ? whyRowIsNeeded(model) : undefined;
      const laws = hasDurationLaws(model) && !cause ? durationLaws(model, fit, { row }) : [];
      printResult(json, { laws, ...points, warnings }, () => durationsText(laws, points));
      tellNotes(cause ? [cause] : []);
    }
    tellWarnings(warnings, strict);
  });
  addExamples(command, "durations runs/first", "durations runs/first --csv changes > changes.csv");
}
