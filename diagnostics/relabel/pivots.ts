/** Chooses one observation to stand for each group (Egidi, Pappadà, Pauli and Torelli 2018). */
import { InputError } from "../../src/errors.js";
import { sum } from "../../src/numerics/arrays.js";

/** How often a unit is with each other member of its group, and with each unit outside it. */
type Score = (within: readonly number[], between: readonly number[]) => number;

const difference: Score = (within, between) => sum(within) - sum(between);

/** The paper's criteria (a) to (f), as scores to maximise. (d) picks the worst attached member, as printed there. */
const SCORES: Readonly<Record<string, Score>> = {
  "max-within": (within) => Math.max(0, ...within),
  "sum-within": sum,
  difference,
  "min-within": (within) => -Math.min(...within),
  "min-between": (_, between) => -Math.min(...between),
  "sum-between": (_, between) => -sum(between),
};

export const CRITERIA = [...Object.keys(SCORES), "mus"];

/** In a long run hardly any two units never share a state, so MUS allows these shares of the draws in turn. */
const NEARLY_NEVER = [0, 0.001, 0.003, 0.01, 0.03];
const MOST_CANDIDATES = 10;
const MOST_COMBINATIONS = 1e6;

/** Several criteria tie often. Ties go by the difference criterion, and then to the first unit. */
export function choosePivots(
  together: readonly Int32Array[],
  groups: readonly number[][],
  criterion: string,
): number[] {
  const ranked = (score: Score): number[][] =>
    groups.map((group) => {
      const outside = groups.filter((other) => other !== group).flat();
      const scored = group.map((unit) => {
        const within = group.filter((other) => other !== unit).map((other) => together[unit][other]);
        const between = outside.map((other) => together[unit][other]);
        return { unit, first: score(within, between), second: difference(within, between) };
      });
      return scored.sort((a, b) => b.first - a.first || b.second - a.second).map(({ unit }) => unit);
    });
  if (criterion !== "mus") return ranked(SCORES[criterion]).map(([best]) => best);
  const limit = Math.min(MOST_CANDIDATES, Math.floor(MOST_COMBINATIONS ** (1 / groups.length)));
  for (const share of NEARLY_NEVER) {
    const isApart = (count: number): boolean => count <= share * together[0][0];
    const candidates = ranked((_, between) => between.filter(isApart).length).map((units) => units.slice(0, limit));
    const pivots = maximaUnitsSearch(candidates, (a, b) => isApart(together[a][b]));
    if (pivots) return pivots;
  }
  throw new InputError(
    `There are no pivots: MUS found no ${groups.length} observations that hardly ever share a state. ` +
      'The states overlap, or some are often empty. "pivotal" asks less of its pivots, and "stephens" needs none.',
  );
}

/**
 * MUS seeks a set of units, one from each group, that are all apart. A group's candidates are apart from the most
 * others, and each scores the number of sets that it is in. The best of each group need not form a set, so the best
 * set is taken whole.
 */
function maximaUnitsSearch(
  candidates: readonly number[][],
  areApart: (a: number, b: number) => boolean,
): number[] | undefined {
  function forEachSet(visit: (set: readonly number[]) => void, set: readonly number[] = []): void {
    if (set.length === candidates.length) visit(set);
    else
      for (const unit of candidates[set.length])
        if (set.every((other) => areApart(unit, other))) forEachSet(visit, [...set, unit]);
  }
  const memberships = new Float64Array(Math.max(...candidates.flat()) + 1);
  forEachSet((set) => {
    for (const unit of set) memberships[unit]++;
  });
  let best: { set: readonly number[]; score: number } | undefined;
  forEachSet((set) => {
    const score = sum(set.map((unit) => memberships[unit]));
    if (!best || score > best.score) best = { set, score };
  });
  return best && [...best.set];
}
