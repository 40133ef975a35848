import { expect, test } from "vitest";
import { createRandom, dist, duration, em, family, hmm, hsmm, linear, mixture, mle, model } from "../../../../index.js";
import { logLikelihood, viterbi } from "../../../../models/index.js";
import { arrayOf } from "../../../../src/numerics/arrays.js";
import { expectClose, mean } from "../../../support/statistics.js";

const random = createRandom(1);
const noise = arrayOf(90, () => random.normal());
const clusters = noise.map((value, t) => value + (t % 3 === 0 ? 4 : 0));
const counts = arrayOf(90, (t) => random.poisson(t % 30 < 10 ? 9 : 2));
const FEW = { restarts: 6 };

const single = (y, family) => mle(mixture({ y, components: 1, family }), { restarts: 2 });
const errorsOf = ({ variables }) => Object.values(variables).map(({ standardError }) => standardError);

function expectVariable({ variables }, name, estimate, standardError) {
  expect(Math.abs(variables[name].estimate - estimate), name).toBeLessThan(1e-3 * standardError);
  expect(variables[name].standardError / standardError, name).toBeCloseTo(1, 3);
}

test.each([
  [0, 1],
  [1e9, 1],
  [1e-6, 1e-7],
])("one normal about %s has the closed-form fit, whatever its priors rule out", (centre, scale) => {
  const y = noise.map((value) => centre + scale * value);
  const found = single([...y, null], family.normal({ mean: dist.uniform(5, 6), sd: dist.uniform(7, 8) }));
  const [n, sd] = [y.length, scale * Math.sqrt(mean(noise.map((value) => (value - mean(noise)) ** 2)))];
  expectVariable(found, "mean[1]", centre + scale * mean(noise), sd / Math.sqrt(n));
  expectVariable(found, "sd[1]", sd, sd / Math.sqrt(2 * n));
  const deviance = n * (Math.log(2 * Math.PI * sd * sd) + 1);
  expectClose(
    [-2 * found.logLikelihood, found.aic, found.bic],
    [deviance, deviance + 4, deviance + 2 * Math.log(n)],
    1e-4,
  );
  expect([found.parameterCount, found.warnings]).toEqual([2, []]);
});

test.each([
  ["regression", (x) => family.regression({ x }), "coefficient[1,1]"],
  ["linear", (x) => family.normal({ mean: linear({ x: { x } }) }), "mean_x[1]"],
])("a slope on Unix seconds has the standard error of least squares: %s", (_, build, name) => {
  const centred = noise.map((_, t) => t - 44.5);
  const y = noise.map((value, t) => value + t / 20);
  const squares = mean(centred.map((x) => x * x));
  const slope = mean(centred.map((x, t) => x * y[t])) / squares;
  const variance = mean(centred.map((x, t) => (y[t] - mean(y) - slope * x) ** 2));
  const found = single(y, build(centred.map((x) => 1.7e9 + x)));
  expectVariable(found, name, slope, Math.sqrt(variance / squares / 90));
  expect(found.warnings).toEqual([]);
});

test("with every state known, the fit is that of the counts, and the states keep their numbers", () => {
  const known = counts.map((_, t) => (t % 30 < 10 ? 1 : 2));
  const found = mle(hmm({ y: counts, known, states: 2, family: family.poisson() }), FEW);
  const rate = mean(counts.filter((_, t) => known[t] === 1));
  expectVariable(found, "rate[1]", rate, Math.sqrt(rate / 30));
  expectVariable(found, "transition[1,2]", 0.1, Math.sqrt((0.1 * 0.9) / 30));
  expectVariable(found, "transition[2,1]", 2 / 59, Math.sqrt((2 * 57) / 59 ** 3));
});

test.each(["a", "d"])("a probability of 0 gets a note and no standard error, and spoils no other: %s", (unseen) => {
  const alphabet = [..."bc", unseen].sort();
  const found = single([..."bbbcccccbb".repeat(2)], family.categorical({ alphabet }));
  const nameOf = (symbol) => `probability[1,${alphabet.indexOf(symbol) + 1}]`;
  expect(found.variables[nameOf(unseen)]).toEqual({ estimate: expect.closeTo(0, 8), standardError: null });
  expectVariable(found, nameOf("b"), 0.5, Math.sqrt(0.25 / 20));
  expect(found.notes.at(-1)).toContain(`no standard error: ${nameOf(unseen)}.`);
  expect(found.warnings).toEqual([]);
});

test("a direction at the seam stays within a turn, with the standard error that it has elsewhere", () => {
  const about = (centre) =>
    single(
      noise.map((value) => Math.atan2(Math.sin(centre + value), Math.cos(centre + value))),
      family.vonMises(),
    );
  const { estimate, standardError } = about(0).variables["direction[1]"];
  expectVariable(about(Math.PI - estimate + 1e-4), "direction[1]", 1e-4 - Math.PI, standardError);
});

test("states ascend whatever their priors, hyperparameters are left out, and a family needs no gradient", () => {
  const normal = family.normal({ mean: [dist.normal(4, 0.1), dist.normal(0, 0.1)] });
  const plain = { ...normal, bind: (...given) => ({ ...normal.bind(...given), gradient: undefined }) };
  const [found, differenced] = [normal, plain].map((family) =>
    mle(mixture({ y: clusters, components: 2, family }), FEW),
  );
  expect(Object.keys(found.variables)).toEqual(["mean[1]", "mean[2]", "sd[1]", "sd[2]", "weight[1]", "weight[2]"]);
  expectClose(found.parameters.mean, [0, 4], 0.5);
  expectClose(errorsOf(differenced), errorsOf(found), 1e-4);
});

