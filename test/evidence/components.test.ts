/** The evidence must count every labelling of the components within a state, though a chain stays in one. */
import { expect, test } from "vitest";
import { dist, duration, evidence, family, hmm, hsmm, sample } from "../../index.js";
import { sum } from "../../src/numerics/arrays.js";
import { logGamma } from "../../src/numerics/special.js";
import { enumerate } from "../support/enumeration.js";
import { expectEvidence, QUICK } from "../support/evidence.js";

/** The evidence of a mixture with Dirichlet weights, as a sum over the allocations. */
function exactMixture(values, concentration, logMarginal) {
  const total = sum(concentration);
  return enumerate(concentration.length, values.length, (z) => {
    const terms = concentration.map((alpha, c) => {
      const own = values.filter((_, i) => z[i] === c);
      return logGamma(alpha + own.length) - logGamma(alpha) + logMarginal(own, c);
    });
    return logGamma(total) - logGamma(total + values.length) + sum(terms);
  }).logTotal;
}

function logNormalMarginal(own, spread) {
  let [centre, variance, total] = [0, spread ** 2, 0];
  for (const value of own) {
    total += dist.normal(centre, Math.sqrt(variance + 1)).logDensity(value);
    [centre, variance] = [centre + (variance * (value - centre)) / (variance + 1), variance / (variance + 1)];
  }
  return total;
}

const pair = [-8, -7, -9, -8, 8, 7, 9, 8, 8.5];

test.each([
  ["unequal priors", pair, [5, 6], [1, 1]],
  ["unequal weights", pair, [6, 6], [1, 2]],
  ["two of three priors alike", [-12, -11, -12, 0, 1, 0, 12, 13], [10, 10, 14], [1, 1, 1]],
])("family.mixture with %s", async (_, y, spreads, concentration) => {
  const normal = family.normal({ mean: spreads.map((spread) => dist.normal(0, spread)), sd: 1 });
  const mixed = family.mixture({ components: spreads.length, family: normal, weight: dist.dirichlet(concentration) });
  const target = hmm({ y, states: 1, family: mixed });
  const exact = exactMixture(y, concentration, (own, c) => logNormalMarginal(own, spreads[c]));
  expectEvidence(evidence(target, await sample(target, { ...QUICK, chains: 1, draws: 1200 })), exact, 0.1);
});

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
