import { expect, test } from "vitest";
import { relabelArrays } from "../../../diagnostics/index.js";
import { coClustering, completeLinkage } from "../../../diagnostics/relabel/co-clustering.js";
import { choosePivots } from "../../../diagnostics/relabel/pivots.js";
import { createRandom } from "../../../src/random.js";
import { indices, mixtureDraws } from "./fixtures.js";

test.each([2, 3, 9])("co-clustering equals a plain count with %i states", (states) => {
  const random = createRandom(states);
  const rows = indices(70).map(() => indices(6).map(() => random.integer(states)));
  const units = [0, 2, 3, 5];
  const found = coClustering({ draws: 70, states, allocations: (draw) => rows[draw] }, units);
  expect(found.map((row) => Array.from(row))).toEqual(
    units.map((a) => units.map((b) => rows.filter((row) => row[a] === row[b]).length)),
  );
});

test("complete linkage equals its definition", () => {
  const random = createRandom(1);
  const similarity = indices(25).map(() => new Int32Array(25));
  for (const a of indices(25)) for (const b of indices(a)) similarity[a][b] = similarity[b][a] = random.integer(1e9);
  let groups = indices(25).map((unit) => [unit]);
  while (groups.length > 4) {
    const link = ([a, b]) => Math.min(...a.flatMap((i) => b.map((j) => similarity[i][j])));
    const [pair] = groups.flatMap((a, at) => groups.slice(0, at).map((b) => [a, b])).sort((x, y) => link(y) - link(x));
    groups = [...groups.filter((group) => !pair.includes(group)), pair.flat().sort((a, b) => a - b)];
  }
  expect(completeLinkage(similarity, 4).map(String).sort()).toEqual(groups.map(String).sort());
});

const together = [
  [100, 95, 30, 60, 20, 25],
  [95, 100, 50, 65, 30, 30],
  [30, 50, 100, 80, 0, 18],
  [60, 65, 80, 100, 6, 8],
  [20, 30, 0, 6, 100, 70],
  [25, 30, 18, 8, 70, 100],
];

test.each([
  ["max-within", 1],
  ["sum-within", 1],
  ["difference", 3],
  ["min-within", 2],
  ["min-between", 2],
  ["sum-between", 3],
  ["mus", 2],
])("the criterion %s picks unit %i in a case worked by hand", (criterion, pivot) => {
  expect(
    choosePivots(
      together,
      [
        [0, 1, 2, 3],
        [4, 5],
      ],
      criterion,
    ),
  ).toEqual([pivot, 4]);
});

test("a draw is kept exactly if its pivots are apart, and then each is in its own state", () => {
  const { allocations } = mixtureDraws({ means: [0, 2, 4], noise: 0.5, each: 4 });
  const found = relabelArrays({ allocations }, { method: "pivotal" });
  const kept = found.allocations.filter((_, draw) => found.kept[draw]);
  const constant = (state) => indices(12).filter((i) => kept.every((row) => row[i] === state));
  const pivots = indices(3).map(constant);
  expect(pivots.map(({ length }) => length)).toEqual([1, 1, 1]);
  expect(found.kept).toEqual(allocations.map((row) => new Set(pivots.map(([i]) => row[i])).size === 3));
  expect(kept.length).toBeLessThan(150);
  expect(found.description).toContain(`keep ${Math.round(kept.length / 1.5)}% of the draws`);
});

test("says why there are no pivots", () => {
  const allocations = [
    [0, 0, 1, 1],
    [2, 2, 0, 0],
  ];
  expect(() => relabelArrays({ allocations }, { method: "pivotal" })).toThrow(/no pivots.*always empty/);
  expect(() => relabelArrays({ allocations }, { method: "pivotal:mus" })).toThrow(/no pivots: MUS found no 3/);
});

test("subsamples long data, and says so", () => {
  const allocations = [0, 1, 0].map((first) => indices(30_000).map((i) => (i < 9000 ? first : 1 - first)));
  const found = relabelArrays({ allocations }, { method: "pivotal" });
  expect(found.description).toContain("among 1000 of 30000 observations");
  expect(found.allocations.map((row) => row[0])).toEqual([0, 0, 0]);
});
