import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createRandom } from "../../../src/random.js";
import { beginnings } from "../../../src/trellis/changes.js";
import { countPath, expectCounts } from "../../../src/trellis/counts.js";
import { firstImpossibleStep, forward, segmentPass } from "../../../src/trellis/forward.js";
import { latticeOf } from "../../../src/trellis/lattice.js";
import { leaveOneOut } from "../../../src/trellis/segments/leave-one-out.js";
import { bestPath } from "../../../src/trellis/viterbi.js";
import { expectPathLaw } from "../../support/chain-oracle.js";
import { enumerate, pathIndex } from "../../support/enumeration.js";
import { JUMP, lawOf, listed, normalDensity, poissonLaw, shiftedPoisson } from "../../support/segments.js";
import { expectClose } from "../../support/statistics.js";

const list = (length, entry) => Array.from({ length }, (_, index) => entry(index));
const OTHER_JUMP = [
  [0, 1, 0],
  [0.1, 0, 0.9],
  [0.8, 0.2, 0],
];

/** `jump` and `law` take a code. */
function trellisOf({ y, mean, codes, jump, law, ends = [y.length], startsAnywhere }) {
  const codeCount = codes.reduce((a, b) => Math.max(a, b)) + 1;
  return {
    transitions: {
      kind: "varying segments",
      logInitial: mean.map(() => -Math.log(mean.length)),
      codes: Int32Array.from(codes),
      codeCount,
      logJumps: Float64Array.from(list(codeCount, jump).flat(2), Math.log),
      law,
      startsAnywhere,
    },
    emissions: { kind: "normal", states: mean.length, y: Float64Array.from(y), mean, sd: mean.map(() => 1) },
    ends: Int32Array.from(ends),
  };
}

/** The segments of a path, each with the code of its first step and the state before it. */
function segmentsOf(path, { codes, ends }) {
  const segments = [];
  path.forEach((state, t) => {
    const starts = t === 0 || ends.includes(t);
    if (starts || state !== path[t - 1])
      segments.push({ state, code: codes[t], before: starts ? undefined : path[t - 1], length: 0 });
    segments.at(-1).length++;
    segments.at(-1).isLast = ends.includes(t + 1) || t === path.length - 1;
  });
  return segments;
}

function exactOf(setUp, y = setUp.y) {
  const { mean, jump, law, startsAnywhere } = setUp;
  return enumerate(3, y.length, (path) =>
    segmentsOf(path, setUp).reduce(
      (total, { state, code, before, length, isLast }) =>
        total +
        Math.log(before === undefined ? 1 / 3 : jump(code)[before][state]) +
        law(code, state)[isLast || (startsAnywhere && before === undefined) ? "logSurvival" : "logPmf"](length),
      path.reduce((total, state, t) => total + normalDensity(y[t], mean[state]), 0),
    ),
  );
}

const without = (y, t) => y.with(t, Number.NaN);
const SMALL = {
  y: [-1, -0.5, 0.3, Number.NaN, 0.8, 0.1],
  mean: [-1, 0, 1],
  codes: [1, 0, 2, 1, 2, 0],
  ends: [4, 6],
  jump: (code) => (code === 1 ? OTHER_JUMP : JUMP),
  law: (code, state) => lawOf(shiftedPoisson(0.3 + code + 0.4 * state)),
};

