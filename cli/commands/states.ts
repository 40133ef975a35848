/** ergodic states: the posterior probability of each hidden state at each observation. */
import { type Command, Option } from "commander";
import { stateProbabilities } from "../../inference/state-probabilities.js";
import { openRun } from "../../node/reopen.js";
import { percent } from "../../report/numbers.js";
import { statesCsv, statesJson, statesTable } from "../../report/states.js";
import { addExamples, parseNumber } from "../options.js";
import { printPieces, tellNotes, tellWarnings } from "../output.js";

export function define(command: Command): void {
  command
    .description("print each observation's hidden-state probabilities")
    .argument("<run>", "a run folder")
    .option(
      "--count <n>",
      "where the number of states varies, the one to assume (default: the most probable)",
      parseNumber,
    )
    .addOption(new Option("--csv", "print CSV at full precision").conflicts("json"))
    .option("--json", "print the result as JSON")
    .action(async (folder: string, { count, csv, json }: { count?: number; csv?: boolean; json?: boolean }) => {
      const { model, fit } = await openRun(folder);
      const format = json ? statesJson : csv ? statesCsv : statesTable;
      const result = stateProbabilities(model, fit, { count });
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
