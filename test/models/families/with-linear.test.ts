import { expect, test } from "vitest";
import { createRandom, duration, family, hhmm, linear, mixture } from "../../../index.js";
import { em, logLikelihood, simulate } from "../../../models/index.js";
import { data, dose, x } from "../../support/open-models.js";

const total = (values) => values.reduce((a, b) => a + b, 0);
const normalAt = (y, mean, sd) => Math.exp(-0.5 * ((y - mean) / sd) ** 2) / (sd * Math.sqrt(2 * Math.PI));
const weight = [0.3, 0.7];
/** `density` is 1 where an observation is missing. */
const summed = (density) => total(x.map((_, t) => Math.log(total(weight.map((share, k) => share * density(t, k))))));
const own = linear({ x: { x } });
const [a, b] = [
  [0.2, -0.5],
  [0.4, -0.3],
];

test("a regression's sd follows the covariates of its row", () => {
  const model = mixture({ y: data.real, components: 2, family: family.regression({ x: dose, sd: own }) });
  const at = { weight, intercept: [0, 1], coefficient: [[0.3], [-0.2]], sd_intercept: a, sd_x: b };
  const density = (t, k) =>
    data.real[t] === null
      ? 1
      : normalAt(data.real[t], k + at.coefficient[k][0] * dose[t], Math.exp(a[k] + b[k] * x[t]));
  expect(logLikelihood(model, at)).toBeCloseTo(summed(density), 10);
});

test("so does an autoregression's variance, with an offset", () => {
  const y = data.real;
  const model = mixture({
    y,
    components: 2,
    family: family.autoregression({ variance: linear({ x: { x }, offset: dose }) }),
  });
  const at = { weight, intercept: [0, 1], ar: [[0.5], [-0.4]], variance_intercept: a, variance_x: b };
  const density = (t, k) =>
    t === 0 || y[t] === null || y[t - 1] === null
      ? 1
      : normalAt(y[t], k + at.ar[k][0] * y[t - 1], Math.sqrt(Math.exp(a[k] + b[k] * x[t] + dose[t])));
  expect(logLikelihood(model, at)).toBeCloseTo(summed(density), 10);
});

const vectors = {
  weight,
  mean_intercept: [a, b],
  mean_x: [
    [1, -1],
    [0.5, 2],
  ],
  covariance: [0.6, -0.3].map((rho) => [
    [1, 2 * rho],
    [2 * rho, 4],
  ]),
};

test("a vector's mean follows its row's covariates, and what is missing is integrated out", () => {
  const model = mixture({
    y: data.vectors,
    components: 2,
    family: family.multivariateNormal({ mean: linear({ x: { x }, offset: dose }) }),
  });
  const density = (t, k) => {
    const [u, v] = (data.vectors[t] ?? [null, null]).map((value, d) =>
      value === null ? null : value - dose[t] - vectors.mean_intercept[k][d] - vectors.mean_x[k][d] * x[t],
    );
    const rho = [0.6, -0.3][k];
    if (u === null) return v === null ? 1 : normalAt(v, 0, 2);
    return normalAt(u, 0, 1) * (v === null ? 1 : normalAt(v, 2 * rho * u, 2 * Math.sqrt(1 - rho * rho)));
  };
  expect(logLikelihood(model, vectors)).toBeCloseTo(summed(density), 10);
});

test("a missing coordinate is drawn about the mean of its own row", () => {
  const bound = family.multivariateNormal({ mean: own }).bind(data.vectors, 2);
  const tight = {
    ...vectors,
    covariance: vectors.covariance.map((matrix) => matrix.map((row) => row.map((entry) => entry * 1e-12))),
  };
  const [first, second] = bound.complete(tight, 0, [a[0] + x[4] + 1, null], createRandom(1), 4);
  expect(first).toBeCloseTo(a[0] + x[4] + 1, 10);
  expect(second).toBeCloseTo(a[1] - x[4] + 1.2, 4);
});

test("the default priors of a vector's mean follow the units of each coordinate", () => {
  const heights = [1, 1e6].map((unit) => {
    const y = data.vectors.map((row) => row && [row[0], row[1] === null ? null : unit * (row[1] + 50)]);
    const model = mixture({ y, components: 2, family: family.multivariateNormal({ mean: own }) });
    const coordinates = model.coordinates(["mean_intercept", "mean_x"]);
    const { state } = coordinates.write(
      coordinates.names.map((_, index) => Math.sin(index)),
      model.drawPrior(createRandom(1)),
    );
    return [state.mean_intercept[1][1] / unit, state.mean_x[0][1] / unit, state.mean_x[0][0]];
  });
  for (const [index, value] of heights[0].entries()) expect(heights[1][index]).toBeCloseTo(value, 8);
});

const wave = Array.from({ length: 300 }, (_, t) => 2 * Math.sin(t));
test.each([
  [
    "a regression",
    [0, 1],
    () => family.regression({ x: wave.toReversed(), sd: linear({ x: { x: wave } }) }),
    { weight, intercept: [0, 5], coefficient: [[1], [-1]], sd_intercept: a, sd_x: b },
  ],
  [
    "vectors",
    [
      [0, 1],
      [1, 0],
    ],
    () => family.multivariateNormal({ mean: linear({ x: { x: wave } }) }),
    {
      ...vectors,
      mean_intercept: [
        [0, 0],
        [4, 3],
      ],
    },
  ],
])("EM on %s with a linear parameter climbs above the truth", (_, template, build, truth) => {
  const on = (y) => mixture({ y, components: 2, family: build() });
  const model = on(simulate(on(wave.map((_, t) => template[t % 2])), truth, { seed: 1 }).y);
  const fit = em(model, { seed: 1, restarts: 3 });
  expect(fit.logLikelihood).toBeGreaterThan(logLikelihood(model, truth));
  expect(fit.logLikelihood).toBeLessThan(logLikelihood(model, truth) + 25);
});

test.each([
  [
    () => family.regression({ x, intercept: own }),
    /intercept in family.regression cannot be linear.*put the covariates in x/,
  ],
  [() => family.regression({ x, coefficient: [own], sd: own }), /coefficient in family.regression cannot.*product/],
  [() => family.autoregression({ ar: own }), /ar in family.autoregression cannot be linear/],
  [() => family.regression({ x, sd: own, sharedVariance: true }), /shared: true/],
  [() => family.regression({ x, sd: own, variance: 1 }), /only one of variance and sd/],
  [() => family.multivariateNormal({ covariance: own }), /covariance.*cannot be linear.*family.normal/],
  [() => family.mixture({ components: 2, family: family.normal(), weight: own }), /weight in family.mixture cannot/],
  [() => duration.categorical({ probability: own }), /duration.categorical cannot be linear.*duration.custom/],
  [() => duration.graph({ moves: own }), /moves in duration.graph cannot be linear/],
  [
    () => hhmm({ y: x, states: [2, 2], family: family.normal(), transition: own }),
    /transition in hhmm cannot.*use hmm/,
  ],
])("what cannot be linear says what to write instead, %#", (attempt, message) => {
  expect(attempt).toThrow(message);
});
