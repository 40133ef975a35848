/** ArviZ's InferenceData as JSON: group, then variable, then [chain][draw][...indices]. */
import { type Draws, isSamplerColumn } from "../../src/draws.js";
import { InputError, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { RELEASE } from "../installation.js";

/** Stan's names for the sampler's columns, where ArviZ's differ by more than the underscores. */
const SAMPLE_STATS = new Map([
  ["accept_stat__", "acceptance_rate"],
  ["stepsize__", "step_size"],
  ["treedepth__", "tree_depth"],
  ["n_leapfrog__", "n_steps"],
  ["divergent__", "diverging"],
]);

/** The chains must be of one length. What is not finite is written bare, as Python writes and reads it. */
export function* arvizJson(draws: Draws): Generator<string> {
  const entries = Object.entries(draws);
  const posterior = gatherArrays(entries.filter(([name]) => !isSamplerColumn(name)));
  const reserved = ["chain", "draw"].find((name) => posterior.has(name));
  if (reserved) throw new InputError(`ArviZ keeps the name ${show(reserved)} for itself. Leave it out with --vars.`);
  const stats = entries
    .filter(([name]) => isSamplerColumn(name))
    .map(([name, chains]): [string, Nested] => [SAMPLE_STATS.get(name) ?? name.slice(0, -2), { chains }]);
  const [first] = Object.values(draws);

  yield "{";
  for (const [group, variables] of Object.entries({ posterior: [...posterior], sample_stats: stats })) {
    if (variables.length === 0) continue;
    yield `"${group}":{`;
    for (const [at, [name, nested]] of variables.entries()) {
      const format = group === "sample_stats" && name === "diverging" ? (value: number) => String(value > 0) : String;
      yield `${at > 0 ? "," : ""}\n${JSON.stringify(name)}:[`;
      for (const [chain, { length }] of first.entries()) {
        yield chain > 0 ? ",[" : "[";
        for (let draw = 0; draw < length; draw++) yield (draw > 0 ? "," : "") + oneDraw(nested, chain, draw, format);
        yield "]";
      }
      yield "]";
    }
    yield "},\n";
  }
  yield `"attrs":${JSON.stringify({ inference_library: "ergodic", inference_library_version: RELEASE })}}\n`;
}

/** A scalar's draws, or an array. An entry that is not reported, such as a structural zero, has no chains. */
type Nested = { readonly chains?: Float64Array[] } | Nested[];

function oneDraw(nested: Nested, chain: number, draw: number, format: (value: number) => string): string {
  if (Array.isArray(nested)) return `[${nested.map((entry) => oneDraw(entry, chain, draw, format))}]`;
  return format(nested.chains?.[chain][draw] ?? Number.NaN);
}

interface Entry {
  readonly name: string;
  readonly indices: number[];
  readonly chains: Float64Array[];
}

/** An array this much larger than the entries that it has is more likely a set of labels, as in `effect[2019]`. */
const MOST_CELLS_PER_ENTRY = 300;

function gatherArrays(columns: readonly [string, Float64Array[]][]): Map<string, Nested> {
  const groups = new Map<string, Entry[]>();
  for (const [name, chains] of columns) {
    const [, base = name, list] = name.match(/^(.+)\[([1-9]\d*(?:,[1-9]\d*)*)\]$/) ?? [];
    const entry = { name, indices: list?.split(",").map(Number) ?? [], chains };
    if (!groups.get(base)?.push(entry)) groups.set(base, [entry]);
  }
  return new Map([...groups].flatMap(([base, entries]) => asArray(base, entries)));
}

function asArray(base: string, entries: readonly Entry[]): [string, Nested][] {
  const shape = entries[0].indices.map((_, axis) =>
    entries.reduce((most, { indices }) => Math.max(most, indices[axis]), 0),
  );
  const cells = shape.reduce((product, size) => product * size, 1);
  if (entries.some(({ indices }) => indices.length !== shape.length) || cells > MOST_CELLS_PER_ENTRY * entries.length)
    return entries.map(({ name, chains }) => [name, { chains }]);
  const byIndices = new Map(entries.map(({ indices, chains }) => [String(indices), chains]));
  const nest = (indices: number[]): Nested =>
    indices.length === shape.length
      ? { chains: byIndices.get(String(indices)) }
      : arrayOf(shape[indices.length], (index) => nest([...indices, index + 1]));
  return [[base, nest([])]];
}
