import { expect, test } from "vitest";
import { model } from "../../models/model.js";
import { enumerate } from "../../samplers/enumerate.js";
import * as dist from "../../src/distributions/index.js";
import { drawsOfChain, tally } from "../support/chains.js";
import { expectFrequencies, expectMean, goodnessOfFit } from "../support/statistics.js";

const run = (prior, logLikelihood = () => 0) => drawsOfChain(model({ prior, logLikelihood, kernel: enumerate() }));

test("draws exactly from the conditional, across values that are ruled out", () => {
  const weights = [4, 0, 0, 1, 5];
  const counts = tally(run({ k: dist.discreteUniform(-2, 2) }, ({ k }) => Math.log(weights[k + 2]) - 1e4).k, -2, 2);
  expectFrequencies(counts, [0.4, 0, 0, 0.1, 0.5]);
  expect(goodnessOfFit(counts, [0.45, 0, 0, 0.1, 0.45])).toBeLessThan(1e-5);
});

test("follows a support that depends on another parameter", () => {
  const { n, k } = run({ n: dist.discreteUniform(1, 4), k: ({ n }) => dist.binomial(n, 0.5) });
  expectMean(n, 2.5);
  expectMean(k, 1.25);
});

test("slices a support that is large or unbounded", () => {
  const { count, place } = run({ count: dist.poisson(3), place: dist.binomial(1e6, 0.5) });
  expectMean(count, 3);
  expectMean(
    count.map((value) => Number(value === 0)),
    Math.exp(-3),
  );
  expectMean(
    place.map((value) => (value - 5e5) ** 2),
    2.5e5,
  );
});
