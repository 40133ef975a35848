import { dist, family, hmm, mixture, overfitted } from "ergodic";
import { slice, temper } from "ergodic/samplers";
import { describe, expect, test } from "vitest";
import { rowPriors } from "../../models/parameters/simplex-prior.js";
import { createRandom } from "../../src/random.js";
import { drawsOfChain } from "../support/chains.js";
import { expectMean, Z_LIMIT, zScore } from "../support/statistics.js";
import { countMoves, drawsAtEveryRung, exactPaths, logDirichletMultinomial, occupied } from "../support/tempering.js";

const unitNormal = family.normal({ mean: dist.normal(0, 3), sd: 1 });
const y = [-4, -3.5, 4, 4.5, 0.3, -4.2];
const ladder = [1e-3, 1e-2, 0.1, 1];
const overPrior = (standard) => temper(standard, { over: "prior", ladder });

const EVENTS = [
  ...[1, 2, 3].map((count) => (path) => Number(occupied(path) === count)),
  ...[1, 2, 4].map((t) => (path) => Number(path[t] === path[0])),
];

/** The largest |z| of the share of draws with each event, over all rungs. */
function largestZ(model, exactAt, draws = 3000) {
  const { levels, rungs } = drawsAtEveryRung(model, ({ path }) => path.slice(), { warmup: 50, draws });
  const scores = levels.flatMap((level, rung) => {
    const exact = exactAt(level);
    return EVENTS.map((event) => {
      const probability = exact.expectation(event);
      // A share that is too small to be seen has no batch-means error, so the error of independent draws is added.
      const error = Math.sqrt((probability * (1 - probability) + 1 / draws) / draws);
      return Math.abs(zScore(rungs[rung].map(event), probability, error));
    });
  });
  return Math.max(...scores);
}

const logWeightsPrior = (alpha) => (path) =>
  logDirichletMultinomial(
    [alpha, alpha, alpha],
    [0, 1, 2].map((k) => path.filter((state) => state === k).length),
  );

const HIGH_PLACES = { column: () => [0], diagonal: (row) => [row], mixture: (row) => [0, row] };
const logRowsPrior = (name, low) => (path) =>
  countMoves(path, 3).reduce((total, counts, row) => {
    const parts = HIGH_PLACES[name](row).map((place) =>
      Math.exp(
        logDirichletMultinomial(
          counts.map((_, j) => (j === place ? 1 : low)),
          counts,
        ),
      ),
    );
    return total + Math.log(parts.reduce((a, b) => a + b) / parts.length);
  }, 0);

describe("prior tempering equals enumeration at every rung, down to a concentration of 0.0001", () => {
  const sparseMixture = mixture({
    y,
    components: 3,
    family: unitNormal,
    weight: dist.dirichlet(1e-4),
    kernel: overPrior,
  });
  const exactMixture = (alpha) => exactPaths(y, 3, logWeightsPrior(alpha));

  test("in a mixture", () => {
    expect(largestZ(sparseMixture, exactMixture)).toBeLessThan(Z_LIMIT);
  });

  test("but not if the ratio of a swap is upside down", () => {
    const { prior } = sparseMixture.tempering;
    const raisedTo = (floor) => {
      const rung = prior.raisedTo(floor);
      return { ...rung, logWeight: (state) => -rung.logWeight(state) };
    };
    const wrong = { ...sparseMixture, tempering: { prior: { ...prior, raisedTo } } };
    expect(largestZ(wrong, exactMixture, 1000)).toBeGreaterThan(2 * Z_LIMIT);
  });

  test.each(["column", "diagonal", "mixture"])("in an HMM with the %s prior", (name) => {
    const model = hmm({
      y,
      states: 3,
      family: unitNormal,
      transition: overfitted[name]({ low: 1e-4 }),
      kernel: overPrior,
    });
    expect(largestZ(model, (low) => exactPaths(y, 3, logRowsPrior(name, low)))).toBeLessThan(Z_LIMIT);
  });

  test("with a stationary start, against an average over the transition matrix", () => {
    const short = [3, -1, -1.5];
    const transition = overfitted.mixture({ low: 0.05 });
    const kernel = (standard) => temper(standard, { over: "prior", ladder: [0.25, 1] });
    const model = hmm({ y: short, states: 2, family: unitNormal, transition, initial: "stationary", kernel });
    const { levels, rungs } = drawsAtEveryRung(model, ({ path }) => path[0], { draws: 6000 });
    const random = createRandom(2);
    levels.forEach((low, rung) => {
      const matrices = Array.from({ length: 20_000 }, () =>
        [0, random.integer(2)].map((place) => dist.dirichlet([low, low].with(place, 1)).sample(random)),
      );
      const logPathPrior = ([a, b, c]) =>
        Math.log(matrices.reduce((total, q) => total + (q[1 - a][a] / (q[0][1] + q[1][0])) * q[a][b] * q[b][c], 0));
      expectMean(rungs[rung], exactPaths(short, 2, logPathPrior).marginals[0][1], 0.005);
    });
  });
});

