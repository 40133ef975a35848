/** ergodic relabel: undo label switching again, with no new sampling. */
import type { Command } from "commander";
import { selectVariables } from "../../diagnostics/select.js";
import { readRun } from "../../node/folder/read-run.js";
import type { RunFiles } from "../../node/recorded-source.js";
import { relabelRun } from "../../node/reopen.js";
import { addExamples, addResultOptions, type ResultFlags } from "../options.js";
import { printSummary } from "../print-summary.js";
import { addRunArgument } from "../stored-run.js";

const METHODS = `
Methods, for --method here and for --relabel in a run:
  stephens             match classification probabilities to their mean
  stephens-online      the same in one pass
  deviance             match them to reference labels that are also learnt
  deviance-online      match them to fixed labels; in a run, as draws are made
  ecr                  match allocations to those of the best draw
  ecr-iterative-1      ... to each observation's most frequent state
  ecr-iterative-2      ... to each observation's most probable state
  pivotal[:CRITERION]  name states after observations, chosen by difference
                       (the default), max-within, sum-within, min-within,
                       min-between, sum-between or mus
  data-based           match clusters by their observations' mean and spread
  bernoulli            draw labels from a Bernoulli mixture of the clusters
  permutation-model    draw labels from a model of hidden permutations
  pivotal-reordering   match parameters to those of the best draw
  celeux               match parameters to their running means and variances
  order[:PARAMETER]    sort every draw's states by a parameter
  loss                 a point estimate of a mixture, and labels that match it
  none                 the order as sampled`;

export function define(command: Command): void {
  addRunArgument(command)
    .description("relabel a run's stored draws again, and print their summary")
    .option("--method <method>", "one of the methods below (default: stephens)")
    .addHelpText("after", METHODS);
  addResultOptions(command).action(async (folder: string, flags: ResultFlags & RunFiles & { method?: string }) => {
    // Bad usage must leave the files as they are.
    if (flags.vars) selectVariables(readRun(folder).draws, flags.vars);
    printSummary(await relabelRun(folder, { method: flags.method, model: flags.model, data: flags.data }), flags);
  });
  addExamples(
    command,
    "relabel runs/first --method none",
    "relabel runs/first --method order:sd",
    "relabel runs/first --method pivotal:mus",
  );
}
