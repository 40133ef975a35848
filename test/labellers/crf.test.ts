import { describe, expect, test } from "vitest";
import { Automaton } from "../../labellers/crf/automaton.js";
import { SegmentShape } from "../../labellers/crf/segment-lattice.js";
import { SegmentPass } from "../../labellers/crf/segment-pass.js";
import { crf, labellerFrom, train } from "../../labellers/index.js";
import { createRandom } from "../../src/random.js";
import { logForward } from "../../src/trellis/lattice.js";
import { PathMoments } from "../../src/trellis/moments.js";
import { expectClose } from "../support/statistics.js";
import { expectExact, expectGradient, randomWeights } from "./oracle.js";

const example = { tokens: [0.5, -1, 2, 0.3, 1.5], labels: ["a", "b", "b", "c", "a"] };
const token = (x, t) => ({ x: x[t], positive: Number(x[t] > 0) });
const transition = (x, t) => ({ rise: x[t] - x[t - 1] });
const segment = (x, start, end) => ({ squared: (end - start) ** 2, ends: x[start] * x[end - 1] });

function segmentations(start, length, longest) {
  if (start === length) return [[]];
  return ["a", "b", "c"].flatMap((label) =>
    Array.from({ length: Math.min(longest[label], length - start) }, (_, extra) => start + extra + 1).flatMap((end) =>
      segmentations(end, length, longest).map((rest) => [{ start, end, label }, ...rest]),
    ),
  );
}

/** Every feature with every run of labels that ends at its segment: the model has weights for some of these. */
function describeSegmentation(segments, isSegmental) {
  const x = example.tokens;
  const fired = segments.flatMap(({ start, end, label }, at) => {
    const paired = (kind, features, pattern) =>
      Object.entries(features).map(([name, value]) => [`${kind} ${name}: ${pattern}`, value]);
    const patterns = segments.slice(0, at + 1).map((_, from) =>
      segments
        .slice(from, at + 1)
        .map((s) => s.label)
        .join(" "),
    );
    return [
      ...x.slice(start, end).flatMap((_, offset) => paired("token", token(x, start + offset), label)),
      ...patterns.flatMap((pattern) => [
        [`pattern ${pattern}`, 1],
        ...paired("segment", segment(x, start, end), pattern),
        ...(start > 0 ? paired("transition", transition(x, start), pattern) : []),
      ]),
    ];
  });
  const labels = segments.flatMap(({ start, end, label }) => new Array(end - start).fill(label));
  const runs = labels.flatMap((label, start) =>
    label === labels[start - 1]
      ? []
      : { start, end: [...labels, ""].findIndex((next, t) => t > start && next !== label), label },
  );
  return {
    labelling: { labels, segments: isSegmental ? segments : runs },
    fired,
    columns: labels,
    items: segments.map((s) => JSON.stringify(s)),
  };
}

const CASES = {
  "independent tokens": [{ features: token, order: 0 }, "pattern a", "pattern a b"],
  "a linear chain": [{ features: token, pairs: "all" }, "pattern c c", "pattern a b b"],
  "a third-order chain": [{ features: token, order: 3 }, "pattern b b c a", "pattern c c"],
  "chosen patterns": [
    { features: token, patterns: [[..."abab"], [..."ba"], [..."ccc"], [..."bab"]] },
    "pattern c c c",
    "pattern a b",
  ],
  "transition features": [
    { features: { token, transition }, order: 2, transitionOrder: 2 },
    "transition rise: a b b",
    "transition rise: a",
  ],
  "a semi-CRF": [{ features: { token, segment }, maxLength: 3, pairs: "all" }, "segment ends: b", "segment ends: a b"],
  "a second-order semi-CRF": [
    { features: { token, transition, segment }, order: 2, maxLength: "seen", segmentOrder: 2 },
    "segment ends: a b c",
    "transition rise: a b c",
  ],
  "segments with chosen patterns": [
    {
      features: { token, transition, segment },
      patterns: [[..."bca"], [..."ab"], [..."aaab"]],
      maxLength: 2,
      segmentOrder: 1,
    },
    "segment ends: a b",
    "pattern b c",
  ],
};

