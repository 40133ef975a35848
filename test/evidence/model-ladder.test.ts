import { expect, test } from "vitest";
import { counts, pine } from "../../bench/evidence/cases.js";
import { loo, modelLadder } from "../../evidence/index.js";
import { mengWong } from "../../evidence/support/meng-wong.js";
import { createRandom, dist, evidence, mixture, model, modelChoice, sample } from "../../index.js";
import { logSumExp } from "../../src/numerics/log-space.js";
import { expectEvidence, QUICK } from "../support/evidence.js";
import { Z_LIMIT } from "../support/statistics.js";

const errorsOff = ({ logBayesFactor, standardError }, exact) => Math.abs(logBayesFactor - exact) / standardError;

test("the bridge is exact for a constant ratio, and turns over when the samples change places", () => {
  expect(mengWong({ independent: [-700, -700] }, { independent: [-700, -700, -700] }).logRatio).toBeCloseTo(-700, 9);
  const random = createRandom(1);
  const [a, b] = [-1, 1].map((centre, side) => Array.from({ length: 50 + 30 * side }, () => centre + random.normal()));
  const negated = (values) => ({ independent: values.map((value) => -value) });
  const there = mengWong({ independent: [...a, -Infinity] }, { independent: b });
  expect(mengWong(negated(b), negated([...a, -Infinity])).logRatio).toBeCloseTo(-there.logRatio, 8);
});

test("the Bayes factor of the pine regressions is 4862", () => {
  const { steps, probabilities, warnings } = modelLadder(pine("either"), { warmup: 100 });
  expect(errorsOff(steps[0], Math.log(4862.1))).toBeLessThan(Z_LIMIT);
  expect(steps[0].standardError).toBeLessThan(0.03);
  expect(probabilities[2] / probabilities[1]).toBeCloseTo(Math.exp(steps[0].logBayesFactor), 6);
  expect(warnings).toEqual([]);
});

test("a jump's Jacobian counts, and the prior of the count does not", () => {
  const around = (mean, y) => dist.normal(mean, 1).logDensity(y);
  const choice = modelChoice({
    models: [
      model({ prior: { a: dist.normal(0, 1) }, logLikelihood: ({ a }) => around(a, 1) + around(a, -1) }),
      model({
        prior: { a: dist.normal(0, 1), b: dist.normal(0, 1) },
        logLikelihood: ({ a, b }) => around(a, 1) + around(b, -1),
      }),
    ],
    prior: dist.categorical([0.9, 0.1]),
    moves: [
      {
        forward: {
          name: "split",
          when: ({ model }) => model === 1,
          auxiliary: () => dist.normal(0, 1),
          map: ({ a }, u) => ({ state: { model: 2, a: a + u, b: a - u }, logJacobian: Math.LN2 }),
        },
        reverse: {
          name: "merge",
          when: ({ model }) => model === 2,
          map: ({ a, b }) => ({ state: { model: 1, a: (a + b) / 2 }, auxiliary: (a - b) / 2, logJacobian: -Math.LN2 }),
        },
      },
    ],
  });
  const [step] = modelLadder(choice, QUICK).steps;
  const exact = 0.5 + 0.5 * Math.log(3) - Math.LN2;
  expect(errorsOff(step, exact)).toBeLessThan(Z_LIMIT);
  expect(errorsOff(step, exact - Math.LN2)).toBeGreaterThan(Z_LIMIT);
});

const unknown = () => mixture({ ...counts, components: dist.discreteUniform(2, 3) });

test("a mixture's own jumps give the Bayes factor between its counts", () => {
  const [step] = modelLadder(unknown(), QUICK).steps;
  expect(errorsOff(step, -20.372789 + 20.726462)).toBeLessThan(Z_LIMIT);
  expect(step.standardError).toBeLessThan(0.08);
  expect(() => modelLadder(unknown(), { to: 4 })).toThrow(/last count \(to\) must be a whole number from 3 to 3/);
  expect(() => modelLadder(pine("x"))).toThrow(/needs a model with "varying"/);
});

test("the evidence of an unknown count is the average of each count's", async () => {
  const target = unknown();
  const fit = await sample(target, QUICK);
  expectEvidence(evidence(target, fit), logSumExp([-20.372789, -20.726462]) - Math.LN2, 0.1);
  expect(loo(target, fit).pointwise).toHaveLength(8);
});