describe("against enumeration", () => {
  const [trellis, exact] = [trellisOf(SMALL), exactOf(SMALL)];

  test("the likelihood, smoother, best path and leave-one-out terms, on any laws", () => {
    const weights = fc.array(fc.constantFrom(0, 0.01, 1, 3), { maxLength: 4 }).map((head) => listed([...head, 1]));
    const ys = fc.array(fc.constantFrom(-2, 0.3, 1, Number.NaN, 60), { minLength: 4, maxLength: 4 });
    const pmfs = fc.array(weights, { minLength: 9, maxLength: 9 });
    const property = fc.property(pmfs, ys, fc.boolean(), (pmfs, y, startsAnywhere) => {
      const setUp = { ...SMALL, y, ends: [4], startsAnywhere, law: (code, state) => lawOf(pmfs[3 * code + state]) };
      const [own, truth, out] = [trellisOf(setUp), exactOf(setUp), new Float64Array(12)];
      const [pass, best] = [forward(own), bestPath(own)];
      pass.smoothed(out);
      expectClose(
        [pass.logLikelihood, out, best.logProbability],
        [truth.logTotal, truth.marginals, truth.largest],
        1e-9,
      );
      expectClose(truth.probabilities[pathIndex(best.path, 3)], Math.max(...truth.probabilities), 1e-9);
      if (startsAnywhere) return;
      const terms = y.map((_, t) => truth.logTotal - exactOf(setUp, without(y, t)).logTotal);
      expectClose(leaveOneOut(own), terms, 1e-9);
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test("the filter, the beginnings and the joint law of the paths", () => {
    const [pass, out, path] = [forward(trellis), new Float64Array(18), new Uint16Array(6)];
    pass.filtered(out);
    expectClose(
      out,
      list(6, (t) => exactOf(SMALL, SMALL.y.slice(0, t + 1)).marginals[t]),
    );
    expectClose(
      beginnings(trellis, out),
      list(6, (t) => list(3, (k) => exact.expectation((z) => Number(t % 4 > 0 && z[t] === k && z[t - 1] !== k)))),
    );
    expectPathLaw((random) => pass.samplePath(random, path) ?? path, exact, 3, 20_000);
  });

  test("the jumps and lengths of each code, on a path and on average", () => {
    const tally = (path) => {
      const cells = list(27 + 9 * 8, () => 0);
      for (const { state, code, before, length, isLast } of segmentsOf(path, SMALL)) {
        if (before !== undefined) cells[9 * code + 3 * before + state]++;
        cells[27 + 8 * (3 * code + state) + 4 * Number(isLast) + length - 1]++;
      }
      return cells;
    };
    const flat = ({ edges, lengths }) => [
      edges,
      lengths.map(({ finished, censored }) => [finished, censored].map((own) => list(4, (d) => own[d + 1] ?? 0))),
    ];
    const [path, tallies] = [[0, 2, 2, 1, 1, 0], exact.paths.map(tally)];
    expectClose(flat(countPath(trellis.transitions, Uint16Array.from(path), trellis.ends)), tally(path));
    expectClose(
      flat(expectCounts(trellis, forward(trellis)).counts),
      list(99, (cell) => exact.expectation((z) => tallies[pathIndex(z, 3)][cell])),
    );
  });
});

test("impossible data name their step, and path moments are refused", () => {
  // Every segment lasts one step, but for those that begin at step 2, which last two.
  const trellis = {
    ...trellisOf({ ...SMALL, ends: [6], jump: () => JUMP, law: (code) => lawOf(listed(code === 2 ? [0, 1] : [1])) }),
    emissions: {
      kind: "table",
      states: 3,
      codes: Int32Array.of(0, 1, 0, 1, 0, 1),
      logTable: Float64Array.from([1, 0, 0, 0, 1, 0], Math.log),
    },
  };
  expect([forward(trellis).logLikelihood, firstImpossibleStep(trellis)]).toEqual([-Infinity, 3]);
  expect(() => latticeOf(trellis)).toThrow(/depend on covariates/);
});

describe("dropping old cohorts", () => {
  const random = createRandom(1);
  const blocks = (...parts) => parts.flatMap(([length, mean]) => list(length, () => mean + random.normal()));
  const logAdd = (a, b) => (a === -Infinity ? b : Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b))));
  const swap = () => [
    [0, 1],
    [1, 0],
  ];

  /** The sum over every segment of two states that take turns, with none dropped. */
  function wholeLogLikelihood({ mean, codes, law }, y) {
    const entries = list(y.length + 1, (t) => mean.map(() => (t === 0 ? Math.log(0.5) : -Infinity)));
    for (let first = 0; first < y.length; first++)
      for (const k of [0, 1])
        for (let t = first, weight = entries[first][k], own = law(codes[first], k); t < y.length; t++) {
          weight += normalDensity(y[t], mean[k]);
          const ending = own[t === y.length - 1 ? "logSurvival" : "logPmf"](t - first + 1);
          entries[t + 1][1 - k] = logAdd(entries[t + 1][1 - k], weight + ending);
        }
    return logAdd(...entries[y.length]);
  }

  test.each([6, 14, 18])("a long-tailed one that was negligible comes back if it began at step %d", (special) => {
    // It begins among observations of the other state, and is then the only one that can last as long as the data ask.
    const y = blocks([20, 0], [130, 6], [5, 0]).with(140, -9);
    const laws = [poissonLaw(2), poissonLaw(130)];
    const setUp = { y, mean: [0, 6], codes: y.map((_, t) => Number(t === special)), jump: swap, law: (c) => laws[c] };
    const whole = wholeLogLikelihood(setUp, y);
    expectClose(forward(trellisOf(setUp)).logLikelihood, whole, 2e-9);
    const [terms, steps] = [leaveOneOut(trellisOf(setUp)), [special, 19, 140]];
    expectClose(
      steps.map((t) => terms[t]),
      steps.map((t) => whole - wholeLogLikelihood(setUp, without(y, t))),
      4e-9,
    );
  });

  test.each([
    ["that follow the laws", blocks(...list(400, (index) => [3 + random.integer(5), 3 * (index % 2)]))],
    ["that are all missing", blocks([2000, Number.NaN])],
    ["that all favour one state", blocks([2000, 0])],
  ])("the ages stay few with a law for every step, on data %s", (_, y) => {
    const law = (code) => poissonLaw(4 * Math.exp(0.5 * Math.sin(code)));
    const pass = segmentPass(trellisOf({ y, mean: [0, 3], codes: y.map((_, t) => t), jump: swap, law }));
    expect(Math.max(...pass.oldestAges())).toBeLessThan(120);
  });
});
