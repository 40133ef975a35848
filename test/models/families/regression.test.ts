import { dist, em, family, hmm, mixture } from "ergodic";
import { logLikelihood, simulate } from "ergodic/models";
import { describe, expect, test } from "vitest";
import { simulateData } from "../../../models/hidden/simulate.js";
import { drawFromPrior } from "../../../models/parameters/field-entries.js";
import { drawsOfChain } from "../../support/chains.js";
import { enumerate } from "../../support/enumeration.js";
import { jointDistributionZ } from "../../support/joint-distribution.js";
import { expectClose, expectMean, Z_LIMIT } from "../../support/statistics.js";

const x = [1.5, -0.5, 2, 0.5, 1];

test("an autoregression's likelihood is conditional on the start of each sequence and of each run after a gap", () => {
  const y = [1, 9, 2, 8, null, 7, 3, 0.5];
  const sequence = ["a", "b", "a", "b", "a", "b", "a", "a"];
  const parameters = { intercept: [0, 4], ar: [[0.9], [0.4]], sd: [1, 2], weight: [0.3, 0.7] };
  const { weight, ...emission } = parameters;
  const model = hmm({ y, sequence, states: 2, family: family.autoregression(), initial: weight });
  const pairs = [
    [1, 2],
    [3, 0.5],
    [9, 8],
    [8, 7],
  ];
  const { logTotal } = enumerate(2, pairs.length, (path) =>
    pairs.reduce((total, [before, value], t) => {
      const k = path[t];
      const law = dist.normal(emission.intercept[k] + emission.ar[k][0] * before, emission.sd[k]);
      return total + Math.log(weight[k]) + law.logDensity(value);
    }, 0),
  );
  expectClose(logLikelihood(model, { ...emission, transition: [weight, weight] }), logTotal);
});

describe("the Gibbs updates pass the joint-distribution test", () => {
  const variance = dist.inverseGamma(8, 7);
  function z(emissions, change = (model) => model, centre = 0) {
    const build = (y) => change(hmm({ y, states: 2, family: emissions }));
    const { structure } = build([1, 0, 0, 0, 0]);
    // The state's own path must give the data, so observations are drawn along it.
    const dataAlong = (state, random) => {
      const y = [];
      for (const [t, k] of state.path.entries())
        y.push(structure.columns[0].components.simulate(state, k, t, random, (lag) => y[t - lag]));
      return y;
    };
    return jointDistributionZ({
      iterations: 2500,
      drawPrior(random) {
        const parameters = drawFromPrior(structure.fields, random);
        return { ...parameters, path: simulateData(structure, parameters, structure.layout, random).states };
      },
      simulate: dataAlong,
      modelFor: build,
      statistics: ({ intercept, ar, coefficient, sd }, y) => {
        const slope = [ar ?? coefficient].flat(2)[0];
        return [
          intercept[0] + centre * slope,
          slope,
          Math.log([sd].flat()[0]),
          Math.atan(y[4] * slope),
          Math.atan(intercept[0] * slope),
        ];
      },
    });
  }
  const normalPriors = family.regression({
    x,
    intercept: dist.normal(1, 1),
    coefficient: dist.normal(-1, 0.7),
    variance,
  });

  test("with normal priors", () => {
    expect(z(normalPriors)).toBeLessThan(Z_LIMIT);
  });

  test("with other priors, and a lag and a variance that the states share", () => {
    const priors = { intercept: dist.studentT(8, 0, 1), ar: dist.uniform(-0.5, 1), variance };
    expect(z(family.autoregression({ ...priors, sharedAr: true, sharedVariance: true }))).toBeLessThan(Z_LIMIT);
  });

  describe("with the default intercept of a regressor that lies far from 0", () => {
    const own = family.regression({ x: x.map((value) => value + 1e5), coefficient: dist.normal(-1, 0.7), variance });
    // That prior is scaled to the data, so simulated data get that of a fixed set. Only z's own set starts with 1.
    const heldAt = (top) => ({ ...own, bind: (y, states) => own.bind(y[0] === 1 ? y : [top, 0, 0, 0, 0], states) });

    test("whose prior depends on the slope", () => {
      const { priors } = hmm({ y: [1, 0, 0, 0, 0], states: 2, family: own });
      expect(Object.values(priors).join()).toContain("centre of the data");
      expect(z(heldAt(1), undefined, 1e5)).toBeLessThan(Z_LIMIT);
    });

    test("but not if the kernel takes it for twice as wide", () => {
      expect(z(heldAt(2), undefined, 1e5)).toBeGreaterThan(Z_LIMIT);
    });
  });

  test("but not if the data count four times", () => {
    const doubled = (model) => {
      const { observed } = model.structure;
      observed.tally = (parameters, path) =>
        observed.weightedTally(parameters, Float64Array.from([...path].flatMap((k) => (k === 0 ? [4, 0] : [0, 4]))));
      return model;
    };
    expect(z(normalPriors, doubled)).toBeGreaterThan(Z_LIMIT);
  });
});

