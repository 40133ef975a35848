/**
 * The right-corner transform (Miller and Schuler), which turns right recursion into left recursion over incomplete
 * constituents: A/B is an A that still lacks a B on its right. Only centre embedding then needs a deeper stack.
 */
import { InputError, show } from "../src/errors.js";
import type { ParseTree } from "./trees.js";

/** `label` is "A/B". Treebank labels may hold slashes of their own, so the two halves are kept apart. */
interface Incomplete {
  readonly label: string;
  readonly missing: string;
  readonly children: readonly ParseTree[];
}

function halvesOf(tree: ParseTree & { children: readonly ParseTree[] }): readonly ParseTree[] {
  if (tree.children.length === 2) return tree.children;
  throw new InputError(
    `The right-corner transform needs a binary tree, but ${show(tree.label)} has ${tree.children.length} children. Use binarise.`,
  );
}

export function rightCorner(tree: ParseTree): ParseTree {
  let [spine, built]: [ParseTree, Incomplete[]] = [tree, []];
  while ("children" in spine) {
    const [left, right] = halvesOf(spine);
    built = [{ label: `${tree.label}/${right.label}`, missing: right.label, children: [...built, rightCorner(left)] }];
    spine = right;
  }
  return built.length === 0 ? tree : { label: tree.label, children: [built[0], spine] };
}

export function fromRightCorner(tree: ParseTree): ParseTree {
  if ("word" in tree) return tree;
  let [incomplete, right] = halvesOf(tree) as [Incomplete, ParseTree];
  for (;;) {
    if (incomplete.missing === undefined)
      throw new InputError(`${show(incomplete.label)} is not a constituent that rightCorner made.`);
    const left = fromRightCorner(incomplete.children[incomplete.children.length - 1]);
    if (incomplete.children.length === 1) return { label: tree.label, children: [left, right] };
    incomplete = incomplete.children[0] as Incomplete;
    right = { label: incomplete.missing, children: [left, right] };
  }
}

/** The stack that a binary tree needs: the most right branches above a node of its transform. */
export function stackDepth(tree: ParseTree): number {
  const depthOf = (node: ParseTree): number =>
    "word" in node ? 0 : Math.max(...node.children.map((child, index) => depthOf(child) + index));
  return depthOf(rightCorner(tree));
}
