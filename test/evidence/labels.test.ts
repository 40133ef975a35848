/** The evidence must not depend on which labellings the chains happened to visit. */
import { describe, expect, test } from "vitest";
import { counts, twoClusters } from "../../bench/evidence/cases.js";
import { independentAllocation } from "../../evidence/defensive-mixture.js";
import { blockAllocation } from "../../evidence/z-distance.js";
import { createRandom, dist, evidence, family, hmm, mixture, sample } from "../../index.js";
import { logGamma } from "../../src/numerics/special.js";
import { allPaths, enumerate, pathIndex } from "../support/enumeration.js";
import { expectEvidence, QUICK } from "../support/evidence.js";
import { expectFrequencies } from "../support/statistics.js";

/** log p(y | z) for sd 1 and a normal prior [centre, sd], or a fixed value [value, 0], on each mean. */
function logMarginal(y, z, priors) {
  const beliefs = priors.map(([centre, sd]) => [centre, sd * sd]);
  return y.reduce((total, value, i) => {
    const [centre, variance] = beliefs[z[i]];
    beliefs[z[i]] = [centre + (variance * (value - centre)) / (variance + 1), variance / (variance + 1)];
    return total + dist.normal(centre, Math.sqrt(variance + 1)).logDensity(value);
  }, 0);
}

const normalWith = (priors) =>
  family.normal({ mean: priors.map(([centre, sd]) => (sd > 0 ? dist.normal(centre, sd) : centre)), sd: 1 });

/** Renames the states of each draw at random, as a chain that switches freely would. */
function scrambled(target, fit) {
  const random = createRandom(2);
  const draws = structuredClone(fit.draws);
  fit.draws.lp__.forEach((chain, c) => {
    for (const draw of chain.keys()) {
      const from = target.labels.permuteVariables(random.uniform() < 0.5 ? [0, 1] : [1, 0]);
      for (const [v, name] of target.variables.entries())
        draws[name][c][draw] = fit.draws[target.variables[from[v]]][c][draw];
    }
  });
  return { ...fit, draws };
}

describe("two far clusters", async () => {
  const target = twoClusters();
  const fit = await sample(target, QUICK);

  test.each(["bridge", "chib", "chib-jeliazkov", "laplace"])("%s is right when the labels switch", (method) =>
    expectEvidence(evidence(target, scrambled(target, fit), { method }), -11.307257, 0.01),
  );

  test("a model that hides its labels gets the mass of one mode", () =>
    expectEvidence(evidence({ ...target, labels: undefined }, fit), -12.000404, 0.01));
});

describe.each([
  [
    "two of three states alike",
    [
      [0, 10],
      [0, 10],
      [20, 1],
    ],
    [-8, -8, 5, 5, 20],
  ],
  [
    "priors that nearly agree",
    [
      [0, 10],
      [1, 10],
    ],
    [-8, -8, 8, 8],
  ],
  [
    "two alike and one that nearly agrees",
    [
      [0, 10],
      [0, 10],
      [3, 8],
    ],
    [-12, -12, 0, 0, 12, 12],
  ],
  [
    "one state fixed",
    [
      [0, 10],
      [0, 0],
      [0, 10],
    ],
    [-9, -9, 0, 9, 9],
  ],
  ["six states alike", Array(6).fill([0, 10]), [-9, -3, 3, 9]],
])("%s", async (_, priors, y) => {
  const components = priors.length;
  const target = mixture({ y, components, family: normalWith(priors), weight: priors.map(() => 1 / components) });
  const exact = enumerate(components, y.length, (z) => logMarginal(y, z, priors) - y.length * Math.log(components));
  const fit = await sample(target, { ...QUICK, relabel: "none" });
  test.each(["bridge", "chib"])("%s", (method) =>
    expectEvidence(evidence(target, fit, { method }), exact.logTotal, 0.1),
  );
});

test("a ring of states, which rotations leave alike though no swap does", async () => {
  const [y, priors] = [[-9, -9, 0, 0, 9, 9], Array(3).fill([0, 10])];
  const transition = [
    [0.5, 0.5, 0],
    [0, 0.5, 0.5],
    [0.5, 0, 0.5],
  ];
  const logPath = (z) => z.reduce((total, k, t) => total + Math.log(t === 0 ? 1 / 3 : transition[z[t - 1]][k]), 0);
  const target = hmm({ y, states: 3, family: normalWith(priors), transition });
  const exact = enumerate(3, 6, (z) => logMarginal(y, z, priors) + logPath(z)).logTotal;
  expectEvidence(evidence(target, await sample(target, { ...QUICK, chains: 1 })), exact, 0.05);
});

test("weights so sparse that the stored draws hold zeros", async () => {
  const [y, priors, alpha] = [[-1, 0, 0.5, 1], Array(2).fill([0, 2]), 0.002];
  const logPath = (z) =>
    [0, 1].reduce((total, k) => total + logGamma(alpha + z.filter((j) => j === k).length) - logGamma(alpha), 0) +
    logGamma(2 * alpha) -
    logGamma(2 * alpha + y.length);
  const target = mixture({ y, components: 2, family: normalWith(priors), weight: dist.dirichlet(alpha) });
  const found = evidence(target, await sample(target, QUICK));
  expect(found.notes.join()).toMatch(/run again/);
  expectEvidence(found, enumerate(2, 4, (z) => logMarginal(y, z, priors) + logPath(z)).logTotal, 0.1);
});

test("the allocations of the counts sum to their evidence", () => {
  const { logJoint } = mixture({ ...counts, components: 2 }).allocations();
  expect(enumerate(2, 8, (z) => logJoint(Uint16Array.from(z))).logTotal).toBeCloseTo(-20.726462, 6);
});

test.each([
  [
    "independent",
    independentAllocation(3, [
      [0.7, 0.3, 0],
      [0.1, 0.1, 0.8],
      [0.5, 0.4, 0.1],
    ]),
  ],
  [
    "by blocks",
    blockAllocation(3, [
      { members: [0, 2], concentration: [3, 1, 0.2] },
      { members: [1], concentration: [1, 5, 1] },
    ]),
  ],
])("a symmetrised law of allocations, %s, draws as its mass says", (_, law) => {
  const masses = allPaths(3, 3).map((z) => Math.exp(law.logMass(z)));
  expect(masses.reduce((a, b) => a + b)).toBeCloseTo(1, 12);
  const [tally, z, random] = [masses.map(() => 0), new Uint16Array(3), createRandom(1)];
  for (let draw = 0; draw < 10_000; draw++) {
    law.draw(random, z);
    tally[pathIndex(z, 3)]++;
  }
  expectFrequencies(tally, masses);
});
