import { createRandom, dist, em, evidence, family, hmm, mixture, sample, stateSegments } from "ergodic";
import { logLikelihood, simulate } from "ergodic/models";
import { describe, expect, test } from "vitest";
import { segmentsBed } from "../../../report/states.js";
import { expectEnumerated, expectNeverFalls, list, randomRows, total } from "../../support/chain-oracle.js";
import { slopeOf } from "../../support/gradients.js";
import { expectClose, mean, variance, Z_LIMIT } from "../../support/statistics.js";

const transition = [
  [0.8, 0.2],
  [0.3, 0.7],
];
const y = [0.3, -2, null, 4, 1.1];
const ofPath = (density) => (path) =>
  path.reduce((product, k, t) => product * (t ? transition[path[t - 1]][k] : 0.5) * density(k, t), 1);
const densityOf = (law) => (k, t) => (y[t] === null ? 1 : law(k, y[t]));
const at = (distribution, value) => Math.exp(distribution.logDensity(value));

test.each([1, 2])("symbols of order %i equal enumeration, and those without a context count as missing", (order) => {
  const text = [..."abbaba", null, ..."bab"];
  const probability = randomRows([2, 2 ** order, 2], createRandom(1));
  const model = hmm({ y: text, states: 2, transition, family: family.categorical({ order }) });
  const density = (k, t) => {
    const digits = list(order + 1, (index) => "ab".indexOf(text[t - order + index]));
    return digits.includes(-1) ? 1 : probability[k][Number.parseInt(digits.slice(0, -1).join(""), 2)][digits[order]];
  };
  expectEnumerated(model, { probability }, ofPath(density));
});

test("too high an order of symbols is refused with its size", () => {
  expect(() => hmm({ y: "ACGT", states: 8, family: family.categorical({ order: 8 }) })).toThrow(/65536 contexts/);
});

test("segments are written as BED, sequence by sequence, and names stay in their column", () => {
  const probability = [
    [0.99, 0.01],
    [0.01, 0.99],
  ];
  const model = hmm({
    y: "aaabbab",
    sequence: [..."xxxxx", "y\tz", "y\tz"],
    states: 2,
    transition,
    family: family.categorical({ probability }),
  });
  const lines = [...segmentsBed(stateSegments(model, { occupied: [Float64Array.of(2)] }))].map((line) =>
    line.split("\t"),
  );
  expect(lines.map((line) => line.slice(0, 4).join(" "))).toEqual([
    "x 0 3 state1",
    "x 3 5 state2",
    "y\\u0009z 0 1 state1",
    "y\\u0009z 1 2 state2",
  ]);
  expect(Math.min(...lines.map((line) => Number(line[4])))).toBeGreaterThan(950);
});

describe("the Student-t family", () => {
  const parameters = { location: [0, 2], scale: [1, 0.5], degrees: [3, 10] };

  test("equals enumeration", () => {
    const law = (k, value) =>
      at(dist.studentT(parameters.degrees[k], parameters.location[k], parameters.scale[k]), value);
    expectEnumerated(hmm({ y, states: 2, transition, family: family.studentT() }), parameters, ofPath(densityOf(law)));
  });

  test("has EM end where the likelihood is level, in the degrees of freedom too", () => {
    const truth = hmm({ y: [], states: 2, transition, family: family.studentT({ ...parameters, location: [0, 8] }) });
    const model = hmm({
      y: simulate(truth, {}, { length: 600, seed: 1 }).y,
      states: 2,
      transition,
      family: family.studentT(),
    });
    const fit = em(model, { restarts: 2 });
    expectNeverFalls(fit.trace);
    for (const name of Object.keys(parameters))
      for (const k of [0, 1])
        expect(
          Math.abs(
            slopeOf((values) => logLikelihood(model, { ...fit.parameters, [name]: values }), fit.parameters[name], k),
          ),
        ).toBeLessThan(0.01);
  });
});

describe("a mixture within each state", () => {
  const inner = family.normal({ mean: dist.normal(0, 3), sd: 1 });
  const nested = family.mixture({ components: 2, family: inner });

  test("equals enumeration", () => {
    const parameters = {
      mean: [
        [-2, 0],
        [1, 4],
      ],
      componentWeight: [
        [0.3, 0.7],
        [0.6, 0.4],
      ],
    };
    const law = (k, value) =>
      total(
        parameters.mean[k].map((centre, m) => parameters.componentWeight[k][m] * at(dist.normal(centre, 1), value)),
      );
    expectEnumerated(hmm({ y, states: 2, transition, family: nested }), parameters, ofPath(densityOf(law)));
  });

  test("keeps its components in order, under a prior that gives the evidence of the plain mixture", async () => {
    const model = mixture({ y, components: 1, family: nested });
    const fit = await sample(model, { seed: 1, chains: 2, warmup: 200 });
    expect(fit.draws["mean[1,1]"][0].every((value, draw) => value < fit.draws["mean[1,2]"][0][draw])).toBe(true);
    const [plain, random] = [mixture({ y, components: 2, family: inner }), createRandom(1)];
    const likelihoods = list(20_000, () => Math.exp(plain.logLikelihood(plain.drawPrior(random))));
    const found = evidence(model, fit);
    const error = Math.hypot(found.standardError, Math.sqrt(variance(likelihoods) / 20_000) / mean(likelihoods));
    expect(Math.abs(found.logEvidence - Math.log(mean(likelihoods)))).toBeLessThan(Math.min(0.3, Z_LIMIT * error));
  });

  test("is found by EM from segmental k-means", () => {
    const truth = {
      mean: [
        [-12, -7],
        [5, 10],
      ],
      componentWeight: [
        [0.5, 0.5],
        [0.3, 0.7],
      ],
    };
    const { y: values } = simulate(hmm({ y: [], states: 2, transition, family: nested }), truth, {
      length: 500,
      seed: 1,
    });
    const { parameters, trace } = em(hmm({ y: values, states: 2, family: nested }), {
      start: "segmental",
    });
    expectNeverFalls(trace);
    expectClose(parameters.mean, truth.mean, 0.4);
  });
});

describe("weighted EM", () => {
  const values = [0.1, 0.5, -0.3, 5.2, 4.7, 5.5, 0.2, 4.9];
  const modelOf = (own, states = 2) =>
    hmm({ y: own, states, family: family.normal({ sd: 1, mean: dist.normal(0, 9) }) });

  test("treats a weight of 0 as a missing value, and one of 1 as none", () => {
    const weighted = em(modelOf(values), { weights: values.map((_, t) => Number(t !== 1)) });
    expectClose(Object.values(weighted.parameters), Object.values(em(modelOf(values.with(1, null))).parameters), 1e-5);
  });

  test("gives one state the weighted mean", () => {
    const weights = values.map((_, t) => 0.8 ** (values.length - t));
    expectClose(
      em(modelOf(values, 1), { weights }).parameters.mean,
      total(values.map((value, t) => value * weights[t])) / total(weights),
    );
    expect(() => em(modelOf(values), { weights: [1] })).toThrow(/each of the 8 observations/);
  });
});