test("with a known variance the posterior is the closed form, also for a regressor far from 0", () => {
  const years = x.map((value) => 2000 + value);
  const y = [3, -1, 4.5, 0.5, 2];
  const emissions = family.regression({
    x: years,
    intercept: dist.normal(0, 1e6),
    coefficient: dist.normal(0, 1e3),
    sd: 1,
  });
  const slopes = drawsOfChain(mixture({ y, components: 1, family: emissions }), { warmup: 0, draws: 2000 })[
    "coefficient[1,1]"
  ];
  // Sxy = 8.15 and Sxx = 3.7.
  expectMean(slopes, 8.15 / 3.7);
  expectMean(
    slopes.map((slope) => (slope - 8.15 / 3.7) ** 2),
    1 / 3.7,
  );
  const { parameters } = em(mixture({ y, components: 1, family: emissions }));
  expectClose(parameters.coefficient, [[8.15 / 3.7]], 1e-6);
});

test("EM finds two crossing lines, and ends at a maximum", () => {
  const doses = Array.from({ length: 200 }, (_, t) => ((t * 37) % 200) / 50 - 2);
  const build = (y) => mixture({ y, components: 2, family: family.regression({ x: doses }) });
  const truth = { intercept: [0, 0.2], coefficient: [[1], [-1]], sd: [0.2, 0.2], weight: [0.5, 0.5] };
  const model = build(simulate(build(doses), truth, { seed: 1 }).y);
  const fit = em(model);
  expectClose(fit.parameters.coefficient, truth.coefficient, 0.08);
  const [[first], second] = fit.parameters.coefficient as number[][];
  for (const step of [-1e-3, 1e-3])
    expect(logLikelihood(model, { ...fit.parameters, coefficient: [[first + step], second] })).toBeLessThan(
      fit.logLikelihood,
    );
});

test.each([
  [() => family.regression({} as never), /x in family.regression takes/],
  [() => family.regression({ x: [1, 2] }), /2 rows of x for 3 observations/],
  [() => family.regression({ x: [1, Number.NaN, 3] }), /in x for observation 2, but has NaN/],
  [() => family.regression({ x: [[1, 2], [3], [4, 5]] }), /2 finite number\(s\) in x for observation 2/],
  [() => family.regression({ x: [1, 1, 1] }), /Column 1 of x .* does not vary/],
  [() => family.regression({ x: [1, 2, 3], coefficient: [] }), /has 0 priors/],
  [() => family.autoregression({ coefficient: dist.normal(0, 1) }), /The prior of the lags is ar/],
  [() => family.autoregression({ order: 0 }), /order must be/],
])("bad input is named: %s", (emissions, message) => {
  expect(() => mixture({ y: [1, 2, 4], components: 1, family: emissions() })).toThrow(message);
});
