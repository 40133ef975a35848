import { describe, expect, test } from "vitest";
import { crf, hierarchicalCrf, labellerFrom, trainHhmm, trainSvm } from "../../labellers/index.js";
import { allPaths } from "../support/enumeration.js";
import { expectClose, expectMean } from "../support/statistics.js";
import { dot, expectExact, expectGradient, featureVector, randomWeights, total } from "./oracle.js";

const features = (x, t) => ({ x: x[t], one: 1 });

/** Every legal (Q, F), as the leaf of each token and the level at which a state begins there. */
function labellings(leaves, tokens, featuresOf = features) {
  const [paths, depth] = [leaves.map((leaf) => leaf.split("/")), leaves[0].split("/").length];
  return allPaths(leaves.length * depth, tokens.length).flatMap((codes) => {
    const [q, begins] = [
      codes.map((code) => paths[Math.floor(code / depth)]),
      [...codes.map((code) => code % depth), 0],
    ];
    const upTo = (t, level) => q[t].slice(0, level + 1).join("/");
    if (begins[0] > 0 || q.some((_, t) => t > 0 && upTo(t, begins[t] - 1) !== upTo(t - 1, begins[t] - 1))) return [];
    const fired = q.flatMap((states, t) => [
      ...states.flatMap((_, level) => [
        ...(t > 0 && level === begins[t] ? [[`move ${upTo(t - 1, level)} ${upTo(t, level)}`, 1]] : []),
        ...(t === 0 || level > begins[t] ? [[`enter ${upTo(t, level)}`, 1]] : []),
        ...(level > begins[t + 1] ? [[`end ${upTo(t, level)}`, 1]] : []),
      ]),
      ...Object.entries(featuresOf(tokens, t)).map(([name, value]) => [`token ${name}: ${states.join("/")}`, value]),
    ]);
    const labels = q.map((states, t) =>
      states.map((name, level) => (level === depth - 1 ? name : `${level < begins[t] ? "I" : "B"}-${name}`)).join("/"),
    );
    const segments = q.flatMap((states, start) =>
      states
        .slice(0, -1)
        .flatMap((_, level) =>
          level < begins[start]
            ? []
            : { start, end: begins.findIndex((at, t) => t > start && at <= level), label: upTo(start, level) },
        ),
    );
    const columns = q.map((states) => states.join("/"));
    return {
      labelling: { labels, segments },
      fired,
      columns,
      items: columns.map((leaf, t) => `${t} ${leaf} ${begins[t + 1]}`),
    };
  });
}

const find = (all, { labels }) => all.find(({ labelling }) => String(labelling.labels) === String(labels));
const LEAVES = ["A/x", "A/y", "B/x", "B/y"];

describe.each([
  [LEAVES, "B-A/x I-A/y B-A/y B-B/x"],
  [["A/M/x", "A/M/y", "A/N/x", "B/M/x"], "B-A/B-M/x I-A/I-M/y I-A/B-N/x B-B/B-M/x"],
])("the hierarchical CRF on %j", (leaves, tags) => {
  const example = { tokens: [0.4, -1, 2, 1], labels: tags.split(" ") };
  const model = hierarchicalCrf({ examples: [example], features, labels: leaves, pairs: "all" });
  const all = labellings(leaves, example.tokens);

  test("has a weight for all that a legal labelling fires, and no others", () => {
    expect(new Set(model.weightNames())).toEqual(new Set(all.flatMap(({ fired }) => fired.map(([name]) => name))));
  });
  test("matches enumeration", () => expectExact(model, example, all, find(all, example), randomWeights(model, 1)));
  test("has the gradient of its log posterior", () => expectGradient(model.gradient(), randomWeights(model, 2)));
});

test("one level is a linear chain", () => {
  const examples = [{ tokens: [1, 2, -1], labels: [..."aba"] }];
  const [chain, flat] = [crf, hierarchicalCrf].map((build) => build({ examples, features, pairs: "all" }));
  const weights = randomWeights(chain, 1).fill(0, 0, 2);
  const renamed = flat
    .weightNames()
    .map((name) => weights[chain.weightNames().indexOf(name.replace(/^(move|enter)/, "pattern"))]);
  expectClose(
    labellerFrom(flat, renamed).marginals([3, 0, 1, -2]),
    labellerFrom(chain, weights).marginals([3, 0, 1, -2]),
  );
});

test("labels with unequal numbers of levels are named", () => {
  const examples = [{ tokens: ["a", "b"], labels: ["NP/DT", "NN"] }];
  expect(() => hierarchicalCrf({ examples })).toThrow(/Example 1, token 2: "NN" has 1 levels/);
});

