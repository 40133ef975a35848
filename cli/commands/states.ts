/** ergodic states: the posterior probability of each hidden state at each observation. */
import { type Command, Option } from "commander";
import { type StateProbabilityOptions, stateProbabilities } from "../../inference/state-probabilities.js";
import { stateSegments } from "../../inference/state-segments.js";
import { openRun } from "../../node/reopen.js";
import { percent } from "../../report/numbers.js";
import { segmentsBed, statesCsv, statesJson, statesTable } from "../../report/states.js";
import { addExamples, parseNumber } from "../options.js";
import { printPieces, tellNotes, tellWarnings } from "../output.js";

type Flags = StateProbabilityOptions & Partial<Record<"bed" | "csv" | "json", boolean>>;

export function define(command: Command): void {
  command
    .description("print each observation's hidden-state probabilities")
    .argument("<run>", "a run folder")
    .option(
      "--count <n>",
      "where the number of states varies, the one to assume (default: the most probable)",
      parseNumber,
    )
    .option("--draws <n>", "the most posterior draws to use (default: all, or fewer on long data)", parseNumber)
    .addOption(new Option("--bed", "print the segments of the most probable states as BED").conflicts(["csv", "json"]))
    .addOption(new Option("--csv", "print CSV at full precision").conflicts("json"))
    .option("--json", "print the result as JSON")
    .action(async (folder: string, { bed, csv, json, ...options }: Flags) => {
      const { model, fit } = await openRun(folder);
      if (bed) {
        await printPieces(segmentsBed(stateSegments(model, fit, options)));
        return tellWarnings(fit.warnings);
      }
      const format = json ? statesJson : csv ? statesCsv : statesTable;
      const result = stateProbabilities(model, fit, options);
      await printPieces(format(result));
      const { given } = result;
      if (given)
        tellNotes([
          `These are given ${given.variable} = ${given.count}, which ${percent(given.probability)} of the draws have. ` +
            "--count chooses another.",
        ]);
      tellWarnings(fit.warnings);
    });
  addExamples(command, "states runs/first", "states runs/first --csv > states.csv", "states runs/unknown --count 3");
}
