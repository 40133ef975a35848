/** The flags that evidence and compare share. */
import type { Command } from "commander";
import { METHODS } from "../evidence/evidence.js";
import { addStrictOption, parseNumber } from "./options.js";

export function addEvidenceOptions(command: Command): Command {
  return addStrictOption(
    command
      .option("--method <method>", `${METHODS.join(", ")} (default: chosen for the model)`)
      .option("--draws <n>", "the estimator's own draws, particles or live points", parseNumber)
      .option("--rungs <n>", "steps from the prior to the posterior, for annealed and power", parseNumber)
      .option("--sweeps <n>", "sweeps in each move, for annealed, power and nested", parseNumber)
      .option("--seed <n>", "the seed (default: that of the run)", parseNumber)
      .option("--json", "print the result as JSON"),
  );
}
