import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import {
  crf,
  hierarchicalCrf,
  loadLabeller,
  train,
  trainHhmm,
  trainInfiniteCrf,
  trainSvm,
} from "../../labellers/index.js";
import { expectClose } from "../support/statistics.js";

const tokens = ["the", "dog", "ran"];
const flat = [
  { tokens, labels: ["B-NP", "I-NP", "O"] },
  { tokens: ["Rex"], labels: ["B-NP"] },
];
const nested = [{ tokens, labels: ["B-NP/DT", "I-NP/NN", "O/VB"] }];
const features = { token: (x, t) => [x[t]], transition: (x, t) => [x[t - 1]] };
const query = ["a", "dog", "Rex", "ran"];

test.each([
  ["a chain with draws", () => train(crf({ examples: flat, order: 2 }), { draws: 2, seed: 1 })],
  ["a semi-CRF", () => train(crf({ examples: flat, maxLength: 2 }))],
  ["features of its own", () => train(crf({ examples: flat, features })), { features }],
  ["a hierarchical CRF", () => train(hierarchicalCrf({ examples: nested }))],
  ["an HHMM", () => trainHhmm({ examples: nested })],
  ["an infinite-order CRF", () => trainInfiniteCrf({ examples: flat, seed: 1 })],
])("%s comes back the same", (_, build, options = {}) => {
  const labeller = build();
  const loaded = loadLabeller(labeller.save(), options);
  const answers = (one) => [
    one.label(query),
    one.marginals(query, { draws: 50, seed: 1 }),
    one.weightNames(),
    one.save(),
  ];
  expect(answers(loaded)).toEqual(answers(labeller));
});

test("an SVM comes back without probabilities", () => {
  const loaded = loadLabeller(trainSvm(hierarchicalCrf({ examples: nested })).save());
  expect(loaded.label(tokens).labels).toEqual(nested[0].labels);
  expect(() => loaded.entropy(tokens)).toThrow(/no probabilities/);
});

describe("files of version 1", () => {
  const read = (name) => readFileSync(`test/fixtures/labellers/${name}.json`, "utf8");

  test.each(Object.entries(JSON.parse(read("answers"))))("%s answers as when it was saved", (name, expected) => {
    const labeller = loadLabeller(read(name));
    expect(labeller.label(query).labels).toEqual(expected.labels);
    expectClose(labeller.marginals(query, { draws: 200, seed: 1 }), expected.marginals, 1e-9);
  });

  test.each([
    ["crf", (saved) => Object.assign(saved, { version: 2 }), /format version 2, and this release reads 1/],
    ["crf", (saved) => Object.assign(saved, { format: "other" }), /not a saved labeller/],
    ["crf", (saved) => saved.weights.pop(), /its weights cannot be/],
    ["crf", (saved) => saved.weights.fill(null, 0, 1), /its weights cannot be/],
    ["crf", (saved) => saved.layout.segment[0][1].push(99), /its segment features cannot be/],
    ["crf", (saved) => Object.assign(saved, { features: { own: ["token"] } }), /features of its own \(token\)/],
    ["hierarchy", (saved) => saved.layout.labels.push("flat"), /its labels cannot be/],
    ["infinite", (saved) => saved.layout.memoizer.draws[0].sizes.pop(), /tables do not fit/],
  ])("damage to %s is named (%#)", (name, damage, message) => {
    const saved = JSON.parse(read(name));
    damage(saved);
    expect(() => loadLabeller(JSON.stringify(saved))).toThrow(message);
  });

  test("a file that is cut short is named", () => {
    expect(() => loadLabeller(read("crf").slice(0, 500), { name: "a.json" })).toThrow(/^a.json .* cut short/);
  });
});
