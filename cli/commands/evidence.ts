/** ergodic evidence: the log marginal likelihood of a run's model, with its error. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { type EvidenceOptions, evidence } from "../../evidence/evidence.js";
import { type LadderOptions, modelLadder } from "../../evidence/model-ladder.js";
import type { RunFiles } from "../../node/recorded-source.js";
import { formatEvidence, formatLadder } from "../../report/evidence.js";
import { addEvidenceOptions } from "../evidence-options.js";
import { addExamples, type ResultFlags } from "../options.js";
import { addRunArgument, printWithWarnings, useRun } from "../stored-run.js";

type Flags = EvidenceOptions & RunFiles & Omit<ResultFlags, "vars"> & { readonly ladder?: LadderOptions };

export function define(command: Command): void {
  addRunArgument(command).description("estimate the log evidence (marginal likelihood) of a run's model");
  addEvidenceOptions(command)
    .addOption(
      new Option("--ladder <from-to>", "where a count is unknown, the Bayes factors between these counts instead")
        .argParser(parseCounts)
        .conflicts(["method", "rungs", "sweeps"]),
    )
    .action(async (folder: string, flags: Flags) => {
      const { json, strict, ladder, model: modelFile, data, ...options } = flags;
      const { model, fit, warnings } = await useRun(folder, { model: modelFile, data });
      // The ladder makes its own draws, but with the run's settings and moves, so what ails the run may ail it too.
      if (ladder)
        printWithWarnings(
          modelLadder(model, { ...fit.settings, ...options, ...ladder }),
          formatLadder,
          flags,
          warnings,
        );
      else printWithWarnings(evidence(model, fit, options), formatEvidence, flags, warnings);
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
