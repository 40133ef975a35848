/** The stacks that a sentence can reach, word by word, as a lattice for the trellis engine. */
import { logAddExp } from "../src/numerics/log-space.js";
import type { Arc, Lattice } from "../src/trellis/lattice.js";
import type { Attachment, Move } from "./moves.js";

/** What an empty stack awaits. No label is empty. */
export const ROOT = "";

type Weighted<Item> = readonly (readonly [Item, logWeight: number])[];

/** The paper's three tables, and the words. */
export interface StackTables {
  /** Expand: the tags that can come next under an awaited label, each weighted with the word too. */
  tags(awaited: string, word: string): Weighted<string>;
  /** Reduce: the log probability that a word whose tag is the awaited label does, or does not, complete it. */
  logReduce(tag: string, reduces: boolean): number;
  /** Transition: where a complete constituent can go under an awaited label. */
  attachments(complete: string, awaited: string): Weighted<Attachment | undefined>;
}

export interface StackArc extends Arc {
  readonly move: Move;
}

/** The label of each incomplete constituent and the one that it lacks, in turn from the bottom. */
type Stack = readonly string[];

interface Hypothesis {
  readonly stack: Stack;
  readonly arcs: StackArc[];
  logTotal: number;
}

/** Equal stacks are merged, and then only the `beam` most probable go on. Undefined if no parse is left. */
export function stackLattice(
  tables: StackTables,
  words: readonly string[],
  depth: number,
  beam: number,
): Lattice<StackArc> | undefined {
  const arcsInto: StackArc[][] = [[]];
  let column: Hypothesis[] = [{ stack: [], arcs: [], logTotal: 0 }];
  for (const [t, word] of words.entries()) {
    const [next, first, left] = [new Map<string, Hypothesis>(), arcsInto.length - column.length, words.length - 1 - t];
    column.forEach(({ stack, logTotal }, index) => {
      forEachMove(tables, stack, word, (move, after, logWeight) => {
        // Each later word can complete one constituent at most.
        if (after.length / 2 > Math.min(depth, left) || (left > 0 && !move.attachment)) return;
        const key = after.join(")");
        const hypothesis = next.get(key) ?? { stack: after, arcs: [], logTotal: -Infinity };
        next.set(key, hypothesis);
        hypothesis.arcs.push({ from: first + index, logWeight, move });
        hypothesis.logTotal = logAddExp(hypothesis.logTotal, logTotal + logWeight);
      });
    });
    column = [...next.values()].sort((a, b) => b.logTotal - a.logTotal).slice(0, beam);
    if (column.length === 0) return undefined;
    for (const { arcs } of column) arcsInto.push(arcs);
  }
  return { vertices: arcsInto.length, arcsInto: (vertex, visit) => arcsInto[vertex].forEach(visit) };
}

function forEachMove(
  tables: StackTables,
  stack: Stack,
  word: string,
  visit: (move: Move, after: Stack, logWeight: number) => void,
): void {
  const awaited = stack.at(-1) ?? ROOT;
  for (const [tag, logTag] of tables.tags(awaited, word)) {
    for (const reduces of tag === awaited ? [false, true] : [false]) {
      const logChoice = logTag + (tag === awaited ? tables.logReduce(tag, reduces) : 0);
      if (logChoice === -Infinity) continue;
      const [rest, complete] = reduces ? [stack.slice(0, -2), stack[stack.length - 2]] : [stack, tag];
      for (const [attachment, logAttachment] of tables.attachments(complete, rest.at(-1) ?? ROOT))
        visit({ tag, reduces, attachment }, attached(rest, attachment), logChoice + logAttachment);
    }
  }
}

function attached(stack: Stack, attachment?: Attachment): Stack {
  if (!attachment) return stack;
  const { parent, sibling } = attachment;
  return parent === undefined ? stack.with(-1, sibling) : [...stack, parent, sibling];
}