describe.each(Object.entries(CASES))("%s", (_, [options, present, absent]) => {
  const model = crf({ examples: [example], ...options });
  const { maxLength = 1 } = options;
  const longest = maxLength === "seen" ? { a: 1, b: 2, c: 1 } : { a: maxLength, b: maxLength, c: maxLength };
  const all = segmentations(0, 5, longest).map((segments) => describeSegmentation(segments, maxLength !== 1));
  const gold = all.find(({ labelling }) => labelling.labels.join("") === "abbca" && labelling.segments.length === 4);

  test("has the weights that its options ask for", () => {
    expect(model.weightNames()).toContain(present);
    expect(model.weightNames()).not.toContain(absent);
  });
  test("matches enumeration", () => expectExact(model, example, all, gold, randomWeights(model, 1)));
  test("matches enumeration where scaled probabilities would underflow", () =>
    expectExact(model, example, all, gold, randomWeights(model, 2, 400)));
  test("has the gradient of its log posterior, over several sequences", () => {
    const examples = [
      example,
      { tokens: [1], labels: ["c"] },
      { tokens: [], labels: [] },
      { tokens: [3, -2], labels: ["b", "a"] },
    ];
    const several = crf({ examples, ...options, priorSd: 2 });
    const weight = randomWeights(several, 3);
    expectGradient(several.gradient(undefined, { power: 0.4 }), weight);
    const each = examples.map((one) => labellerFrom(several, weight).logProbability(one));
    expectClose(several.logLikelihood({ weight }), each[0] + each[1] + each[2] + each[3]);
  });
});

describe("the worked example of Cuong et al.", () => {
  const tokens = "Peter goes to Britain and France annually .".split(" ");
  const labels = [..."POOLOLOO"];
  const features = { token: (_, t) => [`is ${labels[t]}`], transition: (_, t) => (t === 5 ? ["sixth"] : []) };
  const model = crf({ examples: [{ tokens, labels }], features, patterns: [[..."LOL"]], transitionOrder: 2 });
  const logPartition = (isOne) =>
    9 -
    labellerFrom(
      model,
      model.weightNames().map((name) => Number(isOne.test(name))),
    ).logProbability({ tokens, labels });

  test("has ln Z = 12.695660, or 13.025420 if its pattern may fire anywhere", () => {
    expectClose(
      [logPartition(/^(token|transition)/), logPartition(/^(token|pattern L O L)/)],
      [12.69566, 13.02542],
      1e-6,
    );
    const weights = model.weightNames().map((name) => Number(/^(token|transition)/.test(name)));
    expect(labellerFrom(model, weights).label(tokens).labels).toEqual(labels);
  });

  test("has the paper's states, forward values and marginals", () => {
    const automaton = new Automaton(3, [[2, 1, 2]]);
    expect(Array.from(automaton.states, (entry) => automaton.entries[entry].map((y) => "POL"[y]).join(""))).toEqual([
      "P",
      "O",
      "L",
      "LO",
    ]);
    const shape = new SegmentShape(automaton, [1, 1, 1]);
    const scores = new Float64Array(shape.cells(8));
    scores[5 * 5 + 4] = 1;
    for (const [t, label] of labels.entries()) scores[40 + 3 * t + "POL".indexOf(label)] = 1;
    expectClose(logForward(shape.lattice(8, scores)).slice(-5, -1), [11.144, 11.906, 11.144, 10.593], 6e-4);
    const pass = new SegmentPass(shape);
    pass.run(8, scores);
    expectClose(
      [2, 3, 4, 5, 6, 7].map((t) => pass.probabilities[5 * t + 4]),
      [0.026, 0.083, 0.007, 0.391, 0.007, 0.083],
      6e-4,
    );
  });
});

test("with zero weights, Z counts the labelled segmentations", () => {
  const long = { tokens: new Array(40).fill(0), labels: Array.from({ length: 40 }, (_, t) => "abc"[t % 3]) };
  const logZ = (maxLength) => {
    const model = crf({ examples: [long], features: {}, order: 2, maxLength });
    return -model.logLikelihood({ weight: model.variables.map(() => 0) });
  };
  expectClose([logZ(1), logZ(40)], [40 * Math.log(3), Math.log(3) + 39 * Math.log(4)]);
});

