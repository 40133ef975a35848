import { describe, expect, test } from "vitest";
import { createRandom, dist, family, hmm, linear, mixture } from "../../../index.js";
import { logLikelihood, smooth, viterbi } from "../../../models/index.js";
import { logPosterior } from "../../../src/model.js";
import { expectGradientAt } from "../../support/gradients.js";
import { data, dose, OPEN_MODELS, sequence, site, x } from "../../support/open-models.js";

const softmax = (logits) => logits.map((own) => 1 / logits.reduce((total, other) => total + Math.exp(other - own), 0));
const normalAt = (y, mean, sd) =>
  y === null ? 1 : Math.exp(-0.5 * ((y - mean) / sd) ** 2) / (sd * Math.sqrt(2 * Math.PI));
const emission = { mean: [-0.5, 1, 2], sd: [1, 0.7, 1.5] };
const emit = (t, k) => normalAt(data.real[t], emission.mean[k], emission.sd[k]);

/** Every path of three states over the six rows, with its probability jointly with the data. */
function allPaths(first, move, density = emit) {
  return Array.from({ length: 3 ** 6 }, (_, code) => {
    const path = x.map((_, t) => Math.floor(code / 3 ** t) % 3);
    // The two sequences alternate in the rows.
    const factors = path.map((k, t) => (t < 2 ? first(t)[k] : move(t, path[t - 2])[k]) * density(t, k));
    return { path, probability: factors.reduce((a, b) => a * b) };
  });
}

function expectSame(model, parameters, paths) {
  const total = paths.reduce((all, { probability }) => all + probability, 0);
  expect(logLikelihood(model, parameters)).toBeCloseTo(Math.log(total), 10);
  const best = paths.reduce((a, b) => (b.probability > a.probability ? b : a));
  expect(viterbi(model, parameters).states).toEqual(best.path.map((k) => k + 1));
  expect(viterbi(model, parameters).logProbability).toBeCloseTo(Math.log(best.probability), 10);
  for (const [t, row] of smooth(model, parameters).entries())
    for (const [k, found] of row.entries())
      expect(found).toBeCloseTo(
        paths.reduce((all, own) => all + (own.path[t] === k ? own.probability : 0), 0) / total,
        10,
      );
}

const base = { y: data.real, family: family.normal() };
const intercept = [
  [0, -1, 0.5],
  [0.3, 0, -2],
  [1, -0.4, 0],
];
const slope = [
  [0, 0.6, -0.2],
  [-1, 0, 0.4],
  [0.2, 0.9, 0],
];
const moves = { transition_intercept: intercept, transition_x: slope };
const move = (t, i) => softmax(intercept[i].map((a, j) => a + slope[i][j] * x[t]));

describe("against the enumeration of all paths", () => {
  test("the move into a row uses that row's covariates, and the start those of the first", () => {
    const model = hmm({
      ...base,
      sequence,
      states: 3,
      transition: linear({ x: { x } }),
      initial: linear({ x: { dose } }),
    });
    const [a, b] = [
      [0.5, -1, 0.5],
      [-0.3, 0.1, 0.2],
    ];
    const first = (t) => softmax(a.map((own, k) => own + b[k] * dose[t]));
    expectSame(model, { ...emission, ...moves, initial_intercept: a, initial_dose: b }, allPaths(first, move));
  });

  test("a stationary start is that of the first row's matrix", () => {
    const model = hmm({ ...base, sequence, states: 3, transition: linear({ x: { x } }), initial: "stationary" });
    const first = (t) => {
      let law = [1, 0, 0];
      for (let step = 0; step < 500; step++)
        law = law.map((_, j) => law.reduce((all, p, i) => all + p * move(t, i)[j], 0));
      return law;
    };
    expectSame(model, { ...emission, ...moves }, allPaths(first, move));
  });

  test("forbidden moves, an offset, a shared coefficient and known states", () => {
    const allowed = [
      [1, 1, 0],
      [1, 1, 1],
      [0, 0, 1],
    ];
    const known = [null, [1, 2], 2, null, null, null];
    const transition = linear({ x: { x }, allowed, offset: dose.map((d) => d / 5), shared: true });
    const model = hmm({ ...base, sequence, states: 3, transition, known });
    const own = intercept.map((row, i) => row.map((a, j) => a * allowed[i][j] || 0));
    const logits = (t, i) => own[i].map((a, j) => (i === j ? 0 : allowed[i][j] ? a + 0.7 * x[t] + dose[t] / 5 : -1e3));
    const density = (t, k) => emit(t, k) * Number(known[t] === null || [known[t]].flat().includes(k + 1));
    const paths = allPaths(
      () => [1 / 3, 1 / 3, 1 / 3],
      (t, i) => softmax(logits(t, i)),
      density,
    );
    expectSame(model, { ...emission, transition_intercept: own, transition_x: 0.7 }, paths);
    expect(model.labels.exchangeable).toEqual([[0], [1], [2]]);
  });

  test("columns with their own gaps, text covariates on the weights, and added zeros", () => {
    const model = mixture({
      y: { real: data.real, n: data.counts, time: data.withZeros },
      components: 3,
      family: {
        real: family.normal(),
        n: family.zeroInflated(family.poisson({ rate: linear({ x: { x } }) })),
        time: family.zeroInflated(family.exponential()),
      },
      weight: linear({ x: { site } }),
    });
    const p = {
      real_mean: emission.mean,
      real_sd: emission.sd,
      n_rate_intercept: [0, 1, -1],
      n_rate_x: [0.5, -0.3, 0.1],
      n_zero: [0.1, 0.5, 0.2],
      time_rate: [1, 2, 0.5],
      time_zero: [0.3, 0.05, 0.6],
      weight_intercept: [0.2, -0.5, 0.3],
      weight_site_b: [1, -1, 0],
      weight_site_c: [-0.4, 0.1, 0.3],
    };
    const weight = (t) => softmax(p.weight_intercept.map((a, k) => a + (p[`weight_site_${site[t]}`]?.[k] ?? 0)));
    const density = (t, k) => {
      const [n, time, rate] = [
        data.counts[t],
        data.withZeros[t],
        Math.exp(p.n_rate_intercept[k] + p.n_rate_x[k] * x[t]),
      ];
      const poisson = Array.from({ length: n }, (_, i) => rate / (i + 1)).reduce((a, b) => a * b, Math.exp(-rate));
      const ofCount = n === null ? 1 : p.n_zero[k] * Number(n === 0) + (1 - p.n_zero[k]) * poisson;
      const waiting = (1 - p.time_zero[k]) * p.time_rate[k] * Math.exp(-p.time_rate[k] * time);
      return emit(t, k) * ofCount * (time === null ? 1 : time === 0 ? p.time_zero[k] : waiting);
    };
    expectSame(model, p, allPaths(weight, weight, density));
  });
});

