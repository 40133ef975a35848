/** ergodic evidence: the log marginal likelihood of a run's model, with its error. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { type EvidenceOptions, evidence } from "../../evidence/evidence.js";
import { type LadderOptions, modelLadder } from "../../evidence/model-ladder.js";
import { openRun } from "../../node/reopen.js";
import { formatEvidence, formatLadder } from "../../report/evidence.js";
import { addEvidenceOptions } from "../evidence-options.js";
import { addExamples, type ResultFlags } from "../options.js";
import { printResult, tellNotes, tellWarnings } from "../output.js";

type Flags = EvidenceOptions & Omit<ResultFlags, "vars"> & { readonly ladder?: LadderOptions };

export function define(command: Command): void {
  command
    .description("estimate the log evidence (marginal likelihood) of a run's model")
    .argument("<run>", "a run folder");
  addEvidenceOptions(command)
    .addOption(
      new Option("--ladder <from-to>", "where a count is unknown, the Bayes factors between these counts instead")
        .argParser(parseCounts)
        .conflicts(["method", "rungs", "sweeps"]),
    )
    .action(async (folder: string, { json, strict, ladder, ...options }: Flags) => {
      const { model, fit } = await openRun(folder);
      if (ladder) {
        const result = modelLadder(model, { ...fit.settings, ...options, ...ladder });
        printResult(json, result, () => formatLadder(result));
        tellWarnings(result.warnings, strict);
        return;
      }
      const found = evidence(model, fit, options);
      const result = { ...found, warnings: [...fit.warnings, ...found.warnings] };
      printResult(json, result, () => formatEvidence(result));
      tellNotes(result.notes);
      tellWarnings(result.warnings, strict);
    });
  addExamples(
    command,
    "evidence runs/first",
    "evidence runs/first --method annealed",
    "evidence runs/unknown --ladder 2-6",
  );
}

function parseCounts(text: string): LadderOptions {
  const [, from, to] = text.match(/^(\d+)-(\d+)$/) ?? [];
  if (!to) throw new InvalidArgumentError("It must be the lowest and the highest count, as in 2-6.");
  return { from: Number(from), to: Number(to) };
}
