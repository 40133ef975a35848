import { describe, expect, test } from "vitest";
import { family, hmm } from "../../../index.js";
import { pathPosterior } from "../../../models/hidden/moments.js";
import { createRandom } from "../../../src/random.js";
import { expectedPathF1 } from "../../../src/trellis/expected-f1.js";
import { bestArcs, logForward, sampleArcs } from "../../../src/trellis/lattice.js";
import { PathMoments, pathEntropy } from "../../../src/trellis/moments.js";
import { enumerate } from "../../support/enumeration.js";
import { expectClose, expectFrequencies } from "../../support/statistics.js";

const latticeOfArcs = (vertices, arcs) => ({
  vertices,
  arcsInto: (vertex, visit) => arcs.filter(({ to }) => to === vertex).forEach(visit),
});
const total = (path, key) => path.reduce((sum, arc) => sum + arc[key], 0);

/** Paths of unequal lengths, signed scores, and some arcs of weight 0. */
function randomLattice(seed) {
  const random = createRandom(seed);
  const arcs = [];
  for (let to = 1; to < 8; to++)
    for (let from = Math.max(0, to - 3); from < to; from++) {
      const logWeight = from < to - 1 && random.uniform() < 0.2 ? -Infinity : random.normal();
      const outputs = Number(random.uniform() < 0.8);
      const correct = outputs * random.integer(2);
      arcs.push({ from, to, logWeight, f: random.normal(), g: random.integer(5) - 2, outputs, correct });
    }
  const pathsTo = (vertex) =>
    vertex === 0
      ? [[]]
      : arcs
          .filter(({ to, logWeight }) => to === vertex && logWeight > -Infinity)
          .flatMap((arc) => pathsTo(arc.from).map((path) => [...path, arc]));
  const paths = pathsTo(7);
  const law = enumerate(paths.length, 1, ([index]) => total(paths[index], "logWeight"));
  const mean = (statistic) => law.expectation(([index]) => statistic(paths[index]));
  return { lattice: latticeOfArcs(8, arcs), arcs, paths, law, mean };
}

describe.each([1, 2, 3])("on random lattice %i", (seed) => {
  const { lattice, arcs, paths, law, mean } = randomLattice(seed);
  const terms = [
    { score: (arc) => arc.f, order: 3 },
    { score: (arc) => arc.g, order: 2 },
  ];
  const [meanF, meanG] = ["f", "g"].map((key) => mean((path) => total(path, key)));
  const centred = (path, m, n) => (total(path, "f") - meanF) ** m * (total(path, "g") - meanG) ** n;

  test("every mixed moment matches enumeration", () => {
    const moments = new PathMoments(lattice, terms);
    expectClose([moments.logPartition, moments.mean], [law.logTotal, meanF, meanG]);
    for (let m = 0; m <= 3; m++)
      for (let n = 0; n <= 2; n++) {
        const raw = mean((path) => total(path, "f") ** m * total(path, "g") ** n);
        expectClose([moments.raw([m, n]), moments.central([m, n])], [raw, mean((path) => centred(path, m, n))], 1e-9);
      }
  });

  test.each([
    [[], 0, 0],
    [[{ ...terms[0], order: 1 }], 1, 0],
    [terms, 3, 2],
  ])("the backward pass gives each arc's joint moment (%#)", (chosen, m, n) => {
    const found = arcs.map(() => 0);
    new PathMoments(lattice, chosen).backward((arc, moment) => {
      found[arcs.indexOf(arc)] += moment;
    });
    const expected = arcs.map((arc) => mean((path) => Number(path.includes(arc)) * centred(path, m, n)));
    expectClose(found, expected, 1e-9);
  });

  test("the entropy, the expected F1 and the best path match enumeration", () => {
    expectClose(pathEntropy(lattice), law.logTotal - mean((path) => total(path, "logWeight")));
    const counts = { outputs: (arc) => arc.outputs, correct: (arc) => arc.correct };
    for (const reference of [1, 4, 60]) {
      const expected = mean((path) => (2 * total(path, "correct")) / (total(path, "outputs") + reference));
      expectClose(expectedPathF1(lattice, { ...counts, reference }), expected, 1e-12);
    }
    expectClose(total(bestArcs(lattice), "logWeight"), law.largest);
  });

  test("sampled paths follow the enumerated law", () => {
    const [random, logAlpha] = [createRandom(seed), logForward(lattice)];
    const keys = paths.map((path) => path.map(({ to }) => to).join());
    const counts = paths.map(() => 0);
    for (let draw = 0; draw < 4000; draw++)
      counts[keys.indexOf(String(sampleArcs(lattice, logAlpha, random).map(({ to }) => to)))]++;
    expectFrequencies(counts, law.probabilities);
  });
});

