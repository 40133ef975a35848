import { describe, expect, test } from "vitest";
import { createRandom, dist, duration, family, hsmm, linear } from "../../../index.js";
import { logLikelihood } from "../../../models/index.js";
import { logPosterior } from "../../../src/model.js";
import { expectGradientAt } from "../../support/gradients.js";

const x = [0.3, -1.2, 2.1, 0.8, -0.4, 1.5, 0.1];
const site = ["a", "b", "b", "a", "a", "b", "a"];
const sequence = [1, 2, 1, 2, 1, 2, 1];
const ROWS = [
  [0, 2, 4, 6],
  [1, 3, 5],
];
const y = [-0.3, 1.2, null, 0.4, 2.5, -1, 0.7];
const mean = [-0.5, 1, 2];
const base = { y, sequence, states: 3, family: family.normal({ mean, sd: 1 }) };

const total = (values) => values.reduce((a, b) => a + b, 0);
const softmax = (logits) => logits.map((own) => Math.exp(own) / total(logits.map(Math.exp)));
const rising = (from, count) => Array.from({ length: count }, (_, i) => from + i).reduce((a, b) => a * b, 1);
const logistic = (value) => 1 / (1 + Math.exp(-value));
const normalAt = (value, centre, sd) => Math.exp(-0.5 * ((value - centre) / sd) ** 2) / (sd * Math.sqrt(2 * Math.PI));

/** The log-likelihood as a sum over every way to cut each sequence into segments. Each function takes a row first. */
function enumerated({ first = () => [1 / 3, 1 / 3, 1 / 3], jump = () => [0.5, 0.5, 0.5], pmf }, values = y, sd = 1) {
  const from = (rows, before) =>
    total(
      [0, 1, 2].flatMap((k) => {
        if (k === before) return [];
        const entry = (before === undefined ? first(rows[0]) : jump(rows[0], before))[k];
        let [density, survival] = [1, 1];
        return rows.map((row, index) => {
          density *= values[row] === null ? 1 : normalAt(values[row], mean[k], sd);
          if (index === rows.length - 1) return entry * density * survival;
          survival -= pmf(rows[0], k, index + 1);
          return entry * density * pmf(rows[0], k, index + 1) * from(rows.slice(index + 1), k);
        });
      }),
    );
  return total(ROWS.map((rows) => Math.log(from(rows))));
}

const [a, b] = [
  [0.2, -0.5, 0.9],
  [0.4, 0.1, -0.7],
];
const line = (row, k) => a[k] + b[k] * x[row];
const named = (name) => ({ [`${name}_intercept`]: a, [`${name}_x`]: b });
const poissonAt = (rate, d) => (Math.exp(-rate) * rate ** (d - 1)) / rising(1, d - 1);
const jumps = {
  transition_intercept: [
    [0, 0.5, -0.5],
    [-1, 0, 1],
    [0.2, -0.2, 0],
  ],
  transition_site_b: [
    [0, -0.8, 0.8],
    [0.3, 0, -0.3],
    [1, -1, 0],
  ],
};
const jump = (row, i) =>
  softmax(
    jumps.transition_intercept[i].map((own, j) =>
      i === j ? -Infinity : own + (site[row] === "b") * jumps.transition_site_b[i][j],
    ),
  );
const first = (row) => softmax([0, 1, 2].map((k) => line(row, k)));

const on = (covariates, more = {}) =>
  linear({ x: covariates, intercept: dist.normal(0, 0.7), coefficient: dist.normal(0, 0.5), ...more });
const plain = duration.poisson({ rate: 1.5 });
const everything = { duration: duration.poisson({ rate: on({ x }) }), transition: on({ site }), initial: on({ x }) };
const allAt = { ...named("durationRate"), ...jumps, ...named("initial") };
const allLaw = { first, jump, pmf: (row, k, d) => poissonAt(Math.exp(line(row, k)), d) };
const HALVES = [
  [0, 0.5, 0.5],
  [0.5, 0, 0.5],
  [0.5, 0.5, 0],
];

