/** How often each kind of proposal was accepted. */
import type { Fit } from "../src/draws.js";
import { sum } from "../src/numerics/arrays.js";
import { percent } from "./numbers.js";
import { formatTable } from "./text.js";

/** Acceptance over all chains, with the lowest and highest chain's rate. Empty if nothing was proposed. */
export function formatMoves(moves: Fit["moves"]): string {
  const rows = [...new Set(moves.flatMap(Object.keys))].flatMap((name) => {
    const counts = moves.map((chain) => chain[name]).filter((count) => count?.proposed > 0);
    if (counts.length === 0) return [];
    const proposed = sum(counts.map((count) => count.proposed));
    const accepted = sum(counts.map((count) => count.accepted));
    const rates = counts.map((count) => count.accepted / count.proposed);
    const range = `${percent(Math.min(...rates))} to ${percent(Math.max(...rates))}`;
    return [[name, String(proposed), String(accepted), percent(accepted / proposed), range]];
  });
  if (rows.length === 0) return "";
  const table = [["move", "proposed", "accepted", "rate", "by chain"], ...rows];
  return formatTable(moves.length > 1 ? table : table.map((row) => row.slice(0, -1)));
}
