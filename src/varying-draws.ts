/** Draws in which a count decides which parameters there are. Those that a draw lacks are NaN. */
import { type Draws, isSamplerColumn } from "./draws.js";

/** Repeats the count, so that the draws alone show which variable it is. */
export const COUNT_COLUMN = "count__";

/** The name of the count, such as "components", or undefined if these draws have none. */
export function countVariable(draws: Draws): string | undefined {
  const counts = draws[COUNT_COLUMN];
  if (!counts) return undefined;
  const isCount = (chain: ArrayLike<number>, index: number): boolean =>
    chain.length === counts[index]?.length && counts[index].every((count, draw) => count === chain[draw]);
  return Object.keys(draws).find((name) => !isSamplerColumn(name) && draws[name].every(isCount));
}

/** Each value of a variable with its share of the draws, the commonest first. */
export function sharesOf(chains: readonly Iterable<number>[]): [value: number, share: number][] {
  const tally = new Map<number, number>();
  let total = 0;
  for (const chain of chains)
    for (const value of chain) {
      tally.set(value, (tally.get(value) ?? 0) + 1);
      total++;
    }
  return [...tally].sort(([a, m], [b, n]) => n - m || a - b).map(([value, count]) => [value, count / total]);
}

/** The named variables in the draws where `variable` equals `value`. The chains then differ in length. */
export function drawsWhere(draws: Draws, variable: string, value: number, names = Object.keys(draws)): Draws {
  const kept = draws[variable].map((chain) => Array.from(chain.keys()).filter((draw) => chain[draw] === value));
  const pick = (chain: ArrayLike<number>, index: number): Float64Array =>
    new Float64Array(kept[index].length).map((_, at) => chain[kept[index][at]]);
  return Object.fromEntries(names.map((name) => [name, draws[name].map(pick)]));
}