test("fixed values and structural zeros stay, and the clusters find the states that they suit", () => {
  const transition = [dist.dirichlet([1, 1]), dist.dirichlet([0, 1])];
  const chain = hmm({
    y: counts.slice(0, 30),
    states: 2,
    initial: [1, 0],
    transition,
    family: family.poisson({ rate: [dist.gamma(1, 1), 2] }),
  });
  const { variables, parameterCount, parameters } = mle(chain, FEW);
  expect(parameterCount).toBe(2);
  expect(parameters.rate[0]).toBeGreaterThan(6);
  expect(variables["rate[2]"]).toEqual({ estimate: 2, standardError: 0 });
  expect(variables["transition[2,1]"]).toEqual({ estimate: 0, standardError: 0 });
});

test("a semi-Markov model with geometric durations has the fit of the HMM", () => {
  const options = { y: counts, states: 2, family: family.poisson() };
  const markov = mle(hmm(options), FEW);
  const found = mle(hsmm({ ...options, duration: duration.geometric() }), FEW);
  const { estimate, standardError } = markov.variables["transition[2,2]"];
  expect(found.logLikelihood).toBeCloseTo(markov.logLikelihood, 6);
  expectVariable(found, "durationStay[2]", estimate, standardError);
});

test("parameters that the data cannot tell apart are named, and the others keep their standard errors", () => {
  const coins = mle(
    mixture({ y: noise.map((value) => Number(value > 0)), components: 2, family: family.binomial({ trials: 1 }) }),
    FEW,
  );
  expect(errorsOf(coins)).toEqual([null, null, null, null]);
  expect(coins.warnings).toEqual([expect.stringMatching(/do not identify probability\[1\]/)]);

  const twice = single(clusters, family.regression({ x: counts.map((x, t) => [x, 2 * x, t]) }));
  const once = single(clusters, family.regression({ x: counts.map((x, t) => [x, t]) }));
  expect(twice.warnings).toEqual([expect.stringContaining("identify coefficient[1,1], coefficient[1,2]:")]);
  const { estimate, standardError } = once.variables["coefficient[1,2]"];
  expectVariable(twice, "coefficient[1,3]", estimate, standardError);
});

test("a spike is reported, and a lower floor admits clusters that really are that narrow", () => {
  const twoOn = (y) => mle(mixture({ y, components: 2, family: family.normal() }), { restarts: 12 });
  expect(twoOn([...noise.slice(0, 30), ...Array(30).fill(0.5)]).warnings[0]).toMatch(/A spike.*was passed over/);
  const tied = single([2, 2, 2], family.normal({ mean: dist.normal(0, 1), sd: dist.halfNormal(1) }));
  expect(tied.warnings).toEqual([expect.stringMatching(/In every climb a state shrank/)]);
  expect(errorsOf(tied)).toEqual([null, null, null]);

  const apart = mixture({ y: noise.map((value, t) => value + (t % 2) * 1e5), components: 2, family: family.normal() });
  expect(mle(apart, { restarts: 12 }).warnings[0]).toMatch(/lower varianceFloor/);
  const found = mle(apart, { ...FEW, varianceFloor: 1e-3 });
  expect([found.parameters.sd.map(Math.round), found.warnings]).toEqual([[1, 1], []]);
});

test("a maximum that only one start reached is doubted", () => {
  const { warnings } = mle(hmm({ y: counts, states: 2, family: family.poisson() }), { restarts: 1 });
  expect(warnings).toEqual([expect.stringMatching(/Only 1 of 1 start reached/)]);
});

test("a latent class model of 1,200 items has its maximum, without standard errors", () => {
  const items = arrayOf(1200, (item) =>
    arrayOf(20, (row) => Number(random.uniform() < ((row + item) % 2 ? 0.8 : 0.3))),
  );
  const y = Object.fromEntries(items.map((values, item) => [`item${item}`, values]));
  const found = mle(mixture({ y, components: 2, family: family.categorical({ alphabet: [0, 1] }) }), { restarts: 2 });
  // So many items leave no doubt of any row's class.
  let expected = 20 * Math.log(0.5);
  for (const values of items)
    for (const own of [0, 1].map((parity) => values.filter((_, row) => row % 2 === parity)))
      for (const value of own) expected += Math.log(value ? mean(own) : 1 - mean(own));
  expect(found.logLikelihood).toBeCloseTo(expected, 6);
  expect(found.notes.at(-1)).toMatch(/up to 500 parameters, and here are 2401/);
});

test("the result stands in for parameters, also after a trip through JSON", () => {
  const chain = hmm({ y: clusters, states: 2, family: family.normal() });
  const found = JSON.parse(JSON.stringify(mle(chain, FEW)));
  expect(logLikelihood(chain, found)).toBeCloseTo(found.logLikelihood, 8);
  expect(viterbi(chain, found)).toEqual(viterbi(chain, found.parameters));
  expect(em(chain, { start: found }).logLikelihood).toBeCloseTo(found.logLikelihood, 6);
});

test("other models and bad options are refused", () => {
  const options = { y: counts, family: family.poisson() };
  expect(() => mle(hmm({ ...options, states: dist.discreteUniform(1, 3) }))).toThrow(/mle needs a fixed count/);
  expect(() => mle(model({ prior: { a: dist.normal(0, 1) }, logLikelihood: () => 0 }))).toThrow(/hidden states/);
  expect(() => mle(hmm({ ...options, states: 2 }), { restarts: 0 })).toThrow(/restarts/);
  expect(() => single([1, 2], family.poisson({ rate: 0 }))).toThrow(/data are impossible/);
});
