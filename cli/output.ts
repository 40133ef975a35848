/** Results to standard output, all else to standard error, and the exit status. */
import { once } from "node:events";
import { hasCode, inBlocks } from "../node/files.js";
import type { PlotOptions } from "../report/panels.js";
import { plainText, wrap } from "../report/text.js";

export const STATUS = { done: 0, failed: 1, badInput: 2, notConverged: 3 };

const { stdout, stderr } = process;
const writeResult = stdout.write.bind(stdout);
/** Whether whatever reads the results, such as `head`, has gone. */
let readerLeft = false;

/** From here on only `print` reaches standard output, so what a model file logs cannot corrupt a result. */
export function takeOverOutput(): void {
  stdout.write = stderr.write.bind(stderr);
  stderr.on("error", () => {});
  stdout.on("error", (error) => {
    // A run goes on without a reader: its real result is the folder.
    if (!readerLeft && !hasCode(error, "EPIPE")) {
      tellError(`Cannot write the output: ${error.message}`);
      process.exitCode = STATUS.failed;
    }
    readerLeft = true;
  });
}

export function print(text: string): void {
  if (!readerLeft) writeResult(`${text}\n`);
}

/** For output that may be long: it is made no faster than it is read. */
export async function printPieces(pieces: Iterable<string>): Promise<void> {
  for (const block of inBlocks(pieces)) {
    if (readerLeft) return;
    if (!writeResult(block)) await once(stdout, "drain").catch(() => {});
  }
}

export function printResult(json: boolean | undefined, result: unknown, text: () => string): void {
  print(json ? JSON.stringify(result) : text());
}

export function tell(text: string): void {
  stderr.write(`${text}\n`);
}

/** Lines are wrapped only for a person, so that a log keeps each message on one. */
function tellLabelled(label: string, message: string): void {
  const text = `${label}: ${message.replace(/\s*\n\s*/g, " ")}`;
  tell(stderr.isTTY ? wrap(text, 2, stderr.columns || undefined) : plainText(text));
}

export function tellError(message: string): void {
  tellLabelled("Error", message);
}

export function tellNotes(notes: readonly string[]): void {
  for (const note of notes) tellLabelled("Note", note);
}

export function tellWarnings(warnings: readonly string[], strict = false): void {
  for (const warning of warnings) tellLabelled("Warning", warning);
  if (strict && warnings.length > 0) process.exitCode ||= STATUS.notConverged;
}

export function plotOptions(): PlotOptions {
  const { NO_COLOR, TERM } = process.env;
  return { width: stdout.columns || undefined, color: Boolean(stdout.isTTY) && !NO_COLOR && TERM !== "dumb" };
}

/** Ends the process once its output is out, even if a model file has left a timer running. */
export async function exit(): Promise<void> {
  await new Promise((flushed) => (readerLeft ? flushed(undefined) : writeResult("", () => setImmediate(flushed))));
  await new Promise((flushed) => stderr.write("", flushed));
  process.exit();
}
