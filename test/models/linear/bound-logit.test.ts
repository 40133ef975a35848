/** The likelihood that the slice sampler sees, against a plain sum over every count. */
import { describe, expect, test } from "vitest";
import { createRandom } from "../../../index.js";
import { BoundLogit } from "../../../models/linear/bound-logit.js";
import { arrayOf, range, sum } from "../../../src/numerics/arrays.js";

const [PATTERNS, ROWS, CATEGORIES] = [40, 3, 3];
// The second row forbids a category, and the third has no baseline.
const free = [[1, 2], [0], [0, 1, 2]];
const baselines = [[0], [1], []];

function plainSum(coefficients, columns, counts, row) {
  const terms = range(PATTERNS).flatMap((m) => {
    const predictorOf = (c) => {
      const [intercept, slope] = coefficients[row * CATEGORIES + c];
      return free[row].includes(c) ? intercept + slope * columns[0][m] + columns[1][m] : 0;
    };
    const possible = [...free[row], ...baselines[row]];
    const top = Math.max(...possible.map(predictorOf));
    const logTotal = top + Math.log(sum(possible.map((c) => Math.exp(predictorOf(c) - top))));
    return possible.map((c) => counts[(m * ROWS + row) * CATEGORIES + c] * (predictorOf(c) - logTotal));
  });
  return sum(terms);
}

describe.each([
  ["ordinary", 1],
  ["overflowing", 1000],
])("with an offset and %s coefficients", (_, scale) => {
  test.each([
    ["a path's counts, which leave patterns out", (random) => (random.uniform() < 0.2 ? 1 + random.integer(3) : 0)],
    ["expected counts, which use every pattern", (random) => random.uniform()],
  ])("the log-likelihood is right for %s", (_, drawCount) => {
    const random = createRandom(1);
    const columns = arrayOf(2, () => Float64Array.from(arrayOf(PATTERNS, () => random.normal())));
    const predictor = { design: { hasOffset: true }, coefficientsOf: ({ coefficients }, cell) => coefficients[cell] };
    const logit = new BoundLogit(
      { predictor, rows: ROWS, categories: CATEGORIES, free, baselines },
      { count: PATTERNS, codes: Int32Array.from(range(PATTERNS)), columns },
    );
    const allCounts = arrayOf(2, () => Float64Array.from(range(PATTERNS * ROWS * CATEGORIES), () => drawCount(random)));
    // The same counts under new coefficients, and then new counts, since the logit keeps what it has packed.
    for (const counts of [allCounts[0], ...allCounts]) {
      const coefficients = arrayOf(ROWS * CATEGORIES, () => arrayOf(2, () => scale * random.normal()));
      const expected = arrayOf(ROWS, (row) => plainSum(coefficients, columns, counts, row));
      for (const row of range(ROWS))
        expect(logit.logLikelihood({ coefficients }, counts, row) / expected[row]).toBeCloseTo(1, 10);
      expect(logit.logLikelihood({ coefficients }, counts) / sum(expected)).toBeCloseTo(1, 10);
    }
  });
});
