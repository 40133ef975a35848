import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createRandom } from "../../../src/random.js";
import { logBeamPath } from "../../../src/trellis/segments/beam.js";
import { SegmentChain } from "../../../src/trellis/segments/chain.js";
import { TRUNCATION_BOUND } from "../../../src/trellis/segments/dropping.js";
import { logSegmentFilter } from "../../../src/trellis/segments/filter.js";
import { DurationTable, logSlackOf } from "../../../src/trellis/segments/law.js";
import { noLengths } from "../../../src/trellis/segments/lengths.js";
import { SegmentPass } from "../../../src/trellis/segments/pass.js";
import { simdBeamPath } from "../../../src/trellis/simd/beam.js";
import { simdSegmentFilter } from "../../../src/trellis/simd/segment-filter.js";
import { bestPath } from "../../../src/trellis/viterbi.js";
import { pathIndex } from "../../support/enumeration.js";
import {
  enumerateSegments,
  JUMP,
  lawOf,
  listed,
  normalDensity,
  poissonLaw,
  runsOf,
  shiftedPoisson,
} from "../../support/segments.js";
import { expectClose, expectFrequencies } from "../../support/statistics.js";

function trellisOf({ initial, jump, laws, y, mean, sizes = [y.length], ...rest }) {
  let end = 0;
  return {
    transitions: {
      kind: "segments",
      logInitial: initial.map(Math.log),
      logJump: jump.map((row) => row.map(Math.log)),
      laws,
      ...rest,
    },
    emissions: { kind: "normal", states: mean.length, y: Float64Array.from(y), mean, sd: mean.map(() => 1) },
    ends: Int32Array.from(sizes, (size) => (end += size)),
  };
}

function smallCase({ pmfs, y, sizes = [y.length], initial = [0.5, 0.2, 0.3] }) {
  const mean = [-1, 0, 1];
  return {
    trellis: trellisOf({ initial, jump: JUMP, laws: pmfs.map(lawOf), y, mean, sizes }),
    exact: enumerateSegments({ initial, jump: JUMP, pmfs, sizes, logDensity: (t, k) => normalDensity(y[t], mean[k]) }),
  };
}

const CASES = {
  "Poisson durations": { pmfs: [0.5, 1, 2].map(shiftedPoisson), y: [-1, -0.5, 0.3, 1.2, 0.8] },
  "two modes, a gap, a minimum, two sequences and a missing value": {
    pmfs: [
      [5, 0.1, 0.1, 5],
      [1, 0, 2],
      [0, 3, 1],
    ].map(listed),
    y: [-1, Number.NaN, -0.3, -1.2, 0.8, 0.1],
    sizes: [5, 1],
  },
};

const FILTERS = { simd: simdSegmentFilter, logarithms: logSegmentFilter };

