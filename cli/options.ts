/** The flags that several commands share, and how their values are read. */
import { type Command, InvalidArgumentError } from "commander";
import { arrayOf } from "../src/numerics/arrays.js";

export interface ResultFlags {
  readonly json?: boolean;
  readonly vars?: string[];
  readonly strict?: boolean;
}

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** Whether the number is in range is for the library to say. */
export function parseNumber(text: string): number {
  if (!NUMBER.test(text)) throw new InvalidArgumentError("It must be a number.");
  return Number(text);
}

/** For a flag that may be repeated. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

/** `mean,transition[1,2]` is two names. */
export function parseNames(text: string, earlier: string[] = []): string[] {
  const names = text.split(/,(?![^[]*\])/).map((name) => name.trim());
  if (names.includes("")) throw new InvalidArgumentError("It must be names with commas between them.");
  return [...earlier, ...names];
}

export function parseAssignment(text: string, earlier: Record<string, unknown> = {}): Record<string, unknown> {
  const [, key, value] = text.match(/^([^=]+)=(.*)$/s) ?? [];
  if (!key) throw new InvalidArgumentError("It must have the form key=value.");
  if (value === "true" || value === "false") return { ...earlier, [key]: value === "true" };
  // Adding 0 turns -0, which JSON cannot store, into 0.
  return { ...earlier, [key]: NUMBER.test(value) ? Number(value) + 0 : value };
}

/** `1,3,5-8`. */
export function parseIds(text: string, earlier: number[] = []): number[] {
  const ids = text.split(",").flatMap((part) => {
    const [, first, last = first] = part.match(/^\s*(\d{1,4})(?:-(\d{1,4}))?\s*$/) ?? [];
    if (!(Number(first) <= Number(last))) throw new InvalidArgumentError("It must list chains, as in 3 or 1,2 or 5-8.");
    return arrayOf(Number(last) - Number(first) + 1, (offset) => Number(first) + offset);
  });
  return [...earlier, ...ids];
}

export function addResultOptions(command: Command): Command {
  return addStrictOption(
    command
      .option("--vars <names>", "the variables to show, as in mean,transition[1,2]", parseNames)
      .option("--json", "print the result as JSON"),
  );
}

/** For every command that may warn of its run. */
export function addStrictOption(command: Command): Command {
  return command.option("--strict", "exit with status 3 if there is a warning");
}

export function addExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText("after", `\nExamples:\n${examples.map((line) => `  ergodic ${line}`).join("\n")}`);
}
