import digamma from "@stdlib/math-base-special-digamma";
import { expect, test } from "vitest";
import { createRandom } from "../../src/random.js";
import { expectFrequencies, expectMean } from "../support/statistics.js";

const everyVariate = (random) =>
  Array.from({ length: 500 }, () => [
    random.uniform(),
    random.normal(),
    random.logGamma(0.3),
    random.logGamma(4),
    random.poisson(2),
    random.poisson(200),
    random.binomial(5, 0.3),
    random.binomial(500, 0.3),
  ]);

test("a stream depends on its seed and its number alone", () => {
  expect(everyVariate(createRandom(7, 1))).toEqual(everyVariate(createRandom(7, 1)));
  const firsts = [
    [0, 0],
    [7, 1],
    [7, 2],
    [8, 1],
    [1, 7],
    [2 ** 32 + 7, 1],
  ].map((key) => createRandom(...key).uniform());
  expect(new Set(firsts).size).toBe(firsts.length);
});

test("the saved state covers every kind of variate", () => {
  const [original, other] = [createRandom(1), createRandom(2)];
  everyVariate(original);
  other.restore(original.save());
  expect(everyVariate(other)).toEqual(everyVariate(original));
});

test.each([1e-6, 1e-4, 0.5, 1, 30])("log Gamma(%d) variates have the mean digamma(shape)", (shape) => {
  const random = createRandom(1);
  expectMean(
    Float64Array.from({ length: 50_000 }, () => random.logGamma(shape)),
    digamma(shape),
  );
});

test("an index follows its weights and never has weight 0", () => {
  const random = createRandom(1);
  const counts = [0, 0, 0, 0, 0];
  for (let draw = 0; draw < 20_000; draw++) counts[random.index([0, 1, 0, 3, 0])]++;
  expectFrequencies(counts, [0, 0.25, 0, 0.75, 0]);
});
