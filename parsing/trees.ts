/** Parse trees, their bracketed text, and their binary form. */
import { exactText } from "../src/data/decode.js";
import { checkKeys, InputError, show } from "../src/errors.js";

/** A word with its part of speech, or a phrase. */
export type ParseTree =
  | { readonly label: string; readonly word: string }
  | { readonly label: string; readonly children: readonly ParseTree[] };

/** Brackets and spaces cannot occur in a label that was read from text, so they mark the labels that are made here. */
const CHAIN = " ";
const REST = "(";

/** Reads trees such as `(S (NP (D the) (N dog)) (V ran))`. An outer pair of brackets with no label is dropped. */
export function parseTrees(input: string | Uint8Array, options: { readonly encoding?: string } = {}): ParseTree[] {
  checkKeys("parseTrees", options, ["encoding"]);
  const text = exactText("parseTrees", input, "The treebank", options.encoding);
  const [trees, open] = [[] as ParseTree[], [] as { at: number; items: (string | ParseTree)[] }[]];
  const fault = (at: number, cause: string): InputError =>
    new InputError(`Line ${text.slice(0, at).split("\n").length}: ${cause}.`);
  for (const { 0: token, index } of text.matchAll(/[()]|[^\s()]+/g)) {
    if (token === "(") open.push({ at: index, items: [] });
    else if (open.length === 0) throw fault(index, `${show(token)} stands outside any tree`);
    else if (token !== ")") open[open.length - 1].items.push(token);
    else {
      const { at, items } = open.pop() as (typeof open)[number];
      const tree = treeOf(items);
      if (!tree) throw fault(at, "a bracket must hold a label, and then either one word or further brackets");
      (open.at(-1)?.items ?? trees).push(tree);
    }
  }
  if (open.length > 0) throw fault(open[0].at, "this tree is never closed");
  return trees;
}

function treeOf([first, ...rest]: readonly (string | ParseTree)[]): ParseTree | undefined {
  if (typeof first !== "string") return rest.length === 0 ? first : undefined;
  if (rest.length === 1 && typeof rest[0] === "string") return { label: first, word: rest[0] };
  return rest.length > 0 && rest.every((item) => typeof item !== "string")
    ? { label: first, children: rest }
    : undefined;
}

export function formatTree(tree: ParseTree): string {
  return `(${tree.label} ${"word" in tree ? tree.word : tree.children.map(formatTree).join(" ")})`;
}

export function wordsOf(tree: ParseTree): string[] {
  return "word" in tree ? [tree.word] : tree.children.flatMap(wordsOf);
}

/** Joins chains of single children into one node, and nests all children after the first under a node of their own. */
export function binarise(tree: ParseTree): ParseTree {
  if ("word" in tree) return tree;
  const { label, children } = tree;
  if (children.length === 1) {
    const only = binarise(children[0]);
    return { ...only, label: `${label}${CHAIN}${only.label}` };
  }
  const rest =
    children.length === 2
      ? children[1]
      : { label: label.startsWith(REST) ? label : REST + label, children: children.slice(1) };
  return { label, children: [binarise(children[0]), binarise(rest)] };
}

/** Undoes `binarise`. */
export function unbinarise(tree: ParseTree): ParseTree {
  const [label, ...below] = tree.label.split(CHAIN);
  if (below.length > 0) return { label, children: [unbinarise({ ...tree, label: below.join(CHAIN) })] };
  if ("word" in tree) return tree;
  const children = tree.children.map(unbinarise);
  return {
    label,
    children: children.flatMap((child) =>
      child.label.startsWith(REST) && "children" in child ? child.children : child,
    ),
  };
}
