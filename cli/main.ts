#!/usr/bin/env node
/** The `ergodic` command. To add a command, write its file in commands/ and list it here. */
import { Command, CommanderError } from "commander";
import { isDiskFull } from "../node/files.js";
import { RELEASE } from "../node/installation.js";
import { isInputError } from "../src/errors.js";
import { exit, print, STATUS, takeOverOutput, tell, tellError } from "./output.js";

const COMMANDS: Record<string, () => Promise<{ define(command: Command): void }>> = {
  init: () => import("./commands/init.js"),
  run: () => import("./commands/run.js"),
  resume: () => import("./commands/resume.js"),
  mode: () => import("./commands/mode.js"),
  mle: () => import("./commands/mle.js"),
  summary: () => import("./commands/summary.js"),
  diagnose: () => import("./commands/diagnose.js"),
  trace: () => import("./commands/trace.js"),
  acf: () => import("./commands/acf.js"),
  states: () => import("./commands/states.js"),
  durations: () => import("./commands/durations.js"),
  forecast: () => import("./commands/forecast.js"),
  impute: () => import("./commands/impute.js"),
  predictive: () => import("./commands/predictive.js"),
  score: () => import("./commands/score.js"),
  decode: () => import("./commands/decode.js"),
  evidence: () => import("./commands/evidence.js"),
  compare: () => import("./commands/compare.js"),
  relabel: () => import("./commands/relabel.js"),
  report: () => import("./commands/report.js"),
  check: () => import("./commands/check.js"),
  export: () => import("./commands/export.js"),
  worker: () => import("./commands/worker.js"),
  train: () => import("./commands/train.js"),
  label: () => import("./commands/label.js"),
};

const EXAMPLES = `
Examples:
  ergodic init --data data.csv
  ergodic run model.ts --data data.csv --out runs/first
  ergodic trace runs/first --vars mean
  ergodic help run`;

async function main(): Promise<void> {
  const program = new Command("ergodic")
    .description("Bayesian inference for data with hidden structure")
    .version(RELEASE)
    .addHelpText("after", EXAMPLES)
    .configureOutput({
      writeOut: (text) => print(text.trimEnd()),
      outputError: (text) =>
        tellError(
          text
            .replace(/^error: /, "")
            .trim()
            .replaceAll("\n", " "),
        ),
    })
    .exitOverride();
  // Loading only the command that was asked for is most of what keeps start-up short.
  const asked = process.argv[2];
  for (const name of Object.hasOwn(COMMANDS, asked) ? [asked] : Object.keys(COMMANDS))
    (await COMMANDS[name]()).define(program.command(name));
  await program.parseAsync();
}

function statusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? STATUS.done : STATUS.badInput;
  tellError(error instanceof Error ? error.message : String(error));
  if (isDiskFull(error)) {
    const next = ["run", "resume"].includes(process.argv[2]) ? '"ergodic resume" goes on from here' : "try again";
    tell(`There is no room left to write. Free some, and ${next}.`);
  }
  if (process.env.ERGODIC_DEBUG) console.error(error);
  return isInputError(error) ? STATUS.badInput : STATUS.failed;
}

takeOverOutput();
try {
  await main();
} catch (error) {
  process.exitCode = statusOf(error);
}
await exit();
