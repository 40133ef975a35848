/** ArviZ's InferenceData as JSON: group, then variable, then [chain][draw][...indices]. */
import { type Draws, isSamplerColumn } from "../../src/draws.js";
import { InputError, show } from "../../src/errors.js";
import { arrayOf } from "../../src/numerics/arrays.js";
import { wholeArrays } from "../arrays.js";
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
  const posterior = gatherArrays(
    draws,
    Object.keys(draws).filter((name) => !isSamplerColumn(name)),
  );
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

function gatherArrays(draws: Draws, names: readonly string[]): Map<string, Nested> {
  return new Map(
    wholeArrays(names).map(({ base, shape, cells }) => {
      const nest = (indices: number[]): Nested => {
        if (indices.length < shape.length)
          return arrayOf(shape[indices.length], (index) => nest([...indices, index + 1]));
        const name = cells.get(String(indices));
        return name === undefined ? {} : { chains: draws[name] };
      };
      return [base, nest([])];
    }),
  );
}
