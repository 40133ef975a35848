/** Runs a compiled model file, and traces what it throws back to the user's own line. */
import { SourceMap } from "node:module";
import { fileURLToPath } from "node:url";
import { InputError, isInputError, show } from "../../src/errors.js";
import { type CompiledModel, describePlace } from "./compile.js";

/** The name of the compiled module in stack traces. */
const SCRIPT = "ergodic-compiled-model";
const POSITION = new RegExp(`(?:${SCRIPT}|;base64,[\\w+/=]+):(\\d+)(?::(\\d+))?`);

let evaluations = 0;

/** The module's exports. Each call runs it afresh. */
export function evaluate({ code }: CompiledModel): Promise<Record<string, unknown>> {
  const source = `${code}\n// ${++evaluations}\n//# sourceURL=${SCRIPT}`;
  return import(/* @vite-ignore */ `data:text/javascript;base64,${Buffer.from(source).toString("base64")}`);
}

/** An error that passed through the model file becomes an InputError that names the line. Others stay as they are. */
export function blameModel(compiled: CompiledModel, error: unknown): Error {
  if (!(error instanceof Error)) return new InputError(`${compiled.name} threw ${show(error)}.`);
  const place = locate(compiled, error.stack ?? "");
  if (!place) return error;
  const { name } = error;
  const kind = name === "Error" || isInputError(error) ? "" : `${name}: `;
  const message = error.message.replace(/^The requested module '.*' does not provide an/, "The imported module has no");
  return new InputError(`${place}: ${kind}${message}`, { cause: error });
}

function locate({ folder, sourceMap }: CompiledModel, stack: string): string | undefined {
  const [, line, column = "1"] = stack.match(POSITION) ?? [];
  if (!line) return undefined;
  const entry = new SourceMap(JSON.parse(sourceMap)).findEntry(Number(line) - 1, Number(column) - 1);
  if (!("originalSource" in entry)) return undefined;
  const source = entry.originalSource;
  return describePlace(folder, source.startsWith("file:") ? fileURLToPath(source) : source, entry.originalLine + 1);
}

/** Does `work`, which calls on the model, with its errors traced as by `blameModel`. */
export async function blaming<Result>(compiled: CompiledModel, work: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw blameModel(compiled, error);
  }
}
