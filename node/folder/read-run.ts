/** Reads a run folder, finished or not. This runs no model code. */
import { unwrapFit } from "../../src/circular-draws.js";
import { type Fit, LOG_POSTERIOR, type MoveCounts } from "../../src/draws.js";
import { InputError } from "../../src/errors.js";
import { argMax } from "../../src/numerics/arrays.js";
import { type ChainEngines, type Engine, engineNotes } from "../engines.js";
import { type Columns, drawCount, mapColumns, readChainFile } from "./chain-file.js";
import { readCheckpoint, type SavedChain } from "./checkpoint.js";
import { findData, findModel } from "./inputs.js";
import { resumeCommand } from "./layout.js";
import { allChains, type RunRecord, readRecord } from "./record.js";

export interface Run extends Fit {
  readonly folder: string;
  /** The number of each chain in `draws`. A run that is not complete may leave some out. */
  readonly chainIds: readonly number[];
  /** Why the draws may not be those that were asked for: the rows are out of order, the run is unfinished, or its files have changed. */
  readonly warnings: readonly string[];
}

export interface StoredChain {
  readonly id: number;
  readonly columns: Columns;
  readonly moves: MoveCounts;
  readonly engines?: readonly Engine[];
}

/** The draws that are on the disk now, even while they are being made. */
export function readRun(folder: string): Run {
  const record = readRecord(folder);
  const run = assembleRun(folder, record, requireDraws(folder, readChains(folder, record)));
  const changed = [findModel(folder, record), record.data && findData(folder, record.data)].flatMap((input) =>
    input?.changed
      ? [`${input.changed} has changed since this run was made. The draws are of the earlier version.`]
      : [],
  );
  return { ...run, warnings: [...run.warnings, ...changed] };
}

export function readChain(folder: string, record: RunRecord, id: number): StoredChain {
  const columns = readChainFile(folder, id, record.variables, record.settings.draws);
  const saved = readCheckpoint(folder, id);
  return { id, columns, moves: saved?.moves ?? {}, engines: enginesOf(record, id, saved) };
}

/** What has sampled a chain. Of one whose checkpoint does not say, the record tells what it can. */
export function enginesOf(record: RunRecord, id: number, saved: SavedChain | undefined): readonly Engine[] {
  return saved?.engines ?? record.finished?.engines?.[id] ?? [{ node: record.runtime?.node, simd: record.simd }];
}

/** The engines of the chains, under their numbers. */
export function chainEngines(chains: readonly StoredChain[]): ChainEngines {
  return Object.fromEntries(chains.map(({ id, engines = [] }) => [id, engines]));
}

/** Chains of one length, as diagnostics need them: of those that have draws, the choice that keeps the most. */
export function readChains(folder: string, record: RunRecord): StoredChain[] {
  const chains = (record.finished?.chains ?? allChains(record)).map((id) => readChain(folder, record, id));
  const lengths = chains.map(({ columns }) => drawCount(columns)).sort((a, b) => a - b);
  const length = lengths[argMax(lengths.map((count, index) => count * (lengths.length - index)))];
  return chains
    .filter(({ columns }) => length > 0 && drawCount(columns) >= length)
    .map((chain) => ({ ...chain, columns: mapColumns(chain.columns, (column) => column.subarray(0, length)) }));
}

export function requireDraws(folder: string, chains: StoredChain[]): StoredChain[] {
  if (chains.length > 0) return chains;
  throw new InputError(`${folder} has no draws yet. If it is not still warming up, run: ${resumeCommand(folder)}`);
}

export function assembleRun(folder: string, record: RunRecord, chains: readonly StoredChain[]): Run {
  const { settings, finished } = record;
  const length = chains.length > 0 ? drawCount(chains[0].columns) : 0;
  const complete = finished !== undefined && chains.length === settings.chains && length === settings.draws;
  // While a run is being relabelled or extended, only some of its files have label columns.
  const names = Object.keys(chains[0]?.columns ?? {}).filter((name) => chains.every(({ columns }) => name in columns));
  const chainIds = chains.map(({ id }) => id);
  const shortfall =
    `The run is not finished: this is ${length} of ${settings.draws} draws from ` +
    `${chains.length === 1 ? "chain" : "chains"} ${chainIds.join(", ")} of ${settings.chains}` +
    `${finished ? "" : ", before the final relabelling"}. Unless it is still going, run: ${resumeCommand(folder)}`;
  const run = {
    folder,
    chainIds,
    draws: Object.fromEntries(
      [...new Set([LOG_POSTERIOR, ...record.variables, ...names])].map((name) => [
        name,
        chains.map(({ columns }) => columns[name]),
      ]),
    ),
    settings,
    model: record.description,
    priors: record.priors,
    kernel: record.kernel,
    moves: chains.map(({ moves }) => moves),
    relabelling: finished?.relabelling,
    notes: [
      ...new Set([...record.notes, ...engineNotes(chainEngines(chains), record.runtime?.node)]),
      ...(finished?.notes ?? []),
    ],
    warnings: [
      ...(record.warnings ?? []),
      ...(finished?.warnings ?? []),
      ...(complete || length === 0 ? [] : [shortfall]),
    ],
    complete,
  };
  return unwrapFit(run, record.circular);
}
