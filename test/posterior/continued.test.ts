/** New data that carry on from the old are the end of one longer series, which is what these compare with. */
import {
  decode,
  dist,
  duration,
  family,
  hhmm,
  hmm,
  hsmm,
  mixture,
  model,
  sample,
  score,
  stateProbabilities,
} from "ergodic";
import { hmmLikelihood, logDensities } from "ergodic/math";
import { formatDecoded, formatScore } from "ergodic/report";
import { describe, expect, test } from "vitest";
import { rowsOf } from "../../src/draws.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import { expectClose, mean } from "../support/statistics.js";

const FEW = { chains: 1, warmup: 20, draws: 6, seed: 1 };
const y = [0.2, 2.3, 1.8, null, 2.1, 1.7, 0.9, 0.8, null, -0.5];
const x = y.map((_, t) => Math.sin(t));
const variance = dist.inverseGamma(3, 2);
const line = { intercept: dist.normal(0, 2), variance };
const normal = family.normal({ mean: dist.normal(1, 2), variance });
const OLD = 6;

const statesOf = (target, { draws }) => rowsOf(draws, target.variables)[0].map(target.restore);

describe.each([
  ["an HMM", (y) => hmm({ y, states: 2, family: normal, initial: "stationary" })],
  ["a chain of order 2", (y) => hmm({ y, states: 2, order: 2, family: normal })],
  ["a chain with lags", (y) => hmm({ y, states: 2, lags: 2, family: normal })],
  ["a hierarchy", (y) => hhmm({ y, states: [2, 2], family: normal })],
  ["a semi-Markov model", (y) => hsmm({ y, states: 2, family: normal, duration: duration.poisson({ rate: 2 }) })],
  ["an autoregression", (y) => hmm({ y, states: 2, family: family.autoregression(line) })],
  ["a mixture of autoregressions", (y) => mixture({ y, components: 2, family: family.autoregression(line) })],
  [
    "a regression",
    (y) =>
      hmm({
        y,
        states: 2,
        family: family.regression({ x: x.slice(0, y.length), coefficient: dist.normal(0, 1), ...line }),
      }),
    { x: x.slice(OLD) },
  ],
])("%s", async (_, build, covariates = {}) => {
  const [old, whole] = [build(y.slice(0, OLD)), build(y)];
  const fit = await sample(old, FEW);
  const data = { y: y.slice(OLD), ...covariates };

  test("scores a continuation by a ratio of likelihoods", () => {
    const ratios = statesOf(old, fit).map((state) => whole.logLikelihood(state) - old.logLikelihood(state));
    const found = score(old, fit, data, { continue: true });
    expect(found.logDensity).toBeCloseTo(logSumExp(ratios) - Math.log(ratios.length), 10);
    expect(found).toMatchObject({ continued: true, notes: [expect.stringMatching(/was continued/)] });
  });

  test("decodes it as the end of the whole series", () => {
    const expected = stateProbabilities(whole, fit).probabilities.slice(OLD);
    expectClose(decode(old, fit, data, { continue: true }).probabilities, expected);
  });

  test("filters each step as if the data ended there", () => {
    const { probabilities } = stateProbabilities(whole, fit, { filtered: true });
    for (const t of [2, 3, 7])
      expectClose(probabilities[t], stateProbabilities(build(y.slice(0, t + 1)), fit).probabilities[t]);
  });
});

describe("several sequences", async () => {
  const build = (y, sequence) => hmm({ y, sequence, states: 2, family: normal });
  const old = build([0.2, 2.3, 0.1, 2.1], [1, 2, 1, 2]);
  const fit = await sample(old, FEW);
  const data = { y: [1.9, 0.4, 0.3, 2.2], sequence: ["2", "3", "1", "2"] };

  test("carry on by their labels, and one that is new restarts", () => {
    const whole = build([0.2, 2.3, 0.1, 2.1, ...data.y], ["1", "2", "1", "2", ...data.sequence]);
    const found = decode(old, fit, data, { continue: true });
    expectClose(found.probabilities, stateProbabilities(whole, fit).probabilities.slice(4));
    expect(found.notes.join()).toMatch(/restarted for .*"3"/);
    const ratios = statesOf(old, fit).map((state) => Math.exp(whole.logLikelihood(state) - old.logLikelihood(state)));
    expect(score(old, fit, data, { continue: true }).logDensity).toBeCloseTo(Math.log(mean(ratios)), 10);
  });

  test("restart by default, and say so", () => {
    expect(formatScore(score(old, fit, data))).toMatch(/restarted/);
    expect(formatDecoded(decode(old, fit, data))).toMatch(/restarted/);
    expect(formatDecoded(decode(old, fit, data), { csv: true })).not.toMatch(/restarted/);
  });

  test("are refused if nothing says which one is continued", () => {
    expect(() => score(old, fit, { y: [1] }, { continue: true })).toThrow(/need sequence labels/);
    expect(() => score(old, fit, { y: [1], sequence: [7] }, { continue: true })).toThrow(/no sequence to continue/);
  });
});

test("a mixture has no chain to continue", async () => {
  const target = mixture({ y, components: 2, family: normal });
  const fit = await sample(target, FEW);
  expect(score(target, fit, { y: [1, 2] }, { continue: true })).toEqual(score(target, fit, { y: [1, 2] }));
});

test("a traced HMM has the filter of the built-in one", () => {
  const transition = [
    [0.9, 0.1],
    [0.3, 0.7],
  ];
  const [values, sequence] = [y.map((value) => value ?? Number.NaN), y.map((_, t) => t % 2)];
  const traced = model({
    prior: { high: dist.normal(2, 1) },
    likelihood: ({ high }) =>
      hmmLikelihood({
        transition,
        sequence,
        emission: [0, high].map((at) => logDensities(values, dist.normal(at, 1))),
      }),
  });
  const builtIn = hmm({ y, sequence, states: 2, transition, family: family.normal({ mean: [0, 2], sd: 1 }) });
  const one = (value) => [Float64Array.of(value)];
  expectClose(
    stateProbabilities(traced, { high: one(2) }, { filtered: true }).probabilities,
    stateProbabilities(builtIn, { occupied: one(2) }, { filtered: true }).probabilities,
  );
});

test("new data that repeat the end of the old are warned of", async () => {
  const series = Array.from({ length: 60 }, (_, t) => Math.sin(t * t));
  const old = hmm({ y: series.slice(0, 40), states: 2, family: normal });
  const fit = await sample(old, FEW);
  for (const apply of [score, decode]) {
    const from = (start) => apply(old, fit, { y: series.slice(start) }, { continue: true }).warnings.join();
    expect(from(0)).toMatch(/begin with 40 observations/);
    expect(from(30)).toMatch(/begin with 10 observations/);
    expect(from(40)).not.toMatch(/begin with/);
  }
});
