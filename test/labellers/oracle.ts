/** Checks any log-linear labeller against a list of all labellings, each with the names of the weights that it fires. */
import { expect } from "vitest";
import { labellerFrom } from "../../labellers/index.js";
import { createRandom } from "../../src/random.js";
import { enumerate } from "../support/enumeration.js";
import { expectClose, expectFrequencies } from "../support/statistics.js";

export const total = (values) => values.reduce((sum, value) => sum + value, 0);

export function randomWeights(model, seed, scale = 0.7) {
  const random = createRandom(seed);
  return Float64Array.from(model.variables, () => scale * random.normal());
}

/** `fired` is a list of [name, value]. Names without a weight count for nothing. */
export function featureVector(names, fired) {
  const vector = names.map(() => 0);
  for (const [name, value] of fired) if (names.includes(name)) vector[names.indexOf(name)] += value;
  return vector;
}

export const dot = (a, b) => total(Array.from(a, (value, j) => value * b[j]));

/**
 * The model must have `example` as its only one. Each of `all` is { labelling, fired, columns, items }: `columns` are
 * the labels that marginals report, and `items` what the expected F1 counts. `gold` is the example's own entry.
 */
export function expectExact(model, example, all, gold, weights) {
  const names = model.weightNames();
  expect(new Set(names).size).toBe(names.length);
  const vectors = all.map(({ fired }) => featureVector(names, fired));
  const scores = vectors.map((vector) => dot(vector, weights));
  const law = enumerate(all.length, 1, ([index]) => scores[index]);
  const mean = (statistic) => law.expectation(([index]) => statistic(index));
  const labeller = labellerFrom(model, weights);
  const { tokens } = example;
  const truth = all.indexOf(gold);

  expectClose(labeller.logProbability(example), scores[truth] - law.logTotal, 1e-8);
  expectClose(model.logLikelihood({ weight: weights }), scores[truth] - law.logTotal, 1e-8);
  expect(labeller.label(tokens)).toEqual(all[scores.indexOf(law.largest)].labelling);
  expectClose(
    labeller.marginals(tokens),
    tokens.map((_, t) => labeller.labels.map((label) => mean((index) => Number(all[index].columns[t] === label)))),
  );
  expectClose(labeller.entropy(tokens), law.logTotal - mean((index) => scores[index]), 1e-8);
  const f1 = ({ items }) =>
    (2 * items.filter((item) => gold.items.includes(item)).length) / (items.length + gold.items.length);
  expectClose(
    labeller.expectedF1(example),
    mean((index) => f1(all[index])),
    1e-9,
  );

  const expected = names.map((_, j) => mean((index) => vectors[index][j]));
  const gradient = new Float64Array(names.length);
  model.gradient()(weights, gradient);
  expectClose(
    gradient,
    names.map((_, j) => vectors[truth][j] - expected[j] - weights[j]),
    1e-8,
  );
  const direction = randomWeights(model, 99);
  const along = vectors.map((vector) => dot(vector, direction) - dot(expected, direction));
  expectClose(
    model.hessianTimes(weights, direction),
    names.map((_, j) => -mean((index) => vectors[index][j] * along[index]) - direction[j]),
    1e-8,
  );

  const keyOf = ({ labels, segments }) => JSON.stringify([labels, segments.map(({ start, end }) => [start, end])]);
  const counts = new Map(all.map(({ labelling }) => [keyOf(labelling), 0]));
  for (const draw of labeller.sample(tokens, { draws: 2000, seed: 1 }))
    counts.set(keyOf(draw), counts.get(keyOf(draw)) + 1);
  expect(counts.size).toBe(all.length);
  expectFrequencies([...counts.values()], law.probabilities);
}

export function expectGradient(objective, at) {
  const [gradient, unused] = [new Float64Array(at.length), new Float64Array(at.length)];
  objective(at, gradient);
  const moved = (j, by) => objective(at.with(j, at[j] + by), unused);
  expectClose(
    gradient,
    at.map((_, j) => (moved(j, 1e-5) - moved(j, -1e-5)) / 2e-5),
    1e-6,
  );
}
