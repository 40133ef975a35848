import { expect, test } from "vitest";
import { crf, loadLabeller, randomisationTest, score, train } from "../../labellers/index.js";
import { allPaths } from "../support/enumeration.js";
import { Z_LIMIT } from "../support/statistics.js";

const split = (...lines) => lines.map((line) => line.split(" "));

test("a segment is right only if its label and both ends are", () => {
  const gold = split("B-PER I-PER O B-LOC B-LOC", "O I-LOC");
  const scores = score(gold, split("B-PER I-PER O B-LOC I-LOC", "O B-LOC"));
  expect(scores).toMatchObject({ accuracy: 5 / 7, tokens: 7, precision: 2 / 3, recall: 2 / 4, f1: 4 / 7 });
  expect(scores.byLabel.LOC).toMatchObject({ correct: 1, predicted: 2, expected: 3 });
});

test("without prefixes, runs are segments; with none at all, the scores are 0", () => {
  expect(score(split("a a b O b"), split("a b b O b"))).toMatchObject({ correct: 1, predicted: 3, expected: 3 });
  expect(score(split("O"), split("O"))).toMatchObject({ accuracy: 1, precision: 0, recall: 0, f1: 0 });
});

test("hierarchies are scored on their upper levels", () => {
  const scores = score(split("B-NP/DT I-NP/NN B-NP/NN O/."), split("B-NP/JJ I-NP/NN B-VP/VB O/."), { separator: "/" });
  expect(scores).toMatchObject({ accuracy: 0.5, correct: 1, predicted: 2, expected: 2 });
});

test("lists of different shapes are refused", () => {
  expect(() => score(split("a a"), split("a"))).toThrow("Sequence 1 has 1 labels in predicted, but 2 in gold.");
  expect(() => score(["a"], ["a"])).toThrow(/array of arrays/);
});

const gold = split("a a b", "a b", "b b a", "a b a", "b a", "a a");
const first = split("a a b", "a b", "b a a", "a b a", "b a", "a b");
const second = split("a b b", "a a", "b b a", "a b b", "a a", "a b");

test.each(["f1", "accuracy"])("the randomisation test on %s matches all 64 swaps", (measure) => {
  const gapOf = (swaps) => {
    const [a, b] = [0, 1].map((side) => swaps.map((swap, index) => [first, second][side ^ swap][index]));
    return score(gold, a)[measure] - score(gold, b)[measure];
  };
  const gaps = allPaths(2, 6).map(gapOf);
  const exact = gaps.filter((gap) => Math.abs(gap) >= Math.abs(gaps[0]) - 1e-9).length / 64;
  const { difference, pValue } = randomisationTest(gold, first, second, { measure, seed: 1 });
  expect(difference).toBeCloseTo(gaps[0], 12);
  expect(Math.abs(pValue - exact)).toBeLessThan(Z_LIMIT * Math.sqrt((exact * (1 - exact)) / 9999));
});

test("two labellers that agree do not differ", () => {
  expect(randomisationTest(gold, first, first, { trials: 99 })).toEqual({ difference: 0, pValue: 1 });
});

test.each([
  ["B I I O", "B I O O", 0, 1],
  ["B I B I O", "B I B O O", 0.5, 2],
  ["B B O", "B O O", 2 / 3, 2],
  ["B M E S B E", "B M E B M E", 0.4, 3],
  ["B I L U O", "B L U U O", 0.4, 2],
  // One tag without a prefix, in either list, leaves the others theirs.
  ["B-X I-X B-X O MISC", "B-X I-X I-X O MISC", 0.4, 3],
  ["B-X I-X B-X O O", "B-X I-X B-X O X", 0.8, 2],
  // Classes that happen to be named by such letters.
  ["E E E B I H H H H", "E E E B I H H H H", 1, 4],
  ["I I E E E", "I I E E E", 1, 2],
])("%s against %s has a segment F1 of %d", (gold, predicted, f1, expected) => {
  expect(score([gold.split(" ")], [predicted.split(" ")])).toMatchObject({ f1: expect.closeTo(f1, 10), expected });
});

test.each([
  ["B I O B B I", 3],
  ["B E S B M E", 3],
  ["B-X I-X B-X I-X O S-Y", 3],
])("a labeller of segments learns and spells %s", (tags, count) => {
  const example = { tokens: [..."abcdef"], labels: tags.split(" ") };
  const trained = train(crf({ examples: [example, example], maxLength: 3 }));
  const { labels, segments } = loadLabeller(trained.save()).label(example.tokens);
  expect([labels.join(" "), segments.length]).toEqual([tags.replace("S-", "B-"), count]);
});
