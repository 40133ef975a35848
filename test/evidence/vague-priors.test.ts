/** Half of the mass of the priors that BUGS made common lies beyond the range of a double. */
import { describe, expect, test } from "vitest";
import { modelLadder } from "../../evidence/index.js";
import { dist, evidence, family, mixture, sample } from "../../index.js";
import { sum } from "../../src/numerics/arrays.js";
import { logGamma } from "../../src/numerics/special.js";
import { enumerate } from "../support/enumeration.js";
import { expectEvidence, QUICK } from "../support/evidence.js";

const TINY = 0.001;
const CAUSE = /beyond the range of a double/;
const logGammaIntegral = (shape, rate) => logGamma(shape) - shape * Math.log(rate);
const logConjugate = (shape, rate) => logGammaIntegral(TINY + shape, TINY + rate) - logGammaIntegral(TINY, TINY);
const counts = [3, 4, 7, 5, 3, 2, 6, 4];
const vague = family.poisson({ rate: dist.gamma(TINY, TINY) });

describe.each([
  ["Poisson", counts, vague, (own) => logConjugate(sum(own), own.length) - sum(own.map((n) => logGamma(n + 1)))],
  [
    "normal",
    [0.5, -1, 0.7, 0.9, -0.3, 2, -0.8, 1],
    family.normal({ mean: 0, variance: dist.inverseGamma(TINY, TINY) }),
    (own) => logConjugate(own.length / 2, sum(own.map((x) => x * x)) / 2) - (own.length / 2) * Math.log(2 * Math.PI),
  ],
])("a %s mixture with an empty component", (_, y, law, logMarginal) => {
  describe.each([2, 3])("of %d", async (components) => {
    const target = mixture({ y, components, family: law });
    // Of the default length, since an empty component seldom fills.
    const fit = await sample(target, { seed: 1 });

    test("gets Chib's method by default, which is right", () => {
      const exact = enumerate(components, y.length, (z) => {
        const groups = Array.from({ length: components }, (_, k) => y.filter((_, i) => z[i] === k));
        const logWeights = logGamma(components) - logGamma(components + y.length);
        return logWeights + sum(groups.map((own) => logGamma(1 + own.length) + logMarginal(own)));
      }).logTotal;
      const found = evidence(target, fit);
      expectEvidence(found, exact, 0.1);
      expect(found.method).toBe("chib");
      expect(found.notes.join()).toMatch(/error may be understated/);
      expect(fit.notes.join()).toMatch(CAUSE);
    });
  });
});

test.each([
  ["bridge", { draws: 200 }],
  ["chib-jeliazkov", { draws: 200 }],
  ["annealed", { draws: 100, rungs: 5 }],
  ["power", { draws: 100, rungs: 5 }],
  ["nested", { draws: 100, sweeps: 1 }],
])("%s is flagged", async (method, budget) => {
  const target = mixture({ y: counts, components: 2, family: vague });
  expect(evidence(target, await sample(target, QUICK), { method, ...budget }).warnings.join()).toMatch(CAUSE);
});

test("what rests on jumps between counts is flagged", async () => {
  const target = mixture({ y: counts, components: dist.discreteUniform(1, 2), family: vague });
  const fit = await sample(target, QUICK);
  expect(fit.notes.join()).toMatch(CAUSE);
  expect(evidence(target, fit).warnings.join()).toMatch(CAUSE);
  expect(modelLadder(target, QUICK).warnings.join()).toMatch(CAUSE);
});

test("there is no note where no state can be empty, or the prior is less extreme", () => {
  expect(mixture({ y: counts, components: 1, family: vague }).notes).toEqual([]);
  const milder = family.poisson({ rate: dist.gamma(0.1, 0.1) });
  expect(mixture({ y: counts, components: 2, family: milder }).notes).toEqual([]);
});
