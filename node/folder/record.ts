/** run.json: what a run is of, and whether it is finished. */

import type { ReadOptions } from "../../src/data/reading.js";
import type { Relabelling, RunSettings } from "../../src/draws.js";
import { InputError } from "../../src/errors.js";
import { range } from "../../src/numerics/arrays.js";
import type { ChainEngines } from "../engines.js";
import type { FileContent } from "../file-content.js";
import { createFile, kindAt, readIfPresent, replaceFile } from "../files.js";
import type { RUNTIME } from "../installation.js";
import type { Convergence } from "./convergence.js";
import { checkFormat, RECORD_NAME, recordPath } from "./layout.js";

/** A file is sought first from the run folder, so that a project can move, and then where it was. */
export interface FileReference {
  readonly path: string;
  readonly absolutePath?: string;
}

export interface EssTarget {
  readonly ess: number;
  readonly maxDraws: number;
}

export interface RunRecord {
  readonly format: number;
  /** The release that started the run. */
  readonly ergodic: string;
  /** What the process that started it ran on. */
  readonly runtime?: typeof RUNTIME;
  /** The version of the rules for reading data and for default priors. Read it with `rulesOf`. */
  readonly rules?: number;
  readonly settings: RunSettings;
  /** The relabelling method that was asked for; absent for the default. */
  readonly relabel?: string;
  readonly until?: EssTarget;
  readonly model: FileReference & { readonly sha256: Record<string, string> };
  readonly data?: FileReference & { readonly name: string; readonly sha256: string; readonly read: ReadOptions };
  readonly set: Readonly<Record<string, unknown>>;
  readonly description: string;
  readonly priors: Readonly<Record<string, string>>;
  readonly kernel: string;
  /** Whether all the hidden states were drawn by the SIMD kernels, whose draws differ from the fallback's. */
  readonly simd?: boolean;
  readonly variables: readonly string[];
  /** The variables, if any, that are angles. The chain files hold them from −π to π. */
  readonly circular?: readonly string[];
  readonly notes: readonly string[];
  /** Signs in the data that the results will be wrong. Release 0.1.0 did not look for them. */
  readonly warnings?: readonly string[];
  /** The chains whose files are whole and relabelled together. Absent while any file may still change. */
  readonly finished?: {
    readonly chains: readonly number[];
    readonly relabelling?: Relabelling;
    readonly notes: readonly string[];
    readonly warnings: readonly string[];
    readonly engines?: ChainEngines;
    readonly convergence?: Convergence;
  };
}

export function allChains({ settings }: Pick<RunRecord, "settings">): number[] {
  return range(settings.chains).map((index) => index + 1);
}

/** Release 0.1.0 recorded none. */
export function rulesOf({ rules = 1 }: RunRecord): number {
  return rules;
}

export function isFinished({ finished, settings }: RunRecord): boolean {
  return finished?.chains.length === settings.chains;
}

export function readRecord(folder: string): RunRecord {
  const path = recordPath(folder);
  const bytes = readIfPresent(path);
  if (!bytes) throw notARun(folder);
  const damaged = (): Error => new InputError(`${path} is damaged, or was not written by Ergodic.`);
  let record: RunRecord | null;
  try {
    record = JSON.parse(bytes.toString());
  } catch {
    throw damaged();
  }
  if (!record || !Number.isInteger(record.format)) throw damaged();
  checkFormat(path, record.format);
  const { settings, model, variables, notes, priors, set } = record;
  const counts = [settings?.chains, settings?.warmup, settings?.draws, settings?.thin, settings?.seed];
  const lists = [variables, notes, record.warnings ?? [], record.circular ?? []];
  if (!counts.every(Number.isSafeInteger) || !lists.every(Array.isArray) || !model?.sha256 || !priors || !set)
    throw damaged();
  const { data, finished } = record;
  const texts = [record.description, record.kernel, model.path, ...variables, ...notes, ...(data ? [data.path] : [])];
  const results = finished ? [finished.chains, finished.notes, finished.warnings] : [];
  if (texts.some((text) => typeof text !== "string") || !results.every(Array.isArray)) throw damaged();
  return record;
}

function notARun(path: string): InputError {
  const kind = kindAt(path);
  if (!kind) return new InputError(`There is no run folder ${path}.`);
  if (kind === "folder") return new InputError(`${path} is not a run folder: there is no ${RECORD_NAME} in it.`);
  return new InputError(`${path} is a file, and this needs a run folder: the one that "ergodic run" printed.`);
}

/** Returns `record`. */
export function writeRecord(folder: string, record: RunRecord): RunRecord {
  replaceFile(...recordFile(folder, record));
  return record;
}

/** What `writeRecord` would write, for writing together with other files. */
export function recordFile(folder: string, record: RunRecord): FileContent {
  return [recordPath(folder), [format(record)]];
}

/** False if the folder has a record already. */
export function createRecord(folder: string, record: RunRecord): boolean {
  return createFile(recordPath(folder), format(record), { durable: true });
}

function format(record: RunRecord): string {
  return `${JSON.stringify(record, null, 2)}\n`;
}