test.each([1, 15, 40, 300])("the scaled pass agrees with logarithms on 300 tokens with scores of size %i", (size) => {
  const shape = new SegmentShape(
    new Automaton(2, [
      [0, 1, 0],
      [1, 1],
    ]),
    [3, 6],
  );
  const random = createRandom(size);
  const scores = Float64Array.from(
    { length: shape.cells(300) },
    (_, cell) => size * (cell < shape.firstSegmentCell(300) ? 2 * random.uniform() - 1 : 20 * random.normal()),
  );
  const [pass, exact, expected] = [
    new SegmentPass(shape),
    new PathMoments(shape.lattice(300, scores), []),
    scores.map(() => 0),
  ];
  exact.backward(({ cell }, probability) => {
    if (cell >= 0) expected[cell] += probability;
  });
  expectClose(pass.run(300, scores) / exact.logPartition, 1, 1e-12);
  expectClose(pass.probabilities.subarray(0, scores.length), expected, 1e-7);
});

describe("labels with prefixes", () => {
  const tokens = "to New York Paris today".split(" ");
  test.each(["O B-LOC I-LOC B-LOC O", "O B-LOC E-LOC S-LOC O", "O B-LOC L-LOC U-LOC O"])(
    "%s comes back as it was spelt",
    (tags) => {
      for (const maxLength of [1, 3]) {
        const labels = tags.split(" ");
        const labeller = train(crf({ examples: [{ tokens, labels }], maxLength, priorSd: 10 }));
        const segments = [
          { start: 1, end: 3, label: "LOC" },
          { start: 3, end: 4, label: "LOC" },
        ];
        expect(labeller.label(tokens)).toEqual({ labels, segments });
        expect(labeller.label([])).toEqual({ labels: [], segments: [] });
        expect([labeller.marginals([]), labeller.entropy([]), labeller.sample([], { draws: 1 })[0].labels]).toEqual([
          [],
          0,
          [],
        ]);
      }
    },
  );
});

test("unseen features are ignored, whatever their names", () => {
  const labeller = train(
    crf({ examples: [{ tokens: [["u"], ["__proto__"]], labels: ["a", "b"] }], features: (x, t) => x[t] }),
  );
  expect(labeller.marginals([["u", "constructor"], ["new"]])).toEqual(labeller.marginals([["u"], []]));
  expect(labeller.marginals([["__proto__"]])[0][1]).toBeGreaterThan(labeller.marginals([[]])[0][1]);
});

test("a segment longer than any in training has probability 0", () => {
  const labeller = train(crf({ examples: [example], features: token, maxLength: "seen" }));
  expect(labeller.logProbability({ tokens: [1, 2], labels: ["a", "a"] })).toBe(-Infinity);
});

test.each([
  [{ orders: 2 }, /crf has no option "orders"/],
  [{ examples: [] }, /no labelled tokens/],
  [{ examples: [{ tokens: [1], labels: [] }] }, /Example 1 has 1 tokens but 0 labels/],
  [{ examples: [{ tokens: [1], labels: [null] }] }, /Example 1, token 1: a label must be text/],
  [{ labels: ["a", "b"] }, /Example 1, token 4: the label "c" is unknown/],
  [{ features: undefined }, /0.5 is neither text/],
  [{ features: () => ({ x: Number.NaN }) }, /"x" must be a finite number/],
  [{ features: () => "word" }, /must return an array of names/],
  [{ features: { tokens: token } }, /no option "tokens"/],
  [{ patterns: [["a", "z"]] }, /the label "z" is unknown/],
  [{ patterns: [], order: 2 }, /order or patterns/],
  [{ segmentOrder: 1 }, /no function features.segment/],
  [{ examples: [{ tokens: [1, 2, 3], labels: [..."aaa"] }], maxLength: 2 }, /has 3 tokens, but maxLength is 2/],
  [{ priorSd: 0 }, /priorSd must be a positive/],
])("refuses %j", (options, message) => {
  expect(() => crf({ examples: [example], features: token, ...options })).toThrow(message);
});
