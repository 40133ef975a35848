/** The evidence must count every labelling of the components of a duration, though a chain stays in one. */
import { expect, test } from "vitest";
import { dist, duration, evidence, family, hsmm, sample } from "../../index.js";
import { sum } from "../../src/numerics/arrays.js";
import { logGamma } from "../../src/numerics/special.js";
import { exactMixture, expectEvidence, QUICK } from "../support/evidence.js";

test.each([
  ["identical components", [0.1, 0.1]],
  ["unequal priors", [0.1, 0.2]],
])("duration.mixture with %s", async (_, rates) => {
  const lengths = [
    [2, 25, 1, 22, 3, 28, 2],
    [24, 1, 2, 27, 21, 2, 3],
  ];
  // The symbols reveal the path. The last segment has lasted one step, which says nothing.
  const y = [...lengths[0].flatMap((d, i) => [...Array(d).fill(0), ...Array(lengths[1][i]).fill(1)]), 0];
  const probability = [
    [1, 0],
    [0, 1],
  ];
  const target = hsmm({
    y,
    states: 2,
    family: family.categorical({ alphabet: [0, 1], probability }),
    initial: [1, 0],
    duration: duration.mixture({ components: rates.map((rate) => duration.poisson({ rate: dist.gamma(1, rate) })) }),
  });
  const logMarginal = (own, c) => {
    const shape = 1 + sum(own) - own.length;
    return Math.log(rates[c]) + logGamma(shape) - shape * Math.log(rates[c] + own.length) - sum(own.map(logGamma));
  };
  const exact = sum(lengths.map((own) => exactMixture(own, [1, 1], logMarginal)));
  const found = evidence(target, await sample(target, { ...QUICK, chains: 1, draws: 1200 }), { draws: 500 });
  expectEvidence(found, exact, 0.1);
  expect(found.notes.join()).toMatch(/components within a state/);
});
