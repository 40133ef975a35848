import { createRandom, family, hmm } from "ergodic";
import { discrimination, trainClassifier } from "ergodic/models";
import { expect, test } from "vitest";
import { list, total } from "../support/chain-oracle.js";
import { expectClose, mean } from "../support/statistics.js";

const random = createRandom(1);
const casesOf = (count) =>
  list(count, (index) => ({
    label: index % 4 === 0,
    series: { signal: list(4, () => random.poisson(index % 4 === 0 ? 4 : 2)), noise: list(2, () => random.poisson(3)) },
  }));
const [training, validation] = [casesOf(400), casesOf(800)];
const options = {
  training,
  validation,
  model: (data) => hmm({ ...data, states: 1, family: family.poisson() }),
  grades: 4,
};

test("Gini and K-S equal their definitions, with ties", () => {
  const [scores, labels] = [
    [1, 2, 2, 3, 5, 5, 7],
    [false, false, true, false, true, false, true],
  ];
  const [trues, falses] = [true, false].map((label) => scores.filter((_, index) => labels[index] === label));
  const share = (values, cut) => values.filter((value) => value <= cut).length / values.length;
  const { gini, ks } = discrimination(scores, labels);
  expectClose(gini, mean(trues.flatMap((a) => falses.map((b) => Math.sign(a - b)))));
  expectClose(ks, Math.max(...scores.map((cut) => Math.abs(share(trues, cut) - share(falses, cut)))));
});

test("the log ratio is that of each class's fitted model, and a true ratio gets a weight near 1", () => {
  const classifier = trainClassifier(options);
  const [low, high] = [false, true].map((label) =>
    mean(training.filter((item) => item.label === label).flatMap(({ series }) => series.signal)),
  );
  const { logRatios, grade } = classifier.classify({ signal: [6, 5, 7], noise: [] });
  expectClose([logRatios.signal, logRatios.noise, grade], [18 * Math.log(high / low) - 3 * (high - low), 0, 4], 1e-8);
  expect(Math.abs(classifier.weights.signal - 1)).toBeLessThan(0.25);
  // At the optimum of a logistic regression with a free intercept, the mean probability is the share of true cases.
  expectClose(total(classifier.grades.map(({ cases, predicted }) => cases * predicted)) / 800, 0.25, 1e-5);
  expect(classifier.evaluate(casesOf(400)).gini).toBeGreaterThan(0.8);
});

test("bad cases are refused by their cause", () => {
  expect(() => trainClassifier({ ...options, validation: validation.slice(1, 3) })).toThrow(
    /validation needs cases of both/,
  );
  expect(() => trainClassifier(options).classify({ signal: [1] })).toThrow(/series for "noise"/);
});
