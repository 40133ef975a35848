import { expect, test } from "vitest";
import { dist, evidence, family, mixture, sample } from "../../../index.js";
import { logGamma } from "../../../src/numerics/special.js";

const y = {
  item: ["a", "b", "b", null, "c", "a"],
  flag: [1, 0, 0, 1, 1, null],
  wait: [0.2, 3.1, 2.5, 0.4, null, 0.1],
};
const families = {
  item: family.categorical({ probability: dist.dirichlet(0.7) }),
  flag: family.bernoulli({ probability: dist.beta(2, 1) }),
  wait: family.exponential({ rate: dist.gamma(2, 1.5) }),
};

const total = (values) => values.reduce((a, b) => a + b, 0);
const logBeta = (shapes) => total(shapes.map(logGamma)) - logGamma(total(shapes));
const logPolya = (shapes, outcomes, values) =>
  logBeta(shapes.map((shape, j) => shape + values.filter((value) => value === outcomes[j]).length)) - logBeta(shapes);

/** log p(y, z), with the parameters of each class and each column integrated out. */
function logJoint(z) {
  const byClass = [0, 1].map((k) => {
    const own = (name) => y[name].filter((value, i) => z[i] === k && value !== null);
    const [count, time] = [own("wait").length, total(own("wait"))];
    const ofWaits = 2 * Math.log(1.5) - logGamma(2) + logGamma(2 + count) - (2 + count) * Math.log(1.5 + time);
    return logPolya([0.7, 0.7, 0.7], ["a", "b", "c"], own("item")) + logPolya([2, 1], [1, 0], own("flag")) + ofWaits;
  });
  return logPolya([1, 1], [0, 1], z) + total(byClass);
}

const ALLOCATIONS = Array.from({ length: 64 }, (_, code) => y.item.map((_, i) => (code >> i) & 1));
const classes = (more = {}) => mixture({ y, components: 2, family: families, weight: dist.dirichlet(1), ...more });

test("the parameters of latent classes integrate out of each allocation", () => {
  const allocations = classes().allocations();
  for (const z of ALLOCATIONS) expect(allocations.logJoint(Uint16Array.from(z))).toBeCloseTo(logJoint(z), 9);
});

test.each([
  ["no known states", undefined],
  ["known states", [1, 2, null, null, null, null]],
])("Chib's method finds the evidence of latent classes with %s", async (_, known) => {
  const possible = ALLOCATIONS.filter((z) => z.every((k, i) => (known?.[i] ?? k + 1) === k + 1));
  const model = classes({ known });
  const fit = await sample(model, { seed: 1, chains: 2, warmup: 50, draws: 400 });
  const found = evidence(model, fit, { method: "chib" });
  expect(found.standardError).toBeLessThan(0.06);
  const exact = Math.log(total(possible.map((z) => Math.exp(logJoint(z)))));
  expect(Math.abs(found.logEvidence - exact)).toBeLessThan(4 * found.standardError);
});

test("the probabilities of symbols with a context integrate out", () => {
  const model = mixture({ y: [..."aabab"], components: 1, family: family.categorical({ order: 1 }) });
  const exact = logPolya([1, 1], ["a", "b"], [..."abb"]) + logPolya([1, 1], ["a", "b"], ["a"]);
  expect(model.allocations().logJoint(new Uint16Array(5))).toBeCloseTo(exact, 9);
});

test("a family is not taken for a Poisson because it has a rate", () => {
  const own = family.custom({ prior: { rate: dist.gamma(2, 1) }, distribution: ({ rate }) => dist.gamma(2, rate) });
  expect(() => mixture({ y: y.wait, components: 2, family: own }).gibbsScan()).toThrow(/rate has none here/);
});

test("allocations are refused where their weights would be wrong or wasted", () => {
  expect(() => classes({ known: [1, 2, null, null, null, null] }).allocations()).toThrow(/known states/);
  const vectors = family.multivariateNormal({
    covariance: [
      [1, 0],
      [0, 1],
    ],
  });
  const model = mixture({
    y: [
      [0, 1],
      [2, null],
      [3, 0],
    ],
    components: 2,
    family: vectors,
  });
  expect(() => model.allocations()).toThrow(/parts of some observations missing/);
});
