/** What `run` and `resume` share: their flags, what they print, and Ctrl-C. */
import { constants } from "node:os";
import type { Command } from "commander";
import { selectVariables } from "../diagnostics/select.js";
import { resumeCommand } from "../node/folder/layout.js";
import { queueName } from "../node/queue/connection.js";
import type { RunResult, SamplingOptions } from "../node/sample-run.js";
import { formatSetup } from "../report/setup.js";
import { plainText } from "../report/text.js";
import { counted } from "../src/data/reading.js";
import { addResultOptions, parseIds, parseNumber, type ResultFlags } from "./options.js";
import { print, STATUS, tell, tellError, tellNotes } from "./output.js";
import { printSummary } from "./print-summary.js";
import { createProgressBar } from "./progress-bar.js";
import { catchFirstSignal } from "./signals.js";

export function addSamplingOptions(command: Command): Command {
  command
    .option("--until-ess <n>", "go on until every variable's bulk and tail ESS reach this", parseNumber)
    .option("--max-draws <n>", "the cap on draws per chain for --until-ess (default: 100000)", parseNumber)
    .option("--threads <n>", "threads to use (default: as many as cores and chains allow)", parseNumber)
    .option("--chain-ids <ids>", "run only these chains, as in 3 or 1,2 or 5-8, for a job array", parseIds)
    .option("--queue <url>", "have workers sample the chains, through the Redis server at this URL");
  return addResultOptions(command.optionsGroup("Output:"));
}

export async function sampleAndPrint(
  flags: ResultFlags & Pick<SamplingOptions, "chainIds" | "queue">,
  start: (controls: Pick<SamplingOptions, "signal" | "onStart" | "onProgress" | "onWait">) => Promise<RunResult>,
): Promise<void> {
  const bar = createProgressBar();
  const stop = new AbortController();
  let release: (() => void) | undefined;

  // A signal is caught only during sampling. At any other time the folder is safe as it stands.
  function listen(wanted: boolean): void {
    if (!wanted) release?.();
    release = wanted ? (release ?? catchFirstSignal(onSignal)) : undefined;
  }

  function onSignal(name: "SIGINT" | "SIGTERM"): void {
    process.exitCode = 128 + constants.signals[name];
    stop.abort();
  }

  const run = await start({
    signal: stop.signal,
    onStart(started) {
      // A misspelt name should not wait for the end of the run.
      selectVariables(started.draws, flags.vars);
      (flags.json ? tell : print)(`${formatStart(started, flags.queue)}\n`);
    },
    onProgress(progress) {
      listen(progress.stage === "sampling" && !stop.signal.aborted);
      bar.update(progress);
    },
    onWait(reason) {
      bar.clear();
      tellNotes([reason]);
    },
  }).finally(() => {
    listen(false);
    bar.clear();
  });

  const folder = plainText(run.folder);
  if (stop.signal.aborted) tell(`Stopped. To go on: ${resumeCommand(folder)}`);
  else if (flags.chainIds && !run.complete) {
    tellNotes([
      ...run.notes,
      `Other chains of ${folder} are still to come. The task that ends last relabels them all.`,
    ]);
    if (flags.json) print(JSON.stringify({ variables: {}, warnings: run.warnings }));
  } else printSummary(run, flags);
  for (const { chain, error } of run.failures) tellError(`Chain ${chain} failed: ${error.message}`);
  if (run.failures.length > 0) process.exitCode = STATUS.failed;
}

function formatStart(run: RunResult, queue: string | undefined): string {
  const where = queue
    ? `the workers of ${queueName(queue)} ("ergodic worker" starts one)`
    : counted(run.threads, "thread");
  const path = run.simd ? ", WebAssembly SIMD" : ", plain JavaScript (slower: WebAssembly SIMD is not available)";
  const using = run.simd === undefined || queue ? where : where + path;
  return [formatSetup(run), `Using   ${using}`, `Folder  ${plainText(run.folder)}`].join("\n");
}
