import { expect, test } from "vitest";
import { dist } from "../../../index.js";
import { em, family, hmm, logLikelihood, mixture, simulate, stochasticEm } from "../../../models/index.js";
import { naturalValue } from "../../../models/parameters/field.js";
import { drawFromPrior } from "../../../models/parameters/field-entries.js";
import { readData } from "../../../node/index.js";
import { createRandom } from "../../../src/random.js";
import { FAMILY_CASES } from "../../support/hidden-models.js";
import { expectClose } from "../../support/statistics.js";

const faithful = (await readData("examples/data/faithful.csv")).numbers("waiting");

test("one state gives the mean and variance of the observed values", () => {
  const { parameters, aic, bic, logLikelihood } = em(hmm({ y: [1, null, 2, 6], states: 1, family: family.normal() }));
  expectClose([parameters.mean, parameters.sd], [3, Math.sqrt(14 / 3)]);
  expectClose([aic, bic], [4 - 2 * logLikelihood, 2 * Math.log(3) - 2 * logLikelihood]);
});

test("Old Faithful's two clusters are those of the literature", () => {
  const model = mixture({ y: faithful, components: 2, family: family.normal() });
  const fit = em(model);
  expectClose(fit.logLikelihood, -1034.00175, 1e-5);
  expectClose([fit.parameters.mean, fit.parameters.weight[0]], [54.6149, 80.0911, 0.3609], 1e-3);
  expect(fit.freeParameters).toBe(5);

  const rough = stochasticEm(model, { restarts: 2 });
  expect(fit.logLikelihood - rough.logLikelihood).toBeLessThan(0.5);
  expectClose(em(model, { start: rough.parameters }).logLikelihood, fit.logLikelihood, 1e-6);
});

test.each(FAMILY_CASES)("EM never goes downhill: %s", (_, emissions, example) => {
  const template = hmm({ y: [example], states: 2, family: emissions });
  const { fields } = template.structure;
  const drawn = drawFromPrior(fields, createRandom(1));
  const truth = Object.fromEntries(fields.map((field) => [field.name, naturalValue(field, drawn)]));
  const y = simulate(template, truth, { length: 150, seed: 1 }).y.map((value, t) => {
    if (t % 10 === 3) return null;
    return t % 10 === 5 && Array.isArray(example) ? [null, value[1]] : value;
  });
  const model = hmm({ y, states: 2, family: emissions, initial: dist.dirichlet(1) });
  const { trace } = em(model, { start: { ...truth, initial: [0.5, 0.5] }, iterations: 30 });
  expect(trace.at(-1)).toBeGreaterThan(trace[0]);
  for (let step = 1; step < trace.length; step++) expect(trace[step]).toBeGreaterThan(trace[step - 1] - 1e-9);
});

test("a stationary start is maximised exactly", () => {
  const sequence = faithful.slice(0, 60).map((_, t) => Math.floor(t / 3));
  const model = hmm({ y: faithful.slice(0, 60), sequence, states: 2, family: family.normal(), initial: "stationary" });
  const { parameters, logLikelihood: best } = em(model, { restarts: 2 });
  for (const row of [0, 1])
    for (const factor of [0.99, 1.01]) {
      const transition = parameters.transition.map(([p], i) => (i === row ? [p * factor, 1 - p * factor] : [p, 1 - p]));
      expect(logLikelihood(model, { ...parameters, transition })).toBeLessThan(best + 1e-8);
    }
});

test("a variance stops at its floor, with a warning", () => {
  const fit = em(mixture({ y: [1, 1, 1, 5, 5, 5], components: 2, family: family.normal() }), { varianceFloor: 0.01 });
  expectClose(fit.parameters.sd, [0.1, 0.1]);
  expect(fit.warnings[0]).toMatch(/floor/);
});

test("a spike that is passed over is mentioned", () => {
  const fit = em(mixture({ y: [1, 1, 1, 5, 5, 5], components: 2, family: family.normal() }));
  expect(fit.warnings.join()).toMatch(/collapsed were passed over/);
});
