/** ergodic states: the posterior probability of each hidden state at each observation. */
import { type Command, Option } from "commander";
import { stateProbabilities } from "../../inference/state-probabilities.js";
import { openRun } from "../../node/reopen.js";
import { statesCsv, statesJson, statesTable } from "../../report/states.js";
import { addExamples } from "../options.js";
import { printPieces, tellWarnings } from "../output.js";

export function define(command: Command): void {
  command
    .description("print each observation's hidden-state probabilities")
    .argument("<run>", "a run folder")
    .addOption(new Option("--csv", "print CSV at full precision").conflicts("json"))
    .option("--json", "print the result as JSON")
    .action(async (folder: string, { csv, json }: { csv?: boolean; json?: boolean }) => {
      const { model, fit } = await openRun(folder);
      const format = json ? statesJson : csv ? statesCsv : statesTable;
      await printPieces(format(stateProbabilities(model, fit)));
      tellWarnings(fit.warnings);
    });
  addExamples(command, "states runs/first", "states runs/first --csv > states.csv");
}