describe.each(Object.entries(FILTERS))("the filter on (state, age) in %s", (_, method) => {
  test("agrees with enumeration on any laws", () => {
    const weights = fc
      .array(fc.constantFrom(0, 0.01, 1, 3), { minLength: 1, maxLength: 7 })
      .map((head) => [...head, 1]);
    const y = fc.array(fc.constantFrom(-2, 0.3, 1, Number.NaN, 60), { minLength: 2, maxLength: 5 });
    const property = fc.property(fc.tuple(weights, weights, weights), y, fc.boolean(), (laws, y, isSplit) => {
      const { trellis, exact } = smallCase({
        pmfs: laws.map(listed),
        y,
        sizes: isSplit ? [1, y.length - 1] : [y.length],
      });
      const pass = new SegmentPass(trellis, method);
      const out = new Float64Array(3 * y.length);
      pass.smoothed(out);
      expectClose([pass.logLikelihood, out], [exact.logTotal, exact.marginals], 1e-9);
      const best = bestPath(trellis);
      expectClose(best.logProbability, exact.largest, 1e-9);
      expectClose(exact.probabilities[pathIndex(best.path, 3)], Math.max(...exact.probabilities), 1e-9);
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  test("gives the filter, the expected jumps and lengths, and where segments begin", () => {
    const { trellis, exact } = smallCase(CASES["Poisson durations"]);
    const pass = new SegmentPass(trellis, method);
    const [out, jumps, lengths] = [new Float64Array(15), new Float64Array(9), [0, 1, 2].map(noLengths)];
    pass.smoothed(out, jumps, lengths);
    const runsWhere = (holds) => exact.expectation((path) => runsOf(path).filter(holds).length);
    const jumpsOf = (_, edge) => runsWhere(({ state }, n, runs) => 3 * runs[n - 1]?.state + state === edge);
    expectClose(jumps, jumps.map(jumpsOf));
    for (const [k, { finished, censored }] of lengths.entries()) {
      const withLength = (isLast) => (_, d) =>
        runsWhere(({ state, length }, n, runs) => state === k && length === d && isLast === (n === runs.length - 1));
      expect([finished.length, censored.length]).toEqual([5, 6]);
      expectClose([finished, censored], [finished.map(withLength(false)), censored.map(withLength(true))]);
    }
    const beginsAt = (t, k) => exact.expectation((path) => Number(path[t] === k && path[t - 1] !== k));
    expectClose(
      pass.beginnings(out),
      out.map((_, cell) => beginsAt(Math.floor(cell / 3), cell % 3)),
    );
    pass.filtered(out);
    const { y, pmfs } = CASES["Poisson durations"];
    expectClose(
      out,
      y.map((_, t) => smallCase({ pmfs, y: y.slice(0, t + 1) }).exact.marginals[t]),
    );
  });

  test.each(Object.entries(CASES))("draws the joint law of the paths with %s", (_, setUp) => {
    const { trellis, exact } = smallCase(setUp);
    const [pass, random, path] = [new SegmentPass(trellis, method), createRandom(1), new Uint16Array(setUp.y.length)];
    const counts = exact.paths.map(() => 0);
    for (let draw = 0; draw < 20_000; draw++) {
      pass.samplePath(random, path);
      counts[pathIndex(path, 3)]++;
    }
    expectFrequencies(counts, exact.probabilities);
  });
});

describe("dropping old cohorts", () => {
  const random = createRandom(2);
  const blocks = (...parts) => parts.flatMap(([length, mean]) => Array.from({ length }, () => mean + random.normal()));
  const powerLaw = { logPmf: (d) => -Math.log(d * (d + 1)), logSurvival: (d) => -Math.log(d) };
  const twoModes = lawOf(listed(Array.from({ length: 90 }, (_, d) => (d < 3 || d > 80 ? 1 : 1e-30))));
  const short = [3, 8, 5].map(poissonLaw);
  const HARD = {
    "ordinary data": { laws: short, y: blocks([9, -3], [70, Number.NaN], [7, 3], [12, 0], [4, -3], [9, 3]) },
    "a segment far longer than its law allows": {
      laws: short,
      y: blocks([5, 0], [300, 40], [9, 0]),
      mean: [0, 40, -40],
    },
    "durations whose pmf underflows": { laws: [900, 5, 800].map(poissonLaw), y: blocks([6, 0], [150, -3], [90, 3]) },
    outliers: { laws: short, y: blocks([9, -3], [1, 500], [9, 0], [2, -90], [30, 3]) },
    "a heavy tail and a far mode": {
      laws: [powerLaw, twoModes, short[0]],
      y: blocks([85, 0], [120, -3], [4, 3], [88, 0]),
    },
    "a state that is never entered again": {
      laws: short,
      y: blocks([8, -3], [300, 0], [20, -3]),
      initial: [1, 0, 0],
      jump: [
        [0, 1, 0],
        [0, 0, 1],
        [0, 1, 0],
      ],
    },
    "sequences that start anywhere": {
      laws: short,
      y: blocks([30, -3], [40, 0], [30, 3]),
      sizes: [45, 1, 54],
      startsAnywhere: true,
    },
  };

  test.each(Object.entries(HARD))("stays within its bound with %s", (_, setUp) => {
    const given = { initial: [0.5, 0.2, 0.3], jump: JUMP, mean: [-3, 0, 3], ...setUp };
    const keepingAll = given.laws.map((law) => ({ ...law, logSlack: () => Infinity }));
    const answers = (laws, method) => {
      const pass = new SegmentPass(trellisOf({ ...given, laws }), method);
      const out = new Float64Array(3 * given.y.length);
      const lengths = [0, 1, 2].map(noLengths);
      pass.smoothed(out, undefined, lengths);
      const steps = (counts) => counts.reduce((total, count, d) => total + (count * d) / given.y.length, 0);
      return [pass.logLikelihood, out, lengths.flatMap(({ finished, censored }) => [finished, censored].map(steps))];
    };
    const whole = answers(keepingAll, logSegmentFilter);
    for (const method of Object.values(FILTERS)) expectClose(answers(given.laws, method), whole, 2 * TRUNCATION_BOUND);
  });

  test("keeps the work of a step bounded on long data", () => {
    const trellis = trellisOf({
      initial: [0.5, 0.2, 0.3],
      jump: JUMP,
      laws: short,
      mean: [-3, 0, 3],
      y: blocks([5000, Number.NaN]),
    });
    const { oldest, logLikelihood } = simdSegmentFilter(trellis, new SegmentChain(trellis.transitions));
    expect(Math.max(...oldest)).toBeLessThan(50);
    expectClose(logLikelihood, 0, TRUNCATION_BOUND);
  });

  test("relies on a slack that bounds every ratio", () => {
    for (const law of [powerLaw, twoModes, { ...short[1], logSlack: undefined }]) {
      const table = new DurationTable(law).cover(90);
      let worst = 0;
      for (const f of [table.logPmf, table.logSurvival])
        for (let a = 2; a <= 90; a++)
          for (let b = 1; b < a; b++)
            for (let j = 0; a + j <= 90; j++)
              worst = Math.max(worst, f[a + j] - f[b + j] - table.logPmf[a] + table.logPmf[b]);
      expect(logSlackOf(table, 90)).toBeGreaterThanOrEqual(worst - 1e-9);
      expect(logSlackOf(table, 90)).toBeLessThanOrEqual(3 * worst + 1e-9);
    }
  });
});

describe.each(Object.entries({ simd: simdBeamPath, logarithms: logBeamPath }))("the beam in %s", (_, step) => {
  // Each trial starts from an exact draw, so the results are independent, and have the exact law if the step keeps it.
  test.each(Object.entries(CASES))("keeps the joint law of the paths, and moves, with %s", (_, setUp) => {
    const { trellis, exact } = smallCase(setUp);
    const laws = trellis.transitions.laws.map((law) => new DurationTable(law).cover(200));
    trellis.transitions.laws = laws.map(({ logPmf, logSurvival }) => ({
      logPmf: (d) => logPmf[d],
      logSurvival: (d) => logSurvival[d],
    }));
    const [random, counts] = [createRandom(3), exact.paths.map(() => 0)];
    let moves = 0;
    for (let trial = 0; trial < 6000; trial++) {
      const from = random.index(exact.probabilities);
      const path = Uint16Array.from(exact.paths[from]);
      for (let time = 0; time < 2; time++) if (!step(trellis, path, random)) throw new Error("The path was lost.");
      counts[pathIndex(path, 3)]++;
      moves += Number(pathIndex(path, 3) !== from);
    }
    expectFrequencies(counts, exact.probabilities);
    expect(moves).toBeGreaterThan(3000);
  });
});