describe("the supervised HHMM", () => {
  const examples = [
    { tokens: [..."uvu"], labels: ["B-A/x", "I-A/y", "B-B/x"] },
    { tokens: [..."uu"], labels: ["B-A/x", "B-A/x"] },
  ];
  const labeller = trainHhmm({ examples, labels: LEAVES, concentration: 1, draws: 2000, seed: 1 });
  const names = labeller.weightNames();
  const chance = (weights, name) => Math.exp(weights[names.indexOf(name)]);
  // A/x goes on once and ends twice, and its one move is to A/y.
  const MEANS = {
    "enter A": 3 / 4,
    "enter A/x": 4 / 5,
    "end A/x": 3 / 5,
    "move A/x A/y": (2 / 5) * (2 / 3),
    "move A B": 2 / 4,
    "move B/y B/x": 1 / 4,
    "token u: A/x": 4 / 5,
  };

  test("has the posterior means that counting gives, and draws around them", () => {
    for (const [name, mean] of Object.entries(MEANS)) {
      expectClose(chance(labeller.weights, name), mean);
      expectMean(
        labeller.draws.map((draw) => chance(draw, name)),
        mean,
      );
    }
    expectMean(
      labeller.draws.map((draw) => chance(draw, "end A/x") ** 2),
      (3 * 4) / (5 * 6),
    );
  });

  test("has the evidence of its Pólya urns", () => {
    const entries = (1 / 3) * (1 / 4) * (1 / 2);
    const moves = (1 / 6) * (1 / 2);
    const ends = (1 / 12) * (1 / 2) * (1 / 2);
    const symbols = (1 / 4) * (1 / 2) * (1 / 2);
    expectClose(labeller.logEvidence, Math.log(entries * moves * ends * symbols));
  });

  test("scores a labelling by the joint probability of the generative story", () => {
    const p = (name) => chance(labeller.weights, name);
    const all = labellings(LEAVES, [..."vu"], (x, t) => ({ [x[t]]: 1 }));
    const joint = all.map(({ fired }) => fired.reduce((product, [name]) => product * p(name), 1));
    const story = (3 / 4) * (4 / 5) * (1 / 5) * (2 / 5) * (2 / 3) * (1 / 3) * (2 / 3);
    const atMean = trainHhmm({ examples, labels: LEAVES, concentration: 1 });
    expectClose(
      atMean.logProbability({ tokens: [..."vu"], labels: ["B-A/x", "I-A/y"] }),
      Math.log(story / total(joint)),
    );
  });

  test("refuses features that are not counts", () => {
    expect(() => trainHhmm({ examples, features: () => ({ x: -1 }) })).toThrow(/counts symbols/);
  });
});

describe.each(["fraction", "count"])("the SVM with the loss %s", (loss) => {
  const examples = [
    { tokens: [1, -1, 0.5], labels: ["B-A/x", "I-A/y", "B-B/x"] },
    { tokens: [0.8, 1], labels: ["B-B/x", "I-B/x"] },
    { tokens: [1, -0.5], labels: ["B-A/y", "B-A/x"] },
  ];
  const leaves = LEAVES.slice(0, 3);
  const model = hierarchicalCrf({ examples, features, pairs: "all" });
  const [names, cost, tolerance] = [model.weightNames(), 2, 1e-5];
  const constraints = examples.map((example) => {
    const all = labellings(leaves, example.tokens);
    const gold = find(all, example);
    const truth = featureVector(names, gold.fired);
    return all.map(({ fired, items }) => ({
      a: featureVector(names, fired).map((value, j) => truth[j] - value),
      b: items.filter((item) => !gold.items.includes(item)).length / (loss === "count" ? 1 : items.length),
    }));
  });
  const primal = (w) =>
    dot(w, w) / 2 + (cost / 3) * total(constraints.map((own) => Math.max(...own.map(({ a, b }) => b - dot(w, a)))));

  /** The whole dual, by accelerated projected gradients on each example's simplex. */
  function solveInFull() {
    const project = (values) => {
      const sorted = values.toSorted((a, b) => b - a);
      const level = Math.max(...sorted.map((_, k) => (total(sorted.slice(0, k + 1)) - cost / 3) / (k + 1)));
      return values.map((value) => Math.max(0, value - level));
    };
    const flat = constraints.flat();
    const weightsOf = (alpha) => {
      const w = names.map(() => 0);
      for (const [c, value] of alpha.flat().entries())
        if (value !== 0) for (const j of w.keys()) w[j] += value * flat[c].a[j];
      return w;
    };
    const step = 1 / total(flat.map(({ a }) => dot(a, a)));
    let alpha = constraints.map((own) => project(own.map(() => 0)));
    for (let k = 1, ahead = alpha; k <= 2500; k++) {
      const w = weightsOf(ahead);
      const next = constraints.map((own, n) => project(own.map(({ a, b }, c) => ahead[n][c] + step * (b - dot(w, a)))));
      ahead = next.map((own, n) => own.map((value, c) => value + ((k - 1) / (k + 2)) * (value - alpha[n][c])));
      alpha = next;
    }
    const w = weightsOf(alpha);
    return {
      w,
      dual:
        dot(
          alpha.flat(),
          flat.map(({ b }) => b),
        ) -
        dot(w, w) / 2,
    };
  }

  test("comes within cost × tolerance of the full programme, with one slack or one each", () => {
    const full = solveInFull();
    expect(primal(full.w) - full.dual).toBeLessThan(1e-3);
    for (const slack of ["one", "each"]) {
      const trace = [];
      const { weights, warnings } = trainSvm(model, {
        cost,
        tolerance,
        loss,
        slack,
        onIteration: (...row) => trace.push(row),
      });
      expect(warnings).toEqual([]);
      expect(primal(weights) - full.dual).toBeLessThan(cost * tolerance);
      expectClose(trace.at(-1)[1], primal(weights));
      expectClose(weights, full.w, 0.01);
      for (const [at, [, objective, bound]] of trace.entries()) {
        expect(bound).toBeLessThanOrEqual(objective + 1e-12);
        expect(bound).toBeGreaterThanOrEqual((trace[at - 1]?.[2] ?? 0) - 1e-12);
      }
    }
  });
});

test("an SVM labels chains too, and says what it cannot do", () => {
  const examples = [{ tokens: "the dog saw the cat".split(" "), labels: [..."DNVDN"] }];
  const labeller = trainSvm(crf({ examples, order: 2 }));
  expect(labeller.evaluate(examples).accuracy).toBe(1);
  expect(() => labeller.marginals(["the"])).toThrow(/no probabilities/);
  expect(() => trainSvm(crf({ examples, maxLength: 2 }))).toThrow(/token features alone/);
  expect(trainSvm(crf({ examples }), { maxIterations: 2 }).warnings[0]).toMatch(/after 2 passes/);
});
