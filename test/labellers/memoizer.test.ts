import { describe, expect, test } from "vitest";
import { memoizer } from "../../labellers/index.js";
import { ContextTree } from "../../labellers/memoizer/context-tree.js";
import { Predictive } from "../../labellers/memoizer/predictive.js";
import { Seating } from "../../labellers/memoizer/seating.js";
import { createRandom } from "../../src/random.js";
import { expectClose, expectMean, Z_LIMIT, zScore } from "../support/statistics.js";
import { total } from "./oracle.js";

const ALPHABET = "abc";
const observationsOf = (sequences, order = Infinity) =>
  sequences.flatMap((text) => Array.from(text, (symbol, t) => [text.slice(Math.max(0, t - order), t), symbol]));

/** The probability of [context, symbol] pairs, summed over all seatings of a tree with a restaurant for every context. */
function exact(observations, discounts, tables = []) {
  if (observations.length === 0) return 1;
  const [[context, symbol], ...rest] = observations;
  if (context === null) return exact(rest, discounts, tables) / ALPHABET.length;
  const d = discounts[Math.min(context.length, discounts.length - 1)];
  const own = tables.filter((table) => table.context === context);
  const customers = total(own.map(({ size }) => size));
  const parent = [context === "" ? null : context.slice(1), symbol];
  const opening = exact([parent, ...rest], discounts, [...tables, { context, symbol, size: 1 }]);
  if (customers === 0) return opening;
  const joining = own
    .filter((table) => table.symbol === symbol)
    .map(
      (table) =>
        (table.size - d) *
        exact(rest, discounts, tables.with(tables.indexOf(table), { ...table, size: table.size + 1 })),
    );
  return (total(joining) + d * own.length * opening) / customers;
}

const predictive = (observations, discounts, context, symbol) =>
  exact([...observations, [context, symbol]], discounts) / exact(observations, discounts);

/** Independent runs, so that their spread is the Monte Carlo error. */
const runs = (options) =>
  Array.from({ length: 100 }, (_, seed) => memoizer({ alphabet: ALPHABET, warmup: 10, draws: 40, seed, ...options }));

describe("against enumerated seatings", () => {
  const discounts = [0.4, 0.7, 0.5];

  test.each([
    [["abaaba"], undefined, ["", "a", "ab", "aab", "cba", "c"]],
    [["aaaaab"], 2, ["a", "aaaa", "ba"]],
    // "ab" lies on the collapsed run from the root, and "cb" leaves that run halfway.
    [["aba", "aba", "abb"], undefined, ["ab", "cb"]],
  ])("the predictive after %j", (sequences, order, histories) => {
    const fits = runs({ sequences, order, discounts });
    for (const history of histories) {
      for (const [index, symbol] of [..."ab"].entries()) {
        const expected = predictive(observationsOf(sequences, order), discounts, history, symbol);
        expectMean(
          fits.map((fit) => fit.predict(history)[index]),
          expected,
        );
      }
      expectClose(total(fits[0].predict(history)), 1);
    }
  });

  test("which tell a split run from one that is taken whole or left out", () => {
    const sequences = ["aba", "aba", "abb"];
    const fits = runs({ sequences, discounts });
    const expected = predictive(observationsOf(sequences), discounts, "cb", "a");
    for (const wrong of ["ab", ""])
      expect(
        Math.abs(
          zScore(
            fits.map((fit) => fit.predict(wrong)[0]),
            expected,
          ),
        ),
      ).toBeGreaterThan(Z_LIMIT);
  });

  test("sampled discounts follow their posterior", () => {
    const sequences = ["aa", "aa", "aab"];
    const grid = Array.from({ length: 12 }, (_, index) => (index + 0.5) / 12);
    const points = grid.flatMap((first) => grid.map((second) => [first, second, 0.5]));
    const evidence = points.map((point) => exact(observationsOf(sequences), point));
    const chain = memoizer({ sequences, alphabet: ALPHABET, draws: 3000, seed: 1 }).discounts;
    for (const level of [0, 1]) {
      const expected = total(points.map((point, at) => point[level] * evidence[at])) / total(evidence);
      expectMean(
        chain.map((draw) => draw[level]),
        expected,
      );
    }
    expect(
      Math.abs(
        zScore(
          chain.map((draw) => draw[1]),
          0.5,
        ),
      ),
    ).toBeGreaterThan(Z_LIMIT);
  });
});

test("the tree is linear in the symbols, and a parent's customers are its children's tables and its own symbols", () => {
  const random = createRandom(1);
  const phrase = Array.from({ length: 150 }, () => random.integer(3));
  const tree = new ContextTree([[...phrase, ...phrase], phrase], 3);
  expect(tree.parent.length).toBeLessThanOrEqual(2 * 450);
  const seating = new Seating(tree, [0.6, 0.9], random);
  for (let sweep = 0; sweep < 3; sweep++) seating.sweep();
  const { tables, sizes } = seating.draw();
  const expected = tree.nodeOf.map(() => 0);
  for (const dish of tree.observations) expected[dish]++;
  for (const [dish, above] of tree.above.entries()) if (above >= 0) expected[above] += tables[dish];
  const rest = [...sizes];
  expect(Array.from(tables, (count) => total(rest.splice(0, count)))).toEqual(expected);
  expect(Math.min(...tables, ...sizes)).toBe(1);
});

test("one table for each dish gives interpolated Kneser-Ney", () => {
  // In aabab, a is followed by a once and by b twice. The root hears of a from the start, from a and from b.
  const sequences = [[0, 0, 1, 0, 1]];
  const tree = new ContextTree(sequences, 2, 1);
  const sizes = tree.nodeOf.map((node, dish) => (node === 0 ? [3, 1] : node === 1 ? [1, 2] : [1])[tree.symbolOf[dish]]);
  const draws = [{ discounts: [0.5], tables: sizes.map(() => 1), sizes }];
  const [, logB] = new Predictive({ sequences, order: 1, draws, seed: 1 }, 2).logProbabilities({
    symbol: 0,
    before: undefined,
  });
  expectClose(Math.exp(logB), (1.5 + 0.5 * 2 * ((0.5 + 0.5 * 2 * 0.5) / 4)) / 3);
});

test("as a sequence model it learns a long memory, and gives every symbol a chance", () => {
  const fit = memoizer({ sequences: new Array(30).fill("aaaaaabaaaaaab"), alphabet: ALPHABET, seed: 1 });
  expect(fit.predict("aaaaaabaaaaaa")[1]).toBeGreaterThan(0.95);
  expect(fit.predict("aaaaaabaaaaa")[0]).toBeGreaterThan(0.95);
  expect(fit.simulate(14, { seed: 1 }).join("")).toBe("aaaaaabaaaaaab");
  expectClose(fit.logProbability("ab"), Math.log(fit.predict("")[0] * fit.predict(["a"])[1]));
  expect(fit.logProbability(`${"aaaaaab".repeat(2)}c`)).toBeGreaterThan(-Infinity);
  expectClose(memoizer({ sequences: [], alphabet: "ab" }).predict("ab"), [0.5, 0.5]);
});

test("names bad input", () => {
  expect(() => memoizer({ sequences: "abc" })).toThrow(/array of sequences/);
  expect(() => memoizer({ sequences: ["abd"], alphabet: "ab" })).toThrow(
    /Sequence 1, position 3: the symbol "d" is unknown/,
  );
  expect(() => memoizer({ sequences: ["ab"], discounts: [1] })).toThrow(/between 0 and 1/);
  expect(() => memoizer({ sequences: [["a", null]] })).toThrow(/position 2: a symbol must be text/);
});
