/** From a model file, a data file and the `--set` values to a model. */
import { isDeepStrictEqual } from "node:util";
import type { ReadOptions } from "../../src/data/reading.js";
import { checkModel } from "../../src/driver.js";
import { checkKeys, InputError, show } from "../../src/errors.js";
import { logPosterior, type Model } from "../../src/model.js";
import { once } from "../../src/numerics/once.js";
import { createRandom } from "../../src/random.js";
import { CURRENT_RULES } from "../../src/rules.js";
import { type DataTable, emptyTable } from "../../src/table.js";
import { readDataBytes, tableFromBytes } from "../data/read-data.js";
import { amended } from "./as-recorded.js";
import { type CompiledModel, compileModel } from "./compile.js";
import { blameModel, evaluate } from "./evaluate.js";
import { checkOrder } from "./row-order.js";
import { underRules } from "./under-rules.js";

export interface LoadOptions {
  /** The path of the data file, or "-" for standard input. */
  readonly data?: string;
  /** How to read the data file. */
  readonly read?: ReadOptions;
  /** The second argument of the model file's function. */
  readonly set?: Readonly<Record<string, unknown>>;
}

export const LOAD_KEYS = ["data", "read", "set"];

/** All that a model is built from. Plain data, so that each thread can build its own. */
export interface ModelSource {
  readonly compiled: CompiledModel;
  readonly data?: { readonly name: string; readonly bytes: Uint8Array; readonly read: ReadOptions };
  /** The version of the rules for data and default priors that a stored run was made under. By default, the current. */
  readonly rules?: number;
  readonly set: Readonly<Record<string, unknown>>;
}

/** The model that `ergodic run` would sample. Its notes include those on how the data were read, and any warning about their order. */
export async function loadModel(path: string, options: LoadOptions = {}): Promise<Model> {
  checkKeys("loadModel", options, LOAD_KEYS);
  const { model, notes, warnings } = await buildModel(await readSource(path, options));
  return amended(model, { notes: [...notes, ...warnings] });
}

export async function readSource(path: string, { data, read = {}, set = {} }: LoadOptions): Promise<ModelSource> {
  for (const [key, value] of Object.entries(set))
    if (!isDeepStrictEqual(value, JSON.parse(JSON.stringify(value) ?? "null")))
      throw new InputError(`The value set for ${show(key)} must be one that JSON can store, but is ${show(value)}.`);
  const [idle] = Object.entries(read).find(([, value]) => value !== undefined) ?? [];
  if (data === undefined && idle)
    throw new InputError(`The option ${show(idle)} says how to read a data file, but none is given. Add --data FILE.`);
  const compiled = await compileModel(path);
  if (data === undefined) return { compiled, set };
  return { compiled, set, data: { name: data, bytes: await readDataBytes(data), read } };
}

export interface BuiltModel {
  readonly model: Model;
  /** What the user should know about the data and the model. */
  readonly notes: string[];
  /** Those of them that say how the data were read. */
  readonly tableNotes: string[];
  /** Signs that the results will be wrong, such as rows that are out of time order. */
  readonly warnings: string[];
}

/** Reads the data, and runs the model file on them, or on what `adapt` makes of them. */
export async function buildModel(
  source: ModelSource,
  adapt = (table: DataTable): DataTable => table,
): Promise<BuiltModel> {
  return underRules(source.rules ?? CURRENT_RULES, () => build(source, adapt));
}

async function build(
  { compiled, data, set }: ModelSource,
  adapt: (table: DataTable) => DataTable,
): Promise<BuiltModel> {
  const table = data ? await tableFromBytes(data.bytes, data.name, data.read) : emptyTable();
  const keysRead = new Set<string>();
  const watched = new Proxy(structuredClone(set), {
    get(values, key) {
      if (typeof key === "string") keysRead.add(key);
      return Reflect.get(values, key);
    },
  });
  const unread = (): string | undefined => Object.keys(set).find((key) => !keysRead.has(key));

  const { stackTraceLimit } = Error;
  // A check deep inside the library must still reach back to the model file's frame.
  Error.stackTraceLimit = 100;
  let model: Model;
  try {
    const exports = await evaluate(compiled);
    if (!("default" in exports))
      throw new InputError(`${compiled.name} has no default export. Write "export default" before its model.`);
    model = typeof exports.default === "function" ? await exports.default(adapt(table), watched) : exports.default;
    checkModel(`The default export of ${compiled.name}`, model);
    // The likelihood may be the first to read a key.
    if (unread()) logPosterior(model, model.initialState(createRandom(0)));
  } catch (error) {
    throw blameModel(compiled, error);
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }

  const unknown = unread();
  if (unknown !== undefined) {
    const known = keysRead.size > 0 ? `It reads: ${[...keysRead].join(", ")}.` : "It reads none.";
    throw new InputError(`--set has the unknown key ${show(unknown)}, which ${compiled.name} never reads. ${known}`);
  }
  const notes = [...table.notes, ...(model.notes ?? [])];
  // Each thread builds the model, and only the first has a use for a pass over the table's times.
  const order = once(() => checkOrder(table, model, compiled.code));
  return {
    model,
    get notes() {
      return [...notes, ...order().notes];
    },
    tableNotes: [...table.notes],
    get warnings() {
      return order().warnings;
    },
  };
}
