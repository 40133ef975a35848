/** ergodic states: the posterior probability of each hidden state at each observation. */
import { type Command, Option } from "commander";
import type { RunFiles } from "../../node/recorded-source.js";
import { averageStates, type StateProbabilityOptions } from "../../posterior/state-probabilities.js";
import { segmentsOf } from "../../posterior/state-segments.js";
import { percent } from "../../report/numbers.js";
import { segmentsBed, statesCsv, statesJson, statesTable } from "../../report/states.js";
import { addExamples, addStrictOption, parseNumber } from "../options.js";
import { printPieces, tellNotes, tellWarnings } from "../output.js";
import { addRunArgument, useRun } from "../stored-run.js";

type Flags = StateProbabilityOptions & RunFiles & Partial<Record<"bed" | "csv" | "json" | "strict", boolean>>;

export function define(command: Command): void {
  addRunArgument(command)
    .description("print each observation's hidden-state probabilities")
    .option(
      "--count <n>",
      "where the number of states varies, the one to assume (default: the most probable)",
      parseNumber,
    )
    .option("--draws <n>", "the most posterior draws to use (default: all, or fewer on long data)", parseNumber)
    .option("--filtered", "give each observation's state only the data up to it, as in real time")
    .addOption(new Option("--bed", "print the segments of the most probable states as BED").conflicts(["csv", "json"]))
    .addOption(new Option("--csv", "print CSV at full precision").conflicts("json"))
    .option("--json", "print the result as JSON");
  addStrictOption(command).action(
    async (folder: string, { bed, csv, json, strict, model: modelFile, data, ...options }: Flags) => {
      const { model, fit, warnings: ofRun } = await useRun(folder, { model: modelFile, data });
      const result = averageStates("states", model, fit, options);
      const warnings = [...ofRun, ...result.warnings];
      if (bed) await printPieces(segmentsBed(segmentsOf(result)));
      else if (json) await printPieces(statesJson(result, { filtered: options.filtered === true, warnings }));
      else await printPieces((csv ? statesCsv : statesTable)(result));
      if (options.filtered)
        tellNotes([
          "These are filtered: each row's state is given the rows up to it. The parameters rest on all the rows.",
        ]);
      const { given } = result;
      if (given)
        tellNotes([
          `These are given ${given.variable} = ${given.count}, which ${percent(given.probability)} of the draws have. ` +
            "--count chooses another.",
        ]);
      tellWarnings(warnings, strict);
    },
  );
  addExamples(command, "states runs/first", "states runs/first --csv > states.csv", "states runs/unknown --count 3");
}
