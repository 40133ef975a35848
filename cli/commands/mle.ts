/** ergodic mle: the maximum-likelihood fit of a hidden-state model. */
import type { Command } from "commander";
import type { WithStructure } from "../../models/hidden/at-parameters.js";
import { type Mle, type MleOptions, mle } from "../../models/hidden/mle/mle.js";
import { buildModel, type LoadOptions, readSource } from "../../node/model/load.js";
import { fixed, significant } from "../../report/numbers.js";
import { formatTable, paragraphs } from "../../report/text.js";
import type { ReadOptions } from "../../src/data/reading.js";
import type { Model } from "../../src/model.js";
import { addModelArgument, addReadOptions, gatherReadOptions } from "../data-options.js";
import { addExamples, addStrictOption, parseNumber, type ResultFlags } from "../options.js";
import { printResult, tellNotes, tellWarnings } from "../output.js";

type Flags = MleOptions & LoadOptions & ReadOptions & Omit<ResultFlags, "vars">;

export function define(command: Command): void {
  addModelArgument(command)
    .description("maximise the likelihood of a mixture or an HMM")
    .option("--restarts <n>", "the number of starting points (default: 40, fewer on long data)", parseNumber)
    .option(
      "--variance-floor <v>",
      "a state with less variance is a spike (default: that of the data / 1e6)",
      parseNumber,
    )
    .option("--seed <n>", "decides the starting points (default: 1)", parseNumber)
    .option("--json", "print the result as JSON");
  addReadOptions(addStrictOption(command)).action(async (path: string, flags: Flags) => {
    const { data, set, read, json, strict, ...options } = gatherReadOptions(flags);
    const { model, tableNotes, warnings } = await buildModel(await readSource(path, { data, set, read }));
    const found = mle(model as Model & WithStructure, options);
    const result = { ...found, notes: [...tableNotes, ...found.notes], warnings: [...warnings, ...found.warnings] };
    printResult(json, result, () => formatMle(result));
    tellNotes(result.notes);
    tellWarnings(result.warnings, strict);
  });
  addExamples(command, "mle model.ts --data data.csv");
}

function formatMle({ variables, logLikelihood, parameterCount, aic, bic }: Mle): string {
  const rows = Object.entries(variables).map(([name, { estimate, standardError }]) => [
    name,
    significant(estimate, digitsOf(estimate, standardError)),
    standardError === null ? "-" : significant(standardError, 3),
  ]);
  return paragraphs([
    formatTable([["variable", "estimate", "standard error"], ...rows]),
    formatTable([
      ["log-likelihood", fixed(logLikelihood, 4)],
      ["parameters", String(parameterCount)],
      ["AIC", fixed(aic, 4)],
      ["BIC", fixed(bic, 4)],
    ]),
  ]);
}

/** At least five, and enough to reach the second digit of the standard error. */
function digitsOf(estimate: number, standardError: number | null): number {
  return standardError ? Math.min(15, Math.max(5, Math.ceil(Math.log10(Math.abs(estimate) / standardError)) + 2)) : 5;
}
