/** Simulated draws whose true labels are known, and brute-force oracles that share no code with the methods. */
import { createRandom } from "../../../src/random.js";

export const indices = (length) => Array.from({ length }, (_, index) => index);
export const total = (values) => values.reduce((a, b) => a + b, 0);

export function allPermutations(count) {
  if (count === 0) return [[]];
  return allPermutations(count - 1).flatMap((rest) => indices(count).map((at) => rest.toSpliced(at, 0, count - 1)));
}

export function shuffled(count, random) {
  const keys = indices(count).map(() => random.uniform());
  return indices(count).sort((a, b) => keys[a] - keys[b]);
}

export function classify(y, mean, sd, weight) {
  return y.map((value) => {
    const terms = mean.map((centre, k) => (weight[k] * Math.exp(-0.5 * ((value - centre) / sd[k]) ** 2)) / sd[k]);
    return terms.map((term) => term / total(terms));
  });
}

/** Draws of a normal mixture that scatter by `noise` about the given means, with no switching. */
export function mixtureDraws({ means, noise, draws = 150, each = 12, seed = 1 }) {
  const random = createRandom(seed);
  const y = means.flatMap((centre) => indices(each).map(() => centre + random.normal()));
  const mean = indices(draws).map(() => means.map((centre) => centre + noise * random.normal()));
  const sd = indices(draws).map(() => means.map(() => Math.exp(0.3 * noise * random.normal())));
  const equal = means.map(() => 1);
  const probabilities = mean.map((own, draw) => classify(y, own, sd[draw], equal));
  const allocations = probabilities.map((table) => table.map((row) => random.index(row)));
  return { parameters: { mean, sd }, probabilities, allocations, y, logPosterior: indices(draws).map(random.normal) };
}

export function scramble(arrays, seed) {
  const random = createRandom(seed);
  const orders = arrays.allocations.map(() => shuffled(arrays.parameters.mean[0].length, random));
  const move = (rows) => rows.map((row, draw) => orders[draw].map((old) => row[old]));
  return {
    ...arrays,
    parameters: { mean: move(arrays.parameters.mean), sd: move(arrays.parameters.sd) },
    probabilities: arrays.probabilities.map((table, draw) => table.map((row) => orders[draw].map((old) => row[old]))),
    allocations: arrays.allocations.map((row, draw) => row.map((old) => orders[draw].indexOf(old))),
  };
}

/** Stephens' Q and his risk, from their definitions. */
export function stephensRisk(probabilities, permutations) {
  const q = probabilities[0].map((row, i) =>
    row.map((_, j) => total(permutations.map((order, draw) => probabilities[draw][i][order[j]])) / permutations.length),
  );
  const divergence = (draw, order) =>
    total(
      probabilities[draw].map((row, i) =>
        total(order.map((old, j) => row[old] && row[old] * Math.log(row[old] / q[i][j]))),
      ),
    );
  return { divergence, risk: total(permutations.map((order, draw) => divergence(draw, order))) };
}

export const METHODS = [
  "stephens",
  "stephens-online",
  "deviance",
  "deviance-online",
  "ecr",
  "ecr-iterative-1",
  "ecr-iterative-2",
  "pivotal",
  "pivotal:mus",
  "pivotal-reordering",
  "data-based",
  "celeux",
  "order",
  "bernoulli",
  "permutation-model",
];
