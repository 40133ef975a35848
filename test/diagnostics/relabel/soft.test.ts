import { expect, test } from "vitest";
import { relabelArrays, softClusters } from "../../../diagnostics/index.js";
import { BernoulliMixture } from "../../../diagnostics/relabel/bernoulli-mixture.js";
import { permutationModelLaws } from "../../../diagnostics/relabel/methods/soft.js";
import { createRandom } from "../../../src/random.js";
import { allPaths } from "../../support/enumeration.js";
import { expectClose, expectMean } from "../../support/statistics.js";
import { allPermutations, indices, mixtureDraws, total } from "./fixtures.js";

const truth = [0.9, 0.7, 0.4];
/** Every allocation of three observations, as often as its probability says, with alternate draws switched. */
const exact = allPaths(2, 3)
  .flatMap((path) => {
    const probability = path.reduce((product, label, i) => product * (label ? 1 - truth[i] : truth[i]), 1);
    return indices(Math.round(1000 * probability)).map(() => path);
  })
  .map((path, draw) => Uint16Array.from(path, (label) => label ^ (draw % 2)));
const partitions = { draws: 1000, observations: 3, states: 2, allocations: (draw) => exact[draw] };

test("the Bernoulli mixture recovers the probabilities of independent allocations (Theorem 3)", () => {
  const { beta } = new BernoulliMixture(partitions, 2, true).fit(createRandom(1));
  const first = beta[0] > 0.5 ? 0 : 1;
  expectClose(
    indices(3).map((i) => [beta[2 * i + first], beta[2 * i + 1 - first]]),
    truth.map((p) => [p, 1 - p]),
    1e-3,
  );
});

test("EM never lowers the Bernoulli likelihood", () => {
  const mixture = new BernoulliMixture(partitions, 2, true);
  let step = mixture.step(Float64Array.of(0.3, 0.4, 0.8, 0.2, 0.5, 0.6), indices(1000));
  for (let iteration = 0; iteration < 20; iteration++) {
    const next = mixture.step(step.beta, indices(1000));
    expect(next.logLikelihood).toBeGreaterThan(step.logLikelihood);
    step = next;
  }
});

test("the permutation model gives each draw the true probability that it was switched", () => {
  const { weights, permutations } = relabelArrays({ allocations: exact }, { method: "permutation-model" });
  const likelihood = (row, zero) =>
    row.reduce((p, label, i) => Number(label === zero ? truth[i] : 1 - truth[i]) * p, 1);
  const expected = exact
    .map((row) => Array.from(row))
    .map((row) => likelihood(row, 0) / (likelihood(row, 0) + likelihood(row, 1)));
  const state = weights[0][0][0] > 0.5 === expected[0] > 0.5 ? 0 : 1;
  expectClose(
    weights.map((table) => table[state][0]),
    expected,
    2e-3,
  );
  // Drawn labels follow those probabilities. Always taking the likelier one would not.
  expectMean(
    permutations.map((order, draw) => (Number(order[state] === 0) - expected[draw]) * Math.sign(expected[draw] - 0.5)),
    0,
  );
});

test("a labelling's weight is a product over clusters: 0.9989, where the paper's sum gives 0.4830", () => {
  const beta = Float64Array.of(0.9, 0.05, 0.05, 0.1, 0.8, 0.1, 0.1, 0.1, 0.8);
  const one = { draws: 1, observations: 3, states: 3, allocations: () => Uint16Array.of(0, 1, 2) };
  const rows = new Float64Array(9);
  new BernoulliMixture(one, 3, true).rowLikelihoods(beta)(0, rows);
  const odds = (order) => Math.exp(total(order.map((old, g) => rows[3 * g + old])));
  expectClose(odds([0, 1, 2]) / total(allPermutations(3).map(odds)), 0.9989, 1e-4);

  // Under the permutation model the identity has 0.9697, and keeps the first label along with one swap.
  const { weights } = permutationModelLaws({ ...one, exchangeable: [[0, 1, 2]], start: [[0, 1, 2]] }, beta)(0);
  expectClose(weights[0], 0.9697 * (1 + 0.01 / 0.64), 1e-4);
});

test.each(["bernoulli", "permutation-model"])("%s has doubly stochastic weights in the final numbering", (method) => {
  const { weights, permutations } = relabelArrays(mixtureDraws({ means: [8, 1, 0], noise: 0.5, each: 3 }), { method });
  expectClose(
    weights.map((table) => [table.map(total), indices(3).map((l) => total(table.map((row) => row[l])))]),
    indices(150 * 6).map(() => 1),
  );
  expect(weights.every((table, draw) => table[2][permutations[draw][2]] > 0.9)).toBe(true);
});

test("soft clusters follow groups through draws with different counts and gaps in their labels", () => {
  const forms = [
    [5, 5, 5, 5, 9, 9, 9, 2, 2],
    [1, 1, 1, 1, 0, 0, 0, 7, 7],
    [0, 0, 0, 0, 3, 3, 3, 1, 1],
    [4, 4, 4, 6, 1, 1, 1, 0, 0],
    [2, 2, 2, 2, 1, 1, 1, 1, 1],
  ];
  const { membership, weights } = softClusters(indices(50).map((draw) => forms[draw % 5]));
  expect(membership.map((row) => row.indexOf(Math.max(...row)))).toEqual([0, 0, 0, 0, 1, 1, 1, 2, 2]);
  expectClose(
    membership.map(total),
    indices(9).map(() => 1),
  );
  expectClose(
    [5, 9, 2].map((label) => weights[0].get(label)),
    [
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
    0.01,
  );
  expect([...weights[4].keys()]).toEqual([2, 1]);
  expect(softClusters(forms, { groups: 2 }).membership[0]).toHaveLength(2);
  expect(() => softClusters(forms, { groups: 0 })).toThrow(/groups must be a whole number/);
});
