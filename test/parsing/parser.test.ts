import {
  binarise,
  formatTree,
  fromRightCorner,
  parseTrees,
  rightCorner,
  stackDepth,
  trainParser,
  unbinarise,
  wordsOf,
} from "ergodic/parsing";
import { describe, expect, test } from "vitest";
import { TREEBANK } from "../../examples/parsing.js";
import { movesOf, treeFromMoves } from "../../parsing/moves.js";
import { parserOf } from "../../parsing/parser.js";
import { list, total } from "../support/chain-oracle.js";
import { expectFrequencies } from "../support/statistics.js";

/** Every binary tree over the words, with each labelling that `labels` allows a span. */
function allTrees(words, labels = (span) => [span.join("/")]) {
  if (words.length === 1) return labels(words).map((label) => ({ label, word: words[0] }));
  return list(words.length - 1, (cut) =>
    [words.slice(0, cut + 1), words.slice(cut + 1)].map((part) => allTrees(part, labels)),
  ).flatMap(([lefts, rights]) =>
    lefts.flatMap((left) =>
      rights.flatMap((right) => labels(words).map((label) => ({ label, children: [left, right] }))),
    ),
  );
}

test.each([
  [4, [4, 5, 5, 5]],
  [6, [16, 41, 42, 42]],
  [8, [64, 365, 428, 429]],
  [10, [256, 3281, 4744, 4862]],
])("the trees of %i words have the depths %j, and come back from the transform and the moves", (length, counts) => {
  const words = list(length, String);
  const trees = allTrees(words);
  expect([1, 2, 3, Infinity].map((limit) => trees.filter((tree) => stackDepth(tree) <= limit).length)).toEqual(counts);
  const texts = trees.map(formatTree);
  expect(trees.map((tree) => formatTree(fromRightCorner(rightCorner(tree))))).toEqual(texts);
  expect(trees.map((tree) => formatTree(treeFromMoves(movesOf(tree, ""), words)))).toEqual(texts);
  expect(trees.every((tree) => String(wordsOf(rightCorner(tree))) === String(words))).toBe(true);
});

test("a right spine becomes a left one", () => {
  const [tree] = parseTrees("(S (A a) (T (B b) (C c)))");
  expect(formatTree(rightCorner(tree))).toBe("(S (S/C (S/T (A a)) (B b)) (C c))");
});

test("single children and long rules come back from their binary form", () => {
  const trees = parseTrees("( (S (X (Y (A a))) (B b) (C c) (Z (W (D d) (E e) (F f)))) )\n(A a)");
  expect(trees.map(binarise).map(unbinarise)).toEqual(trees);
});

describe("under the weights of a grammar", () => {
  const LABELS = ["A", "B"];
  const logRule = (...labels) =>
    Math.sin(
      labels
        .join("")
        .split("")
        .reduce((hash, letter) => 7 * hash + letter.charCodeAt(0), 0),
    );
  const tables = {
    tags: (_, word) => LABELS.map((tag) => [tag, logRule(tag, word)]),
    logReduce: () => 0,
    attachments: (complete, awaited) => [
      ...LABELS.flatMap((sibling) => LABELS.map((parent) => [{ parent, sibling }, logRule(parent, complete, sibling)])),
      ...(awaited ? LABELS.map((sibling) => [{ sibling }, logRule(awaited, complete, sibling)]) : [[undefined, 0]]),
    ],
  };
  const weightOf = (tree) =>
    tree.word
      ? logRule(tree.label, tree.word)
      : total([logRule(tree.label, ...tree.children.map(({ label }) => label)), ...tree.children.map(weightOf)]);
  const words = [..."xyzxy"];

  test.each([1, 2, 4])("a stack of depth %i sums and maximises over just the trees that fit it", (depth) => {
    const weights = allTrees(words, () => LABELS)
      .filter((tree) => stackDepth(tree) <= depth)
      .map(weightOf);
    const parser = parserOf(tables, depth);
    expect(parser.logLikelihood(words)).toBeCloseTo(Math.log(total(weights.map(Math.exp))), 10);
    const best = parser.parse(words, { beam: Infinity });
    for (const found of [best.logProbability, weightOf(best.tree)]) expect(found).toBeCloseTo(Math.max(...weights), 10);
    expect(parser.parse(words, { beam: 1 }).logProbability).toBeLessThanOrEqual(best.logProbability);
  });

  test("parses are drawn in proportion to their weights", () => {
    const trees = allTrees(words.slice(0, 4), () => LABELS);
    const counts = new Map(trees.map((tree) => [formatTree(tree), 0]));
    for (const text of parserOf(tables, 3).sample(words.slice(0, 4), { draws: 20_000, seed: 1 }).map(formatTree))
      counts.set(text, counts.get(text) + 1);
    const weights = trees.map((tree) => Math.exp(weightOf(tree)));
    expectFrequencies(
      [...counts.values()],
      weights.map((weight, _, all) => weight / total(all)),
    );
  });
});

describe("a parser from a treebank", () => {
  test("has the relative frequencies of its moves", () => {
    const parser = trainParser(parseTrees("(S (A a) (B b)) (S (A a) (B b)) (S (B b) (A a))"));
    // The first tag is A two times in three, and each tag emits its word three times in four, beside an unknown one.
    expect(parser.logLikelihood(["a", "b"])).toBeCloseTo(Math.log((2 / 3) * (3 / 4) ** 2), 12);
    expect(parser.parse(["a"])).toBeNull();
  });

  test("parses its own sentences, and one with a new word", () => {
    const parser = trainParser(TREEBANK);
    for (const index of [0, 3]) expect(parser.parse(wordsOf(TREEBANK[index])).tree).toEqual(TREEBANK[index]);
    expect(formatTree(parser.parse(["the", "fox", "slept"]).tree)).toBe("(S (NP (D the) (N fox)) (VP (V slept)))");
    expect(trainParser(TREEBANK, { depth: 1 }).coverage).toBeLessThan(parser.coverage);
  });
});

test.each([
  ["(S (A a)\n(B b)", /Line 1: this tree is never closed/],
  ["(A a)\n(B b))", /Line 2: "\)" stands outside/],
  ["(S (A a)\n\n(B b c))", /Line 3: a bracket must hold/],
])("the text %j is refused with its line", (text, message) => expect(() => parseTrees(text)).toThrow(message));

test("bytes are read in the encoding that they mark or are given, and never by a guess", () => {
  const text = "(N café)";
  expect(parseTrees(Buffer.from(`\ufeff${text}`, "utf16le"))).toEqual(parseTrees(text));
  expect(parseTrees(Buffer.from(text, "latin1"), { encoding: "windows-1252" })).toEqual(parseTrees(text));
  expect(() => parseTrees(Buffer.from(text, "latin1"))).toThrow(/not UTF-8/);
});