describe("likelihood tempering of hidden states equals enumeration at every rung", () => {
  const exactAt = (power) => exactPaths(y, 3, logWeightsPrior(1), { power });
  const powers = { ladder: [0.3, 0.05, 0] };

  test.each([
    ["Gibbs updates", (standard) => temper(standard, powers), 3000],
    ["slice updates", temper(slice(), powers), 500],
  ])("with %s", (_, kernel, draws) => {
    expect(largestZ(mixture({ y, components: 3, family: unitNormal, kernel }), exactAt, draws)).toBeLessThan(Z_LIMIT);
  });

  test("also in the mean of the first observation's state, but not with Gibbs updates that ignore the power", () => {
    const largestMeanZ = (model): number => {
      const { levels, rungs } = drawsAtEveryRung(model, ({ mean, path }) => mean[path[0]], { draws: 2000 });
      const meanGiven = (power) => (path) => {
        const own = y.filter((_, t) => path[t] === path[0]);
        return (power * own.reduce((a, b) => a + b)) / (1 / 9 + power * own.length);
      };
      return Math.max(...levels.map((b, rung) => Math.abs(zScore(rungs[rung], exactAt(b).expectation(meanGiven(b))))));
    };
    const right = mixture({ y, components: 3, family: unitNormal, kernel: (standard) => temper(standard, powers) });
    const likelihood = (power) => {
      const rung = right.tempering.likelihood(power);
      return { ...rung, model: { ...rung.model, conditionals: right.conditionals } };
    };
    expect(largestMeanZ(right)).toBeLessThan(Z_LIMIT);
    expect(largestMeanZ({ ...right, tempering: { likelihood } })).toBeGreaterThan(Z_LIMIT);
  });

  test("a Poisson rate at power b is gamma(2 + 12 b, 1 + 3 b)", () => {
    const kernel = (standard) => temper(standard, powers);
    const model = hmm({ y: [3, null, 4, 5], states: 1, family: family.poisson({ rate: dist.gamma(2, 1) }), kernel });
    const { levels, rungs } = drawsAtEveryRung(model, ({ rate }) => rate[0], { draws: 2000 });
    for (const [rung, b] of levels.entries()) expectMean(rungs[rung], (2 + 12 * b) / (1 + 3 * b));
  });

  test("Gibbs updates that fill in missing coordinates are refused", () => {
    const rows = [0, 1, 2, 4].map((value) => [value, value === 1 ? null : -value]);
    const run = (kernel) => () =>
      drawsOfChain(mixture({ y: rows, components: 1, family: family.multivariateNormal(), kernel }), {
        warmup: 0,
        draws: 1,
      });
    expect(run((standard) => temper(standard))).toThrow(/cannot follow a tempered likelihood/);
    expect(run(temper(slice()))).not.toThrow();
  });
});

test("a sparse prior turns prior tempering on, and temper then replaces its ladder", () => {
  const kernelOf = (alpha, kernel?) =>
    mixture({ y, components: 3, family: unitNormal, weight: dist.dirichlet(alpha), kernel }).kernel.description;
  expect(kernelOf(0.5)).not.toMatch(/temper/);
  expect(kernelOf(0.01)).toMatch(/^temper\(cycle\(ffbs, .*; prior\)$/);
  expect(kernelOf(0.01, (standard) => temper(standard, { over: "prior", rungs: 9 }))).toMatch(
    /^temper\(cycle\(ffbs, .*; prior, 9 rungs\)$/,
  );
});

test("the first state is special under the column and mixture priors, and not under the diagonal one", () => {
  const setsOf = (name) =>
    hmm({ y, states: 3, family: unitNormal, transition: overfitted[name]({ low: 0.01 }) }).labels.exchangeable;
  expect(["column", "mixture", "diagonal"].map(setsOf)).toEqual([[[0], [1, 2]], [[0], [1, 2]], [[0, 1, 2]]]);
});

test("a very sparse row lies near a vertex, at the rates of its concentrations, and keeps finite logarithms", () => {
  const [row] = rowPriors("transition", dist.dirichlet([0.00008, 0.00001, 0.00002]), 1, 3);
  const random = createRandom(1);
  const draws = Array.from({ length: 5000 }, () => row.drawGiven([0, 0, 0], random));
  expect(draws.flat().every(Number.isFinite)).toBe(true);
  for (const [j, rate] of [8 / 11, 1 / 11, 2 / 11].entries())
    expectMean(
      draws.map((logs) => Number(logs[j] > Math.log(0.99))),
      rate,
    );
});

test("the thresholds are those of van Havre et al. (2016)", () => {
  const threshold = (states, low) => overfitted.threshold({ states, low }).toFixed(2);
  expect([2, 3, 5, 10].map((states) => threshold(states, 0.001))).toEqual(["3.02", "36.32", "543.38", "15498.38"]);
  expect([1e-4, 0.01].map((low) => threshold(4, low))).toEqual(["171.28", "204.45"]);
  expect(() => threshold(10, 0.01)).toThrow(/needs low below 0.00676/);
});
