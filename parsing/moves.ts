/** A binary tree as one move for each word, on a stack of incomplete constituents: the columns of Miller and Schuler's grid. */
import type { ParseTree } from "./trees.js";

export interface Move {
  /** The word's part of speech. */
  readonly tag: string;
  /** Whether the word is what the top of the stack lacks, and so completes it. Otherwise the word itself is complete. */
  readonly reduces: boolean;
  /** What the complete constituent is the left child of; absent if it is the whole sentence. */
  readonly attachment?: Attachment;
}

export interface Attachment {
  /** The new constituent that is pushed. If absent, the parent is what the top of the stack lacks. */
  readonly parent?: string;
  /** The parent's right child, which is now awaited. */
  readonly sibling: string;
}

/** The moves of a binary tree, each with the label awaited before it and, after any reduction, that and the complete one. */
export function movesOf(
  tree: ParseTree,
  root: string,
): (Move & Record<"word" | "awaited" | "complete" | "below", string>)[] {
  const moves: ReturnType<typeof movesOf> = [];
  function visit(whole: ParseTree, below: string, attachment?: Attachment): void {
    let [spine, awaited] = [whole, below];
    while ("children" in spine) {
      const [left, right] = spine.children;
      visit(left, awaited, spine === whole ? { parent: whole.label, sibling: right.label } : { sibling: right.label });
      [spine, awaited] = [right, right.label];
    }
    moves.push({
      word: spine.word,
      tag: spine.label,
      reduces: spine !== whole,
      attachment,
      awaited,
      complete: whole.label,
      below,
    });
  }
  visit(tree, root);
  return moves;
}

/** Undoes `movesOf`. */
export function treeFromMoves(moves: readonly Move[], words: readonly string[]): ParseTree {
  // Each constituent on the stack is its right spine so far: a label and a left child for each node.
  const stack: { spine: [string, ParseTree][]; awaited: string }[] = [];
  let complete: ParseTree = { label: "", word: "" };
  moves.forEach(({ tag, reduces, attachment }, t) => {
    complete = { label: tag, word: words[t] };
    if (reduces)
      for (const [label, left] of stack.pop()?.spine.toReversed() ?? [])
        complete = { label, children: [left, complete] };
    if (!attachment) return;
    if (attachment.parent !== undefined) stack.push({ spine: [], awaited: attachment.parent });
    const top = stack[stack.length - 1];
    top.spine.push([top.awaited, complete]);
    top.awaited = attachment.sibling;
  });
  return complete;
}
