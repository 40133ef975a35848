/** What is found by trying a family's distribution and priors: bounds, links and symmetry. */
import { expect, test } from "vitest";
import { createRandom, dist, family, linear, mixture, sample, summary } from "../../../index.js";
import { sub } from "../../../math/index.js";
import { logLikelihood } from "../../../models/index.js";

const random = createRandom(3);
const draws = (count, draw) => Array.from({ length: count }, (_, t) => draw(t));
const x = draws(60, () => random.normal());
const apart = draws(60, (t) => (t % 2 ? 5 : 0.5) + 0.5 * random.normal());
const alone = (y, own) => mixture({ y, components: 1, family: own });
const estimates = async (model) =>
  summary(await sample(model, { seed: 1, chains: 2, warmup: 100, draws: 200 })).variables;

test.each([
  ["compiled", (shift, y) => sub(shift, y)],
  ["plain", (shift, y) => shift - y],
])("a support that moves with a parameter bounds a %s density", (_, density) => {
  const shifted = family.custom({
    prior: { shift: dist.uniform(0, 5) },
    distribution: ({ shift }) => ({
      support: { kind: "real", lower: shift, upper: Infinity },
      logDensity: (y) => density(shift, y),
      sample: (source) => shift - Math.log(source.uniform()),
    }),
  });
  const at = (shift) => logLikelihood(alone([2, 3, 4], shifted), { shift: [shift], weight: [1] });
  expect(at(1.5)).toBeCloseTo(-4.5, 12);
  expect(at(2.5)).toBe(-Infinity);
});

test("the trials of one row bound that row alone", () => {
  const trials = draws(60, (t) => (t === 3 ? 20 : 10));
  const y = draws(60, (t) => (t === 3 ? 15 : t % 10));
  const model = alone(y, family.binomial({ trials, probability: linear({ x: { x } }) }));
  const exact = y.reduce((total, own, t) => total + dist.binomial(trials[t], 0.5).logDensity(own), 0);
  expect(logLikelihood(model, { probability_intercept: [0], probability_x: [0], weight: [1] })).toBeCloseTo(exact, 9);
});

const located = (prior) =>
  mixture({
    y: apart,
    components: 2,
    family: family.custom({ prior, distribution: ({ mu }) => dist.normal(mu, 0.5) }),
  });

test("priors with the same text tell states apart if they closed over different values", () => {
  const about = (centres) =>
    located({
      tau: 1,
      mu: centres.map(
        (c) =>
          ({ tau }) =>
            dist.normal(c, tau),
      ),
    });
  expect(about([5, 5]).labels.exchangeable).toEqual([[0, 1]]);
  expect(about([5, 0]).labels.exchangeable.filter((group) => group.length > 1)).toEqual([]);
});

test("a prior that depends on another parameter has each state's own bounds", async () => {
  const found = await estimates(located({ top: [1, 10], mu: ({ top }) => dist.uniform(0, top) }));
  expect(found["mu[2]"].mean).toBeCloseTo(5, 0);
});

test("a parameter that only the density reads is no hyperparameter", () => {
  const lazy = family.custom({
    prior: { tau: 1, mu: ({ tau }) => dist.normal(0, tau) },
    distribution: (p) => ({ logDensity: (y) => dist.normal(p.mu, 1).logDensity(y), sample: () => 0 }),
  });
  const found = logLikelihood(alone([1], lazy), { tau: [1], mu: [1], weight: [1] });
  expect(found).toBeCloseTo(-0.5 * Math.log(2 * Math.PI), 12);
});

const underDefault = (usual, y, distribution) =>
  alone(y, family.custom({ prior: { p: linear({ x: { x } }) }, defaults: () => ({ p: usual }), distribution }));

test("a linear parameter keeps the centre of its default prior, on the scale of its link", () => {
  const y = draws(60, () => -1e6 * Math.log(random.uniform()));
  // The median of log p is log(log 2 / 1e6) = −14.2.
  expect(JSON.stringify(underDefault(dist.gamma(1, 1e6), y, ({ p }) => dist.exponential(p)).priors)).toMatch(
    /normal\(-14, 2\.5\)/,
  );
});

test("a range that no link keeps to is refused", () => {
  expect(() => underDefault(dist.uniform(-1, 1), x, ({ p }) => dist.normal(p, 1))).toThrow(/from -1 to 1, and no link/);
});

test("a linear parameter whose intercept has a circular prior is a direction", async () => {
  const y = draws(60, () => dist.vonMises(Math.PI, 6).sample(random));
  const mu = linear({ x: { x }, intercept: dist.vonMises(0, 0), coefficient: dist.normal(0, 0.3) });
  const found = await estimates(
    alone(y, family.custom({ prior: { mu }, distribution: (p) => dist.vonMises(p.mu, 6) })),
  );
  expect(Math.abs(found["mu_intercept[1]"].mean)).toBeCloseTo(Math.PI, 0);
});

test("the gradient's density is the model's where a wrapped intercept is many turns from its origin", () => {
  const year = draws(40, (t) => 2000 + t / 4);
  const y = year.map((t) => 0.2 * (t - 2005) + 0.3 * random.normal());
  const model = alone(y, family.vonMises({ direction: linear({ x: { year }, intercept: dist.normal(0, 3) }) }));
  const [state, coordinates] = [model.initialState(createRandom(1)), model.coordinates()];
  const position = coordinates.read(state);
  const expected = model.logPrior(state) + model.logLikelihood(state) + coordinates.write(position, state).logJacobian;
  expect(model.gradient(state, {})(Float64Array.from(position), new Float64Array(position.length))).toBeCloseTo(
    expected,
    6,
  );
});

test("one number cannot fix coefficients that sum to 0, unless it is 0", () => {
  const fixedAt = (coefficient) => () =>
    mixture({ y: apart, components: 2, family: family.normal(), weight: linear({ x: { x }, coefficient }) });
  expect(fixedAt(2)).toThrow(/sums to 0 over the states/);
  expect(fixedAt(0)).not.toThrow();
});

test("the components within a state start under the priors that suit them", async () => {
  const inner = family.normal({ mean: [dist.normal(5, 1), dist.normal(0, 1)], sd: 0.5 });
  const found = await estimates(alone(apart, family.mixture({ components: 2, family: inner })));
  expect(found["mean[1,1]"].mean).toBeCloseTo(5, 0);
});
