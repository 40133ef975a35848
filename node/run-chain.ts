/** Samples one chain into a run folder, from wherever it last stopped. Every way of running a chain ends here. */
import { closeSync, fsyncSync, openSync, writeFileSync } from "node:fs";
import { Chain, columnNames } from "../src/chain.js";
import type { RunSettings } from "../src/draws.js";
import { advanceChains, type RunControls } from "../src/driver.js";
import { InputError } from "../src/errors.js";
import { logPosterior, type Model } from "../src/model.js";
import { type Engine, withThisEngine } from "./engines.js";
import { patiently, removeFile } from "./files.js";
import {
  CLOSING_LINES,
  type Columns,
  drawCount,
  noDraws,
  readChainFile,
  rowFormatter,
  writeChainFile,
} from "./folder/chain-file.js";
import { readCheckpoint, writeCheckpoint } from "./folder/checkpoint.js";
import { chainPath, checkpointPath } from "./folder/layout.js";
import { type LiveLayout, liveLayout } from "./folder/live-layout.js";
import { enginesOf } from "./folder/read-run.js";
import type { RunRecord } from "./folder/record.js";
import { undoRelabelling } from "./folder/relabel-chains.js";
import { asRecorded, covers, positions } from "./model/as-recorded.js";

export interface ChainJob {
  readonly folder: string;
  readonly record: RunRecord;
  readonly id: number;
}

const FLUSH_MILLISECONDS = 50;
const CHECKPOINT_MILLISECONDS = 1000;
/** On a slow disk or with a large state, checkpoints are spaced out to take at most this share of the time. */
const CHECKPOINT_SHARE = 0.01;

/** The caller holds the chain's lock. If the signal fires, the chain saves itself and returns. */
export async function runChain(model: Model, job: ChainJob, { signal, onProgress }: RunControls = {}): Promise<void> {
  const { folder, id, record } = job;
  if (!covers(model, record.variables))
    throw new InputError("The model's variables are not the same each time that it is built.");
  const recorded = asRecorded(model, record.variables);
  const layout = liveLayout(recorded, record);
  const { chain, engines } = rewind(model, recorded, layout, job);
  if (chain.done) return;
  const formatRow = rowFormatter(layout.names);
  const width = columnNames(model).length;
  const stored = positions(columnNames(recorded), columnNames(model));
  const file = patiently(() => openSync(chainPath(folder, id), "a"));
  let unwritten = "";
  let [nextFlush, nextCheckpoint] = [0, performance.now() + CHECKPOINT_MILLISECONDS];

  function flush(): void {
    const text = unwritten;
    unwritten = "";
    writeFileSync(file, text);
    nextFlush = performance.now() + FLUSH_MILLISECONDS;
  }

  function save(): void {
    const started = performance.now();
    // Rows first: a checkpoint must never stand for draws that are not on the disk.
    if (chain.done) unwritten += CLOSING_LINES;
    flush();
    fsyncSync(file);
    const checkpoint = checkpointOf(chain);
    writeCheckpoint(folder, id, checkpoint, logPosterior(model, checkpoint.state), withThisEngine(engines, model));
    nextCheckpoint = started + Math.max(CHECKPOINT_MILLISECONDS, (performance.now() - started) / CHECKPOINT_SHARE);
  }

  try {
    const keep = (_: Chain<unknown>, row: number[]): void => {
      if (row.length !== width || row.some((value) => typeof value !== "number"))
        throw new InputError(`The model must report a number for each of its ${model.variables.length} variables.`);
      unwritten += formatRow(layout.row(recorded === model ? row : stored.map((index) => row[index])));
    };
    await advanceChains([chain], keep, {
      signal,
      onProgress(progress) {
        if (chain.done || performance.now() < nextFlush) return;
        if (performance.now() < nextCheckpoint) flush();
        else save();
        onProgress?.(progress);
      },
    });
    save();
  } finally {
    // A chain that fails still leaves the draws that it made.
    try {
      flush();
    } finally {
      closeSync(file);
    }
  }
}

function keptDraws(iteration: number, { warmup, thin }: RunSettings): number {
  return Math.max(0, Math.floor((iteration - warmup) / thin));
}

/** The chain at its checkpoint, with its file cut back to match and laid out as the new rows will be. */
function rewind(
  model: Model,
  recorded: Model,
  layout: LiveLayout,
  { folder, record, id }: ChainJob,
): { chain: Chain<unknown>; engines: readonly Engine[] } {
  const { settings, variables, circular } = record;
  const saved = readCheckpoint(folder, id);
  if (saved) {
    const count = keptDraws(saved.iteration, settings);
    const columns = readChainFile(folder, id, variables, count);
    if (drawCount(columns) === count) {
      const sampled = undoRelabelling(recorded, record, { id, columns, moves: {} }).columns;
      writeChainFile(folder, id, settings, layout.columns(selectColumns(sampled, columnNames(recorded))), circular);
      return { chain: new Chain(model, settings, id, saved.restore()), engines: enginesOf(record, id, saved) };
    }
  }
  // What is missing can be made again, since the seed decides it all.
  const chain = new Chain(model, settings, id);
  removeFile(checkpointPath(folder, id));
  writeChainFile(folder, id, settings, selectColumns(noDraws([]), layout.names), circular);
  return { chain, engines: [] };
}

/** The columns that new rows will have. A sampler's column that the old rows lack is NaN in them. */
function selectColumns(columns: Columns, names: readonly string[]): Columns {
  const absent = new Float64Array(drawCount(columns)).fill(Number.NaN);
  return Object.fromEntries(names.map((name) => [name, columns[name] ?? absent]));
}

export function checkpointOf(chain: Chain<unknown>): ReturnType<Chain<unknown>["checkpoint"]> {
  try {
    return chain.checkpoint();
  } catch (error) {
    throw new InputError(`A chain's state and tuning must be plain data, to be saved: ${(error as Error).message}`);
  }
}
