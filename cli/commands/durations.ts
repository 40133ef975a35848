/** ergodic durations: the posterior of each state's duration, and of each change point. */
import { type Command, Option } from "commander";
import { changePoints } from "../../inference/change-points.js";
import { durationLaws } from "../../inference/duration-laws.js";
import { openRun } from "../../node/reopen.js";
import { changesCsv, durationsText, lawsCsv } from "../../report/durations.js";
import { addExamples } from "../options.js";
import { printPieces, printResult, tellWarnings } from "../output.js";

export function define(command: Command): void {
  command
    .description("print how long the states of an hsmm last, and where they change")
    .argument("<run>", "a run folder")
    .addOption(
      new Option("--csv <table>", "print each state's pmf, or each observation's probability of a change")
        .choices(["laws", "changes"])
        .conflicts("json"),
    )
    .option("--json", "print the result as JSON")
    .action(async (folder: string, { csv, json }: { csv?: "laws" | "changes"; json?: boolean }) => {
      const { model, fit } = await openRun(folder);
      if (csv)
        await printPieces(csv === "laws" ? lawsCsv(durationLaws(model, fit)) : changesCsv(changePoints(model, fit)));
      else {
        const [laws, points] = [durationLaws(model, fit), changePoints(model, fit)];
        printResult(json, { laws, ...points }, () => durationsText(laws, points));
      }
      tellWarnings(fit.warnings);
    });
  addExamples(command, "durations runs/first", "durations runs/first --csv changes > changes.csv");
}