test("a probability that underflows still has its logarithm", () => {
  const model = hmm({
    y: [0, 0],
    states: 2,
    family: family.normal({ mean: 0, sd: 1 }),
    transition: linear(),
    known: [1, 2],
  });
  const found = logLikelihood(model, {
    transition_intercept: [
      [0, -2000],
      [0, 0],
    ],
  });
  expect(found).toBeCloseTo(Math.log(0.5) - 2000 - Math.log(2 * Math.PI), 8);
});

test("1,200 items do not underflow", () => {
  const items = Array.from({ length: 1200 }, (_, item) => [`q${item}`, [item % 2, 1 - (item % 2), 1]]);
  const model = mixture({
    y: Object.fromEntries(items),
    components: 2,
    family: family.categorical({ alphabet: [0, 1] }),
  });
  const rows = items.map(([name]) => [
    `${name}_probability`,
    [
      [0.1, 0.9],
      [0.5, 0.5],
    ],
  ]);
  // The first two rows are from class 2 and the last from class 1, each beyond doubt.
  const expected = 2400 * Math.log(0.5) + 1200 * Math.log(0.9) + 3 * Math.log(0.5);
  expect(logLikelihood(model, { ...Object.fromEntries(rows), weight: [0.5, 0.5] })).toBeCloseTo(expected, 8);
});

describe.each(Object.entries(OPEN_MODELS))("%s", (_, build) => {
  const model = build();
  const state = model.drawPrior(createRandom(3));

  test("has the gradient of its log posterior", () => {
    expectGradientAt(model, state, model.coordinates().read(state));
  });

  test("keeps its posterior when exchangeable states are renumbered, or a draw is restored", () => {
    const [set] = model.labels.exchangeable.toSorted((a, b) => b.length - a.length);
    const permutation = Array.from(
      { length: model.hidden.count },
      (_, k) => set[(set.indexOf(k) + 1) % set.length] ?? k,
    );
    const renamed = model.hidden.permute(
      state,
      permutation.map((old, k) => (set.includes(k) ? old : k)),
    );
    expect(logPosterior(model, renamed)).toBeCloseTo(logPosterior(model, state), 9);
    expect(logPosterior(model, model.restore(model.report(state)))).toBeCloseTo(logPosterior(model, state), 9);
  });
});

test("default priors and coordinates do not depend on a covariate's units", () => {
  const build = (when) =>
    mixture({
      y: data.counts,
      components: 2,
      family: family.poisson({ rate: linear({ x: { when } }) }),
      weight: linear({ x: { when } }),
    });
  const heights = [x, x.map((own) => 1.7e9 + 86_400 * own)].map((when) => {
    const model = build(when);
    const coordinates = model.coordinates();
    const position = coordinates.names.map((_, index) => Math.sin(index + 1));
    const { state, logJacobian } = coordinates.write(position, model.drawPrior(createRandom(1)));
    return logPosterior(model, state) + logJacobian;
  });
  expect(heights[1]).toBeCloseTo(heights[0], 7);
});

test("a prior that sums to zero integrates to 1", () => {
  const weight = linear({ intercept: dist.normal(0, 0.8) });
  const model = mixture({ y: [null], components: 3, family: family.normal({ mean: 0, sd: 1 }), weight });
  const [coordinates, state, grid] = [
    model.coordinates(),
    model.drawPrior(createRandom(1)),
    Array.from({ length: 61 }, (_, i) => (i - 30) / 20),
  ];
  const heights = grid.flatMap((a) => grid.map((b) => coordinates.write([a, b], state)));
  const total = heights.reduce((all, own) => all + Math.exp(model.logPrior(own.state) + own.logJacobian), 0) / 20 ** 2;
  expect(total).toBeCloseTo(1, 6);
});
