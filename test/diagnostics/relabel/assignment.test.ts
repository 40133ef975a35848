import { expect, test } from "vitest";
import { Assignment } from "../../../diagnostics/relabel/assignment.js";
import { permutationLaws } from "../../../diagnostics/relabel/permutation-law.js";
import { createRandom } from "../../../src/random.js";
import { expectClose, expectFrequencies } from "../../support/statistics.js";
import { allPermutations, indices, shuffled, total } from "./fixtures.js";

const costOf = (cost, order) => total(order.map((old, j) => cost[j * order.length + old]));
const allowed = (sets, states) =>
  allPermutations(states).filter((order) => sets.every((set) => set.every((state) => set.includes(order[state]))));

test.each([[[[0]]], [[indices(2)]], [[indices(3)]], [[indices(6)]], [[[0, 2, 5], [1], [3, 4]]]])(
  "the optimum and the margins equal brute force within the sets %j",
  (sets) => {
    const random = createRandom(1);
    const states = sets.flat().length;
    const orders = allowed(sets, states);
    const assignment = new Assignment({ states, exchangeable: sets });
    for (let trial = 0; trial < 60; trial++) {
      // Small whole numbers give ties.
      const cost = indices(states ** 2).map(() => (trial % 2 ? random.integer(3) : 10 * random.normal()));
      assignment.cost.set(cost);
      const costs = orders.map((order) => costOf(cost, order));
      const best = assignment.solve(orders[random.integer(orders.length)]);
      expect(orders.map(String)).toContain(String(best));
      expectClose(costOf(cost, best), Math.min(...costs));
      expectClose(
        assignment.margins(best),
        best.map((old, j) => Math.min(...costs.filter((_, at) => orders[at][j] !== old)) - Math.min(...costs)),
      );
      expect(assignment.solve(best)).toBe(best);
    }
  },
);

function lawOf(cost, sets) {
  const states = sets.flat().length;
  const shape = { draws: 1, states, exchangeable: sets, start: [indices(states)] };
  return permutationLaws(shape, (_, out) => out.set(cost))(0);
}

test.each([
  [[indices(4)]],
  [
    [
      [0, 3],
      [1, 2, 4],
    ],
  ],
])("the soft law equals enumeration within the sets %j", (sets) => {
  const random = createRandom(2);
  const states = sets.flat().length;
  const plain = indices(states ** 2).map(() => random.normal());
  const orders = allowed(sets, states);
  const odds = orders.map((order) => Math.exp(-costOf(plain, order)));
  const probabilities = odds.map((value) => value / total(odds));
  // Constants for rows and columns change nothing, but would underflow a product.
  const law = lawOf(
    plain.map((value, cell) => value + 900 * (cell % states) + 2000 * Math.floor(cell / states)),
    sets,
  );
  expectClose(
    law.weights,
    plain.map((_, cell) =>
      total(probabilities.filter((_, at) => orders[at][Math.floor(cell / states)] === cell % states)),
    ),
  );
  const [names, counts] = [orders.map(String), orders.map(() => 0)];
  for (let draw = 0; draw < 10_000; draw++) counts[names.indexOf(String(law.draw(random)))]++;
  expectFrequencies(counts, probabilities);
});

test("beyond the exact size, single swaps come close where labels are fairly clear", () => {
  const order = shuffled(12, createRandom(3));
  const { weights } = lawOf(
    indices(144).map((cell) => (order[Math.floor(cell / 12)] === cell % 12 ? 0 : 5)),
    [indices(12)],
  );
  const swap = Math.exp(-10) / (1 + 66 * Math.exp(-10));
  expectClose(
    weights,
    indices(144).map((cell) => (order[Math.floor(cell / 12)] === cell % 12 ? 1 - 11 * swap : swap)),
  );
});
