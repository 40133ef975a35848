/** chain-N.csv: one chain's draws as Stan CSV, written so that every number reads back with the same bits. */
import { drawsFromRows, isSamplerColumn, LOG_POSTERIOR, type RunSettings } from "../../src/draws.js";
import { InputError, show } from "../../src/errors.js";
import { toStanName } from "../data/stan-csv.js";
import type { FileContent } from "../file-content.js";
import { inBlocks, readIfPresent, replaceFile } from "../files.js";
import { chainColumns } from "./chain-columns.js";
import { chainPath } from "./layout.js";

/** One chain's draws of each variable. */
export type Columns = Record<string, Float64Array>;

export function drawCount(columns: Columns): number {
  return columns[LOG_POSTERIOR].length;
}

export function mapColumns<From, To>(columns: Record<string, From>, map: (column: From) => To): Record<string, To> {
  return Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, map(column)]));
}

// Stan's readers look for these lines. Real times would make two runs with the same draws differ.
export const CLOSING_LINES = `#
#  Elapsed Time: NaN seconds (Warm-up)
#                NaN seconds (Sampling)
#                NaN seconds (Total)
#
`;

/** cmdstanpy takes a file with this many of the sampler's columns for one of NUTS, and then needs its further lines. */
const COLUMNS_OF_NUTS = 7;
const ADAPTATION_LINES = `# Adaptation terminated
# Step size = NaN
# No free parameters for unit metric
`;

function openingLines(
  { warmup, draws, thin, seed }: RunSettings,
  id: number,
  names: readonly string[],
  circular: readonly string[] = [],
): string {
  const header = `${chainColumns(names).map(({ heading }) => heading)}\n`;
  const isLikeNuts = names.filter(isSamplerColumn).length >= COLUMNS_OF_NUTS;
  // So that the files can be summarised without their run.json.
  const angles = circular.length > 0 ? `# circular = ${circular.map(toStanName)}\n` : "";
  // cmdstanpy wants a metric, and rstan names the sampler only if it knows the algorithm or is given sampler_t.
  return `# model = ergodic
# method = sample
# num_samples = ${draws * thin}
# num_warmup = ${warmup}
# save_warmup = 0
# thin = ${thin}
# algorithm = mcmc
# sampler_t = MCMC
# metric = unit_e
# id = ${id}
# seed = ${seed}
${angles}${isLikeNuts ? `# max_depth = NaN\n${header}${ADAPTATION_LINES}` : header}`;
}

/** Refuses, before any sampling, names that a chain file could not tell apart. */
export function checkColumnNames(names: readonly string[]): void {
  const seen = new Map<string, string>();
  for (const name of names) {
    const heading = toStanName(name);
    if (/^$|[,"#\p{Cc}]/u.test(heading))
      throw new InputError(`The variable ${show(name)} cannot head a column of Stan CSV. Rename it.`);
    if (seen.has(heading))
      throw new InputError(
        `The variables ${show(seen.get(heading))} and ${show(name)} would share a column. Rename one.`,
      );
    seen.set(heading, name);
  }
}

/** Returns a function that writes a row, given in the order of `names`, as a line of the file. */
export function rowFormatter(names: readonly string[]): (row: readonly number[]) => string {
  const places = new Map<string | undefined, number>(names.map((name, index) => [name, index]));
  const order = chainColumns(names).map(({ name }) => places.get(name) ?? -1);
  return (row) => `${order.map((index) => (index < 0 ? "NaN" : formatNumber(row[index]))).join(",")}\n`;
}

function formatNumber(value: number): string {
  if (value === Infinity) return "inf";
  if (value === -Infinity) return "-inf";
  return Object.is(value, -0) ? "-0" : String(value);
}

const NON_FINITE = new Map([
  ["inf", Infinity],
  ["-inf", -Infinity],
  ["NaN", Number.NaN],
]);

/** Replaces the file. Until the chain has all its draws the file has no closing lines, and rows can be appended. */
export function writeChainFile(...file: Parameters<typeof chainFile>): void {
  replaceFile(...chainFile(...file));
}

/** What `writeChainFile` would write, for writing together with other files. */
export function chainFile(
  folder: string,
  id: number,
  settings: RunSettings,
  columns: Columns,
  circular?: readonly string[],
): FileContent {
  const [names, values] = [Object.keys(columns), Object.values(columns)];
  const formatRow = rowFormatter(names);
  const count = drawCount(columns);
  function* lines(): Generator<string> {
    yield openingLines(settings, id, names, circular);
    for (let draw = 0; draw < count; draw++) yield formatRow(values.map((column) => column[draw]));
    if (count === settings.draws) yield CLOSING_LINES;
  }
  return [chainPath(folder, id), inBlocks(lines())];
}

export function noDraws(variables: readonly string[]): Columns {
  return Object.fromEntries([LOG_POSTERIOR, ...variables].map((name) => [name, new Float64Array(0)]));
}

/**
 * The first `limit` draws, in the model's order of variables. Unlike the reader of other programs' files, this one
 * expects a file that is absent or ends in mid-line, and one too long to hold as a single string.
 */
export function readChainFile(folder: string, id: number, variables: readonly string[], limit: number): Columns {
  const path = chainPath(folder, id);
  const bytes = readIfPresent(path) ?? Buffer.alloc(0);
  const damaged = (line: number, fault: string): Error =>
    new InputError(`${path}, line ${line}: ${fault}. Delete the file, and "ergodic resume" will sample it again.`);
  const own = [LOG_POSTERIOR, ...variables];
  // A file from before arrays were padded has each variable under its own name.
  const expected = new Map([
    ...chainColumns(own).map(({ heading, name }) => [heading, name] as const),
    ...own.map((name) => [toStanName(name), name] as const),
  ]);
  let isPadding: boolean[] = [];
  let names: string[] | undefined;
  let values = new Float64Array(0);
  let filled = 0;
  for (
    let [start, end, line] = [0, bytes.indexOf(10), 1];
    end >= 0;
    start = end + 1, end = bytes.indexOf(10, start), line++
  ) {
    const text = bytes.toString("utf8", start, end).trimEnd();
    if (text === "" || text.startsWith("#")) continue;
    const cells = text.split(",");
    if (!names) {
      isPadding = cells.map((heading) => expected.has(heading) && expected.get(heading) === undefined);
      names = cells.filter((_, at) => !isPadding[at]).map((heading) => expected.get(heading) ?? heading);
      const present = new Set(names);
      const missing = own.find((name) => !present.has(name));
      if (missing) throw damaged(line, `the column ${toStanName(missing)} is missing`);
      // A number takes at least two bytes.
      values = new Float64Array(Math.min(limit * names.length, bytes.length >>> 1));
    } else if (filled === limit * names.length) break;
    else if (cells.length !== isPadding.length)
      throw damaged(line, `it has ${cells.length} of ${isPadding.length} cells`);
    else
      for (let at = 0; at < cells.length; at++) {
        if (isPadding[at]) continue;
        const cell = cells[at];
        const number = cell === "" ? Number.NaN : Number(cell);
        const value = Number.isNaN(number) ? NON_FINITE.get(cell) : number;
        if (value === undefined) throw damaged(line, `${show(cell)} is not a number`);
        values[filled++] = value;
      }
  }
  const stored = mapColumns(drawsFromRows(names ?? [], [values.subarray(0, filled)]), ([column]) => column);
  return { ...noDraws(variables), ...stored };
}
