/** The evidence must count every labelling of the components within a state, though a chain stays in one. */
import { test } from "vitest";
import { dist, evidence, family, hmm, sample } from "../../index.js";
import { exactMixture, expectEvidence, QUICK } from "../support/evidence.js";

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
