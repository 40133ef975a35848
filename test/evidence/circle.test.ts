import { describe, expect, it } from "vitest";
import { evidence } from "../../evidence/index.js";
import { dist, family, mixture, sample } from "../../index.js";
import { anglesAbout, directionMixture, directionModel, roundCircle } from "../support/circle.js";
import { expectEvidence, QUICK } from "../support/evidence.js";

const BUDGETS = {
  bridge: { draws: 2000 },
  "chib-jeliazkov": { draws: 2000 },
  annealed: { draws: 150 },
  power: { draws: 600 },
  nested: { draws: 200 },
};

describe.each([
  ["across the seam", 70, 5],
  ["nearly uniform", 0.3, 0],
])("the evidence of a direction that is %s", async (_, concentration, tie) => {
  const { model, logEvidence } = directionModel(-3.1, concentration, { tie });
  const fit = await sample(model, QUICK);

  it.each(Object.keys(BUDGETS))("is the integral over one turn, by %s", (method) => {
    expectEvidence(evidence(model, fit, { method, ...BUDGETS[method] }), logEvidence, method === "nested" ? 0.2 : 0.1);
  });

  it("is within the error that Laplace's method gives", () => {
    const found = evidence(model, fit, { method: "laplace" });
    expect(Math.abs(found.logEvidence - logEvidence)).toBeLessThan(found.standardError + 0.05);
  });
});

const UNIFORM = dist.vonMises(0, 0);
const traced = (y, priors) => directionMixture(y, priors, 4);
const builtIn = (y, direction) =>
  mixture({
    y,
    components: 2,
    weight: [0.5, 0.5],
    family: family.custom({ prior: { direction }, distribution: (own) => dist.vonMises(own.direction, 4) }),
  });

describe.each([
  ["exchangeable", traced, [UNIFORM, UNIFORM], [3.1, 1], ["bridge", "annealed"]],
  ["exchangeable and overlapping", traced, [UNIFORM, UNIFORM], [3, -3], ["bridge"]],
  ["nearly exchangeable", builtIn, [dist.vonMises(3, 0.3), UNIFORM], [3.1, 1], ["bridge"]],
])("the evidence of two directions that are %s", async (_, build, priors, directions, methods) => {
  const y = anglesAbout(directions, 4, 16);
  const density = (x, direction, concentration) => Math.exp(concentration * Math.cos(x - direction));
  const mass = roundCircle((x) => density(x, 0, 4));
  const joint = (a, b) =>
    y.reduce(
      (product, x) => (product * (density(x, a, 4) + density(x, b, 4))) / (2 * mass),
      Math.exp(priors[0].logDensity(a) + priors[1].logDensity(b)),
    );
  const exact = Math.log(roundCircle((a) => roundCircle((b) => joint(a, b), 90), 90));
  const model = build(y, priors);
  const fit = await sample(model, QUICK);

  it.each(methods)("counts every labelling once, by %s", (method) => {
    expectEvidence(evidence(model, fit, { method, ...BUDGETS[method] }), exact, method === "bridge" ? 0.02 : 0.1);
  });
});
