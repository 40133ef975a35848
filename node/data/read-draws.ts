/** Reads draws from files, one chain each: ours, Stan's, or plain tables. */

import { unwrapFit } from "../../src/circular-draws.js";
import { decode, startsWith, ZIP } from "../../src/data/decode.js";
import { counted, listed, type ReadOptions, startReading } from "../../src/data/reading.js";
import { type Draws, drawsFromRows, LOG_POSTERIOR } from "../../src/draws.js";
import { InputError, isInputError, show } from "../../src/errors.js";
import { describeObservation } from "../../src/provenance.js";
import type { Table } from "../../src/table.js";
import { decompress, readDataBytes, sourceName } from "./read-bytes.js";
import { fromStanName, parseStanCsv, readConfig, rowsBeforeDraws } from "./stan-csv.js";

interface Chain {
  readonly source: string;
  /** The angles, which only a run's own chain files name. */
  readonly circular?: readonly string[];
  readonly columns: ReadonlyMap<string, Float64Array>;
}

/** The bookkeeping columns of posterior, ArviZ and coda. */
const CHAIN_COLUMN = /^\.?chain$/i;
const COUNTER_COLUMN = /^\.?(draw|iter|iteration)$/i;

/** Columns are matched by name. A plain table with a column of chain numbers gives several chains. */
export async function readDrawFiles(
  paths: readonly string[],
  read: ReadOptions = {},
): Promise<{ draws: Draws; notes: string[] }> {
  if (paths.length === 0) throw new InputError("Name at least one file of draws.");
  const notes: string[] = [];
  const chains: Chain[] = [];
  for (const path of paths) chains.push(...(await readChains(path, read, notes)));
  for (const chain of chains) checkSameColumns(chains[0], chain);

  const names = [...chains[0].columns.keys()];
  const lengths = chains.map(({ columns }) => columns.get(names[0])?.length ?? 0);
  if (lengths.includes(0)) throw new InputError(`${chains[lengths.indexOf(0)].source} holds no draws.`);
  if (new Set(lengths).size > 1) notes.push(`The chains differ in length: they have ${lengths.join(", ")} draws.`);
  const chainsOf = (name: string): Float64Array[] => chains.flatMap(({ columns }) => columns.get(name) ?? []);
  const draws = Object.fromEntries(names.map((name) => [name, chainsOf(name)]));
  return unwrapFit({ draws, notes }, chains.find(({ circular }) => circular)?.circular);
}

async function readChains(path: string, read: ReadOptions, notes: string[]): Promise<Chain[]> {
  const source = sourceName(path);
  const bytes = await decompress(await readDataBytes(path), source);
  const text = startsWith(bytes, ZIP) ? "" : decode(bytes, startReading(source, { encoding: read.encoding }));
  const config = readConfig(text);
  if (config.method === "optimize") throw new InputError(`${source} holds the result of an optimisation, not draws.`);
  const dropped = rowsBeforeDraws(config);
  if (dropped > 0) {
    const what = config.method === "variational" ? "the mean of the approximation" : "saved warm-up";
    notes.push(`${source}: left out ${counted(dropped, "row")} of ${what}.`);
  }

  const header = /^[^#\r\n].*\r?\n/m.exec(text)?.[0];
  const hasStanComments = ["method", "model", "stan_version_major"].some((key) => key in config);
  if (hasStanComments && header !== undefined && !/[";\t]|^,|,\s*$/.test(header)) {
    const { names, rows } = parseStanCsv(text, source);
    if (/^[^#\s]/.test(text.slice(text.lastIndexOf("\n") + 1)))
      notes.push(`${source}: left out the last line, which has no line end and may be cut off.`);
    const draws = drawsFromRows(names, [rows]);
    const circular = config.circular?.split(",").map(fromStanName);
    return [{ source, circular, columns: new Map(names.map((name) => [name, draws[name][0]])) }];
  }

  // Loaded only here, so that a summary of a run starts without the general reader.
  const { tableFromBytes } = await import("./read-data.js");
  const table = await tableFromBytes(bytes, source, { ...read, blankLines: "skip" });
  const chains = chainsOfTable(table, source, dropped, notes);
  notes.push(...table.notes);
  return chains;
}

function chainsOfTable(table: Table, source: string, dropped: number, notes: string[]): Chain[] {
  if (table.has("mean") && ["MCSE", "R_hat", "Rhat", "N_Eff", "ess_bulk"].some((name) => table.has(name)))
    throw new InputError(`${source} is a summary of draws, not the draws. Name the files of the chains instead.`);
  // Beside posterior's dotted names, a plain "draw" or "chain" is a parameter.
  const dotted = table.columns.filter((name) => name.startsWith("."));
  const bookkeeping = dotted.some((name) => COUNTER_COLUMN.test(name)) ? dotted : table.columns;
  const chainColumn = bookkeeping.find((name) => CHAIN_COLUMN.test(name));
  const counters = bookkeeping.filter((name) => COUNTER_COLUMN.test(name));
  const others = table.columns.filter((name) => name !== chainColumn && !counters.includes(name));
  const variables = others.filter((name) => !isText(table, name));
  const texts = others.filter((name) => !variables.includes(name));
  if (texts.length > 0) notes.push(`${source}: left out ${listed(texts)}, which holds no numbers.`);
  if (variables.length === 0) throw new InputError(`${source} holds no variables.`);
  if (counters.length > 0) notes.push(`${source}: left out ${listed(counters)}, which only counts the draws.`);
  const values = variables.map((name) => table.numbers(name));
  if (values.some(({ length }) => length !== values[0].length))
    throw new InputError(`The fields of ${source} differ in length, so they are not draws.`);

  const labels = chainColumn === undefined ? values[0].map(() => "") : table.symbols(chainColumn);
  const groups = new Map<string, number[]>();
  for (const [row, label] of labels.entries()) {
    if (label === null) throw new InputError(`The chain of ${describeObservation(labels, row)} is missing.`);
    if (!groups.has(label)) groups.set(label, []);
    groups.get(label)?.push(row);
  }
  if (groups.size === 0) throw new InputError(`${source} holds no draws.`);
  if (groups.size > 1) notes.push(`${source} was split into ${groups.size} chains by ${show(chainColumn)}.`);
  // Elsewhere than in Stan's output, x.1 may be just a name.
  const names = table.columns.includes(LOG_POSTERIOR) ? variables.map(fromStanName) : variables;
  return [...groups.values()].map((rows) => ({
    source,
    columns: new Map(names.map((name, at) => [name, Float64Array.from(rows.slice(dropped), (row) => values[at][row])])),
  }));
}

/** A column with a stray word among its numbers is not text, so that the word is reported. */
function isText(table: Table, name: string): boolean {
  try {
    table.numbers(name);
    return false;
  } catch (error) {
    if (!isInputError(error)) throw error;
    return table.symbols(name).every((symbol) => !/^[-+]?[.,]?\d/.test(symbol ?? ""));
  }
}

function checkSameColumns(first: Chain, other: Chain): void {
  for (const [has, lacks] of [
    [first, other],
    [other, first],
  ]) {
    const absent = [...has.columns.keys()].filter((name) => !lacks.columns.has(name));
    if (absent.length > 0)
      throw new InputError(
        `${lacks.source} lacks ${listed(absent)}, which ${has.source} has. The files must be chains of one model.`,
      );
  }
}
