/** The parser's tables as relative frequencies in a treebank. */
import { type Attachment, movesOf } from "./moves.js";
import { ROOT, type StackTables } from "./stack-lattice.js";
import type { ParseTree } from "./trees.js";

class Frequencies<Outcome> {
  private readonly rows = new Map<string, { total: number; cells: Map<string, { outcome: Outcome; count: number }> }>();

  add(given: readonly string[], outcome: Outcome): void {
    const row = this.rows.get(given.join(")")) ?? { total: 0, cells: new Map() };
    this.rows.set(given.join(")"), row);
    const key = JSON.stringify([outcome]);
    row.cells.set(key, { outcome, count: (row.cells.get(key)?.count ?? 0) + 1 });
    row.total++;
  }

  logProbability(given: readonly string[], outcome: Outcome): number {
    const row = this.rows.get(given.join(")"));
    return row ? Math.log((row.cells.get(JSON.stringify([outcome]))?.count ?? 0) / row.total) : -Infinity;
  }

  outcomes(given: readonly string[]): [Outcome, number][] {
    const row = this.rows.get(given.join(")"));
    return row ? Array.from(row.cells.values(), ({ outcome, count }) => [outcome, Math.log(count / row.total)]) : [];
  }
}

/**
 * Each table is conditioned on the awaited label alone, and not on the whole incomplete constituent, which would
 * need far more trees. A tag emits an unknown word once, and once more for each of its words that occurs only once.
 */
export function estimateTables(binaryTrees: readonly ParseTree[]): StackTables {
  const [expand, emit] = [new Frequencies<string>(), new Frequencies<string | null>()];
  const [reduce, attach] = [new Frequencies<boolean>(), new Frequencies<Attachment | undefined>()];
  const moves = binaryTrees.flatMap((tree) => movesOf(tree, ROOT));
  const seen = new Map<string, number>();
  for (const { word } of moves) seen.set(word, (seen.get(word) ?? 0) + 1);
  for (const tag of new Set(moves.map((move) => move.tag))) emit.add([tag], null);
  for (const { word, tag, awaited, reduces, complete, below, attachment } of moves) {
    expand.add([awaited], tag);
    emit.add([tag], word);
    if (seen.get(word) === 1) emit.add([tag], null);
    if (tag === awaited) reduce.add([tag], reduces);
    attach.add([complete, below], attachment);
  }
  return {
    tags: (awaited, word) =>
      expand
        .outcomes([awaited])
        .map(([tag, logTag]) => [tag, logTag + emit.logProbability([tag], seen.has(word) ? word : null)] as const),
    logReduce: (tag, reduces) => reduce.logProbability([tag], reduces),
    attachments: (complete, awaited) => attach.outcomes([complete, awaited]),
  };
}
