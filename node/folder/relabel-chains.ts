/** Relabels stored chains, and stores the result so that a crash at any point can be made good. */
import { join } from "node:path";
import { renameOrFallBack, renameStates } from "../../diagnostics/relabel/relabel.js";
import { type Fit, labelColumn } from "../../src/draws.js";
import type { Model } from "../../src/model.js";
import { allHadSimd } from "../engines.js";
import { removeFile, replaceFiles } from "../files.js";
import { chainFile, mapColumns } from "./chain-file.js";
import { convergenceOf } from "./convergence.js";
import { runFiles } from "./layout.js";
import { assembleRun, chainEngines, type Run, type StoredChain } from "./read-run.js";
import { type RunRecord, recordFile } from "./record.js";

/** The chains as a fit that has no notes, so that any which it gains are the relabelling's own. Angles are as stored. */
function bareFit(record: RunRecord, chains: readonly StoredChain[]): Fit {
  return {
    ...assembleRun("", { ...record, circular: undefined }, chains),
    relabelling: undefined,
    notes: [],
    complete: true,
  };
}

function chainsOf({ draws }: Fit, chains: readonly StoredChain[]): StoredChain[] {
  return chains.map((chain, index) => ({ ...chain, columns: mapColumns(draws, (column) => column[index]) }));
}

const isRelabelled = ({ columns }: StoredChain): boolean => labelColumn(0) in columns;

/** Each file records its own permutations, so this works whichever of a run's files have been rewritten. */
export function undoRelabelling(model: Model, record: RunRecord, chain: StoredChain): StoredChain {
  return isRelabelled(chain)
    ? chainsOf(renameStates(model, bareFit(record, [chain]), { method: "none" }), [chain])[0]
    : chain;
}

export interface RelabelledChains {
  readonly record: RunRecord & Required<Pick<RunRecord, "finished">>;
  readonly chains: readonly StoredChain[];
  /** Whether the chains differ from their files. */
  readonly changed: boolean;
}

/** Relabels by the record's method, in memory. If that cannot work on the draws the default does, unless `orFail`. */
export function relabelChains(
  model: Model,
  record: RunRecord,
  stored: readonly StoredChain[],
  { orFail = false } = {},
): RelabelledChains {
  const sampled = stored.map((chain) => undoRelabelling(model, record, chain));
  const fit = (orFail ? renameStates : renameOrFallBack)(model, bareFit(record, sampled), { method: record.relabel });
  const chains = chainsOf(fit, stored);
  const finished = { chains: chains.map(({ id }) => id), relabelling: fit.relabelling, notes: fit.notes, warnings: [] };
  return { record: { ...record, finished }, chains, changed: [...stored, ...chains].some(isRelabelled) };
}

/** The caller holds the run's lock. */
export function storeRelabelled(folder: string, relabelled: RelabelledChains, warnings: readonly string[] = []): Run {
  const { chains, changed } = relabelled;
  const record = { ...relabelled.record, finished: { ...relabelled.record.finished, warnings } };
  const run = assembleRun(folder, record, chains);
  const engines = chainEngines(chains);
  const finished = { ...record.finished, engines, convergence: convergenceOf(run.draws) };
  const whole = { ...record, simd: allHadSimd(engines), finished };
  const rewritten = [
    recordFile(folder, { ...record, finished: undefined }),
    ...chains.map(({ id, columns }) => chainFile(folder, id, record.settings, columns, record.circular)),
  ];
  replaceFiles([...(changed ? rewritten : []), recordFile(folder, whole)]);
  for (const name of runFiles(folder)) if (/^chain-.*\.tmp$/.test(name)) removeFile(join(folder, name));
  return run;
}