const CASES = {
  "everything linear": [everything, allAt, allLaw],
  "linear jumps alone": [
    { duration: plain, transition: on({ site }) },
    jumps,
    { jump, pmf: (_, __, d) => poissonAt(1.5, d) },
  ],
  "a linear start on the graph": [
    { duration: duration.geometric({ stay: 0.4 }), initial: on({ x }), paths: "graph" },
    { ...named("initial"), transition: HALVES },
    { first, pmf: (_, __, d) => 0.6 * 0.4 ** (d - 1) },
  ],
  "a linear shape beside a plain rate": [
    { duration: duration.negativeBinomial({ rate: dist.gamma(3, 2), shape: on({ x }) }) },
    { ...named("durationShape"), durationRate: [1, 2, 0.5], transition: HALVES },
    {
      pmf(row, k, d) {
        const [rate, shape] = [[1, 2, 0.5][k], Math.exp(line(row, k))];
        return (
          (rising(shape, d - 1) / rising(1, d - 1)) *
          (shape / (shape + rate)) ** shape *
          (rate / (shape + rate)) ** (d - 1)
        );
      },
    },
  ],
  "stages with a shared coefficient and an offset": [
    { duration: duration.stages({ count: 2, stay: on({ site }, { shared: true, offset: x }) }) },
    { durationStay_intercept: a, durationStay_site_b: 0.6, transition: HALVES },
    {
      pmf(row, k, d) {
        const stay = logistic(a[k] + 0.6 * (site[row] === "b") + x[row]);
        return (d - 1) * (1 - stay) ** 2 * stay ** (d - 2);
      },
    },
  ],
  "a custom law, whose link is found by trial": [
    {
      duration: duration.custom({
        prior: { stay: on({ x }) },
        logPmf: (d, { stay }) => Math.log(1 - stay) + (d - 1) * Math.log(stay),
      }),
    },
    { ...named("durationStay"), transition: HALVES },
    { pmf: (row, k, d) => (1 - logistic(line(row, k))) * logistic(line(row, k)) ** (d - 1) },
  ],
};

describe.each(Object.entries(CASES))("%s", (_, [options, parameters, law]) => {
  const model = hsmm({ ...base, ...options });

  test("has the likelihood of all its paths", () => {
    expect(logLikelihood(model, parameters)).toBeCloseTo(enumerated(law), 9);
  });

  test("has the gradient of its log posterior", () => {
    const state = model.drawPrior(createRandom(3));
    expectGradientAt(model, state, model.coordinates().read(state));
  });
});

test("states are exchangeable unless allowed tells them apart", () => {
  const options = { ...base, ...everything, family: family.normal() };
  const model = hsmm(options);
  const state = model.hidden.redraw(model.drawPrior(createRandom(1)), createRandom(2));
  expect(model.labels.exchangeable).toEqual([[0, 1, 2]]);
  expect(logPosterior(model, model.hidden.permute(state, [1, 2, 0]))).toBeCloseTo(logPosterior(model, state), 9);
  const allowed = [
    [0, 1, 1],
    [1, 0, 0],
    [1, 0, 0],
  ];
  expect(hsmm({ ...options, transition: on({ x }, { allowed }) }).labels.exchangeable).toEqual([[0], [1, 2]]);
});

test.each([1, 0.25])("leaving one out keeps a linear start, at an sd of %d", (sd) => {
  const model = hsmm({ ...base, ...everything, family: family.normal({ mean, sd }) });
  const terms = model.pointwise.terms({ ...model.drawPrior(createRandom(1)), ...allAt });
  for (const [index, row] of model.pointwise.positions().entries())
    expect(terms[index]).toBeCloseTo(enumerated(allLaw, y, sd) - enumerated(allLaw, y.with(row, null), sd), 7);
});

const own = linear({ x: { x } });
test.each([
  [{ states: 2, family: family.normal(), transition: own }, /two states.*nothing to estimate.*duration\.poisson/],
  [
    {
      transition: linear({
        allowed: [
          [1, 1, 1],
          [1, 0, 1],
          [1, 1, 0],
        ],
      }),
    },
    /state 1 jump to itself/,
  ],
  [
    {
      transition: linear({
        allowed: [
          [0, 1, 1],
          [0, 0, 0],
          [1, 1, 0],
        ],
      }),
    },
    /state 2 no successor/,
  ],
  [{ transition: linear({ x: { x }, shared: true }) }, /no shared for transition in hsmm/],
  [{ transition: own, paths: "beam" }, /"beam" needs one law.*"ages"/],
  [{ duration: duration.geometric({ stay: own }), paths: "graph" }, /"graph" needs one law.*"ages"/],
  [
    { duration: duration.poisson({ rate: linear({ x: { x: x.with(2, null) } }) }) },
    /"x" of durationRate is missing for observation 3/,
  ],
  [
    { duration: duration.mixture({ components: [plain, duration.poisson({ rate: own })] }) },
    /component.*duration\.custom/,
  ],
  [{ duration: duration.mixture({ components: [plain, plain], weight: own }) }, /durationWeight cannot be linear/],
  [{ duration: duration.graph({ nodes: 2, entry: own }) }, /durationEntry cannot be linear/],
  [
    {
      duration: duration.custom({
        prior: { z: own },
        logPmf: (d, { z }) => Math.log(poissonAt(Math.exp(z), d)),
        max: 60,
      }),
    },
    /nothing shows its scale/,
  ],
])("bad input %# gets a clear message", (options, message) => {
  expect(() => hsmm({ ...base, duration: plain, ...options })).toThrow(message);
});
