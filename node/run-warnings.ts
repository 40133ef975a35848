/** The warnings that go with any result that rests on a run. */
import { summary } from "../diagnostics/summary.js";
import type { StoredDraws } from "./stored-draws.js";

/** What `summary` warns of: the folder's own troubles, and then those of the draws of every variable. */
export function runWarnings({ draws, warnings }: StoredDraws): string[] {
  return [...warnings, ...summary(draws).warnings];
}

/**
 * For a result that has judged the variables in `vars` itself, and `found` these warnings: what the rest of the draws
 * would add. One variable that has not converged casts doubt on the others, so choosing among them must not hide it.
 */
export function warningsBeyond(
  { draws }: StoredDraws,
  vars: readonly string[] | undefined,
  found: readonly string[],
): string[] {
  if (!vars?.length) return [];
  return summary(draws)
    .warnings.filter((warning) => !found.includes(warning))
    .map((warning) => `In the run as a whole: ${warning}`);
}
