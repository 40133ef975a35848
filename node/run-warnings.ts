/** The warnings that go with any result that rests on a run. */
import { convergenceOf } from "./folder/convergence.js";
import type { Run } from "./folder/read-run.js";
import { readRecord } from "./folder/record.js";
import type { StoredDraws } from "./stored-draws.js";

/** What `summary` warns of: the folder's own troubles, and then those of the draws of every variable. */
export function runWarnings(source: StoredDraws): string[] {
  return [...source.warnings, ...convergenceWarnings(source)];
}

/**
 * For a result that has judged the variables in `vars` itself, and `found` these warnings: what the rest of the draws
 * would add. One variable that has not converged casts doubt on the others, so choosing among them must not hide it.
 */
export function warningsBeyond(
  source: StoredDraws,
  vars: readonly string[] | undefined,
  found: readonly string[],
): string[] {
  if (!vars?.length) return [];
  return convergenceWarnings(source)
    .filter((warning) => !found.includes(warning))
    .map((warning) => `In the run as a whole: ${warning}`);
}

function convergenceWarnings({ draws, folder }: StoredDraws & Partial<Run>): readonly string[] {
  return convergenceOf(draws, folder === undefined ? undefined : readRecord(folder).finished?.convergence).warnings;
}
