/** The warnings of a run's summary, kept in run.json, since on a large run they take longer to find than most results. */
import { createHash } from "node:crypto";
import { type Summary, summary } from "../../diagnostics/summary.js";
import type { Draws } from "../../src/draws.js";
import { RELEASE } from "../installation.js";

/** What `summary` warned of, and a hash of the draws and the release of which that holds. */
export interface Convergence {
  readonly sha256: string;
  readonly warnings: readonly string[];
}

const summaries = new WeakMap<Draws, Summary>();

/** The summary of every variable, made once for a run that is both stored and printed. */
export function wholeSummary(draws: Draws): Summary {
  const found = summaries.get(draws) ?? summary(draws);
  summaries.set(draws, found);
  return found;
}

/** `stored` is used only if it is of these very draws. */
export function convergenceOf(draws: Draws, stored?: Convergence): Convergence {
  const hash = createHash("sha256").update(RELEASE);
  for (const name of Object.keys(draws).sort()) {
    hash.update(`${name} ${draws[name].map(({ length }) => length)}`);
    for (const chain of draws[name]) hash.update(chain);
  }
  const sha256 = hash.digest("hex");
  if (stored?.sha256 === sha256 && Array.isArray(stored.warnings)) return stored;
  return { sha256, warnings: wholeSummary(draws).warnings };
}
