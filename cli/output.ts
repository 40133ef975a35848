/** Results to standard output, all else to standard error, and the exit status. */
import { inBlocks } from "../node/files.js";
import type { PlotOptions } from "../report/panels.js";
import { plainText, wrap } from "../report/text.js";
import { Stream } from "./stream.js";

export const STATUS = { done: 0, failed: 1, badInput: 2, notConverged: 3 };

const { stdout, stderr } = process;
const results = new Stream(stdout);
const messages = new Stream(stderr);

/** From here on only `print` reaches standard output, so what a model file logs cannot corrupt a result. */
export function takeOverOutput(): void {
  stdout.write = stderr.write.bind(stderr);
}

/** A run goes on even if this fails, since its real result is the folder. `exit` reports it. */
export function print(text: string): void {
  results.write(`${text}\n`);
}

/** For output that may be long: it is made no faster than it is read. */
export async function printPieces(pieces: Iterable<string>): Promise<void> {
  for (const block of inBlocks(pieces)) {
    if (!results.isOpen) return;
    if (!results.write(block)) await results.drained();
  }
}

export function printResult(json: boolean | undefined, result: unknown, text: () => string): void {
  print(json ? JSON.stringify(result) : text());
}

export function tell(text: string): void {
  messages.write(`${text}\n`);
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
  await results.flushed();
  if (results.fault) tellError(`Cannot write the output, so it is not whole (${results.fault.message.split(",")[0]}).`);
  await messages.flushed();
  // A warning that was lost counts as much as a result.
  const isLost = (results.fault ?? messages.fault) !== undefined;
  process.exit(isLost && process.exitCode !== STATUS.badInput ? STATUS.failed : process.exitCode);
}
