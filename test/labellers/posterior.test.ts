import { describe, expect, test } from "vitest";
import { sample } from "../../index.js";
import { crf, labellerFrom, train } from "../../labellers/index.js";
import { inverseRootTimes, precisionTimes } from "../../labellers/laplace.js";
import { createRandom } from "../../src/random.js";
import { expectClose, expectMean, Z_LIMIT, zScore } from "../support/statistics.js";
import { dot, randomWeights } from "./oracle.js";

describe("with two labels and no features, where only the difference of two weights matters", () => {
  const examples = [{ tokens: [0, 0, 0, 0], labels: [..."aaab"] }];
  const model = crf({ examples, features: {}, order: 0, priorSd: 2 });
  const logistic = (d) => 1 / (1 + Math.exp(-d));
  const grid = Array.from({ length: 3001 }, (_, index) => (index - 1500) / 100);
  const density = grid.map((d) => logistic(d) ** 3 * logistic(-d) * Math.exp(-(d ** 2) / 16));
  const posteriorMean = (f) =>
    dot(density, grid.map(f)) /
    dot(
      density,
      grid.map(() => 1),
    );

  test("training finds the root of the score equation", () => {
    const [a, b] = train(model, { tolerance: 1e-14 }).weights;
    expectClose([3 - 4 * logistic(a - b) - (a - b) / 8, a + b], [0, 0], 1e-6);
  });

  test("NUTS matches quadrature, and the labeller averages over its draws", async () => {
    const fit = await sample(model, { chains: 1, warmup: 200, draws: 2000, seed: 1 });
    const [[a], [b]] = [fit.draws["weight[1]"], fit.draws["weight[2]"]];
    const chances = a.map((value, draw) => logistic(value - b[draw]));
    expectMean(
      a.map((value, draw) => value - b[draw]),
      posteriorMean((d) => d),
    );
    expectMean(chances, posteriorMean(logistic));
    expectMean(
      a.map((value, draw) => (value + b[draw]) ** 2),
      8,
    );
    const mode = train(model).weights;
    expect(
      Math.abs(
        zScore(
          a.map((value, draw) => value - b[draw]),
          mode[0] - mode[1],
        ),
      ),
    ).toBeGreaterThan(Z_LIMIT);

    const labeller = labellerFrom(model, fit, { draws: 2000 });
    expectClose(
      labeller.marginals([0])[0][0],
      dot(
        chances,
        chances.map(() => 1 / 2000),
      ),
    );
    const both = dot(chances, chances) / 2000;
    expectClose(labeller.logProbability({ tokens: [0, 0], labels: [..."aa"] }), Math.log(both));
    expectMean(
      labeller.sample([0, 0], { draws: 4000, seed: 1 }).map(({ labels }) => Number(labels.join("") === "aa")),
      both,
    );
  });

  test("Laplace draws have the inverse curvature as their variance", () => {
    const { weights, draws } = train(model, { draws: 4000, seed: 1 });
    const mode = weights[0] - weights[1];
    expectMean(
      draws.map(([a, b]) => (a - b - mode) ** 2),
      1 / (4 * logistic(mode) * logistic(-mode) + 1 / 8),
    );
    expectMean(
      draws.map(([a, b]) => (a + b) ** 2),
      8,
    );
  });

  test("refuses draws or weights of another model", () => {
    expect(() => labellerFrom(model, { "weight[1]": [Float64Array.of(0)] })).toThrow(/have 1 weights, not 2/);
    expect(() => labellerFrom(model, [1, Number.NaN])).toThrow(/2 finite numbers/);
    expect(() => train({})).toThrow(/train needs a model from crf/);
  });
});

describe("with more weights than products", () => {
  const random = createRandom(1);
  const examples = Array.from({ length: 30 }, () => {
    const labels = Array.from({ length: 5 }, () => "abc"[random.integer(3)]);
    return { labels, tokens: labels.map((label) => `${random.uniform() < 0.7 ? label : ""}${random.integer(30)}`) };
  });
  const model = crf({ examples, features: (x, t) => [x[t]], pairs: "all", priorSd: 2 });

  test("differences of gradients agree with the exact Hessian", () => {
    const [at, direction] = [randomWeights(model, 1), randomWeights(model, 2, 0.06)];
    expectClose(
      precisionTimes(model.training, at)(direction),
      model.hessianTimes(at, direction).map((value) => -value),
      1e-5,
    );
  });

  test("Lanczos applies the inverse square root", () => {
    const spectrum = Float64Array.from({ length: 400 }, (_, j) => 1.02 ** j);
    const z = spectrum.map(() => random.normal());
    const found = inverseRootTimes((v) => v.map((value, j) => value * spectrum[j]), z);
    const error = found.map((value, j) => value * Math.sqrt(spectrum[j]) - z[j]);
    expect(Math.sqrt(dot(error, error) / dot(z, z))).toBeLessThan(0.01);
  });

  test("draws are chi-square under the exact Hessian, which those from the prior are not", () => {
    const { weights, draws } = train(model, { draws: 8, seed: 1 });
    const degrees = 8 * weights.length;
    expect(weights.length).toBeGreaterThan(20 * 8);
    const z = (offsets) =>
      (-offsets.reduce((sum, d) => sum + dot(d, model.hessianTimes(weights, d)), 0) - degrees) / Math.sqrt(2 * degrees);
    expect(Math.abs(z(draws.map((draw) => draw.map((value, j) => value - weights[j]))))).toBeLessThan(Z_LIMIT);
    expect(z(draws.map((_, seed) => randomWeights(model, seed, 2)))).toBeGreaterThan(Z_LIMIT);
  });

  test("says so when training is cut short", () => {
    expect(train(model).warnings).toEqual([]);
    expect(train(model, { maxIterations: 2 }).warnings[0]).toMatch(/short of the mode after 2 iterations/);
  });
});
