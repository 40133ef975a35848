/** ergodic mode: the maximum of the posterior density, with no sampling. */
import type { Command } from "commander";
import { type ModeOptions, posteriorMode } from "../../inference/mode.js";
import { type LoadOptions, loadModel } from "../../node/model/load.js";
import { significant } from "../../report/numbers.js";
import { formatTable } from "../../report/text.js";
import type { ReadOptions } from "../../src/data/reading.js";
import { addModelArgument, addReadOptions, gatherReadOptions } from "../data-options.js";
import { addExamples, addStrictOption, parseNumber, type ResultFlags } from "../options.js";
import { printResult, tellWarnings } from "../output.js";

type Flags = ModeOptions & LoadOptions & ReadOptions & Omit<ResultFlags, "vars">;

export function define(command: Command): void {
  addModelArgument(command)
    .description("find the posterior mode of a model with a gradient")
    .option("--restarts <n>", "the number of starting points (default: 4)", parseNumber)
    .option("--iterations <n>", "the most iterations from each (default: 1000)", parseNumber)
    .option("--jacobian", "find the mode on the unconstrained scale")
    .option("--seed <n>", "decides the starting points (default: 1)", parseNumber)
    .option("--json", "print the result as JSON");
  addReadOptions(addStrictOption(command)).action(async (path: string, flags: Flags) => {
    const { data, set, read, json, strict, ...options } = gatherReadOptions(flags);
    const mode = posteriorMode(await loadModel(path, { data, set, read }), options);
    const rows = Object.entries({ ...mode.variables, "log density": mode.logDensity });
    printResult(json, mode, () =>
      formatTable([["variable", "mode"], ...rows.map(([name, value]) => [name, significant(value, 6)])]),
    );
    tellWarnings(mode.warnings, strict);
  });
  addExamples(command, "mode model.ts --data data.csv");
}