test("one path of ten unit scores has the moments 1, 10, 100, 1000", () => {
  const arcs = Array.from({ length: 10 }, (_, from) => ({ from, to: from + 1, logWeight: 0 }));
  const moments = new PathMoments(latticeOfArcs(11, arcs), [{ score: () => 1, order: 3 }]);
  expect([0, 1, 2, 3].map((power) => moments.raw([power]))).toEqual([1, 10, 100, 1000]);
});

describe("pathPosterior", () => {
  const [y, sequence] = [
    [0.2, 2.5, 1.4, Number.NaN, 3.1, -0.3],
    ["a", "b", "a", "a", "b", "a"],
  ];
  const transition = [
    [0.7, 0.3],
    [0.4, 0.6],
  ];
  const given = { mean: [0, 3], sd: [1, 1], transition };
  const normal = () => family.normal({ mean: [0, 3], sd: 1 });
  const posterior = pathPosterior(hmm({ y, sequence, states: 2, family: normal(), initial: [0.6, 0.4] }), given);
  const before = [-1, -1, 0, 2, 1, 3];
  const sum = (path, term) => path.reduce((value, state, t) => value + term(state, path[before[t]], t), 0);
  const logWeight = (path) =>
    sum(path, (state, previous, t) => {
      const move = previous === undefined ? [0.6, 0.4][state] : transition[previous][state];
      return Math.log(move) - (Number.isNaN(y[t]) ? 0 : (y[t] - 3 * state) ** 2 / 2);
    });
  const { expectation, logTotal } = enumerate(2, 6, logWeight);
  const spread = (term) => {
    const mean = expectation((path) => sum(path, term));
    return [mean, expectation((path) => (sum(path, term) - mean) ** 2)];
  };

  test("matches enumeration on interleaved sequences with a missing value", () => {
    expectClose(posterior.entropy(), logTotal - expectation(logWeight));
    expectClose(
      posterior.occupancy().map(Object.values),
      [0, 1].map((k) => spread((state) => Number(state === k))),
    );
    expectClose(
      Object.values(posterior.switches()),
      spread((state, previous) => Number(previous === 1 - state)),
    );
    const { raw } = posterior.moments([
      { score: (state, _, position) => state * position, order: 2 },
      { score: (_, previous) => previous ?? 0, order: 1 },
    ]);
    const product = (path) =>
      sum(path, (z, _, t) => (z + 1) * t) ** 2 * sum(path, (_, previous) => (previous ?? -1) + 1);
    expectClose(raw, expectation(product), 1e-8);
    const reference = [1, 2, 2, 1, 2, 1];
    const f1 = (path) => (2 * sum(path, (z, _, t) => z * (reference[t] - 1))) / (sum(path, (z) => z) + 3);
    expectClose(posterior.expectedF1(reference, { background: 1 }), expectation(f1));
  });

  test("keeps its digits where the mean dwarfs the spread", () => {
    const [length, p] = [20_000, 0.3];
    const row = [1 - p, p];
    const blank = hmm({ y: new Array(length).fill(Number.NaN), states: 2, family: normal(), initial: row });
    const long = pathPosterior(blank, { ...given, transition: [row, row] });
    const central = (order) => long.moments([{ score: (state) => 1000 + state, order }]).central / length;
    expectClose([central(2), central(3)], [p * (1 - p), p * (1 - p) * (1 - 2 * p)], 1e-7);
  });

  test("names bad input", () => {
    expect(() => posterior.moments([{ score: () => Number.NaN, order: 1 }])).toThrow(/score must be a finite/);
    expect(() => posterior.moments([{ score: () => 1, power: 1 }])).toThrow(/no option "power"/);
    expect(() => posterior.expectedF1([1, 2])).toThrow(/each of 6 observations/);
  });
});
