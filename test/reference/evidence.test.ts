/** The estimators of the evidence against published figures, and the honesty of the default's interval. */
import { describe, expect, test } from "vitest";
import { EXACT, pine } from "../../bench/evidence/cases.js";
import { modelLadder } from "../../evidence/index.js";
import antitoxin from "../../examples/antitoxin.js";
import { dist, evidence, hmm, model, sample } from "../../index.js";
import { readData } from "../../node/data/read-data.js";
import { expectEvidence, QUICK } from "../support/evidence.js";
import { FAMILY_CASES } from "../support/hidden-models.js";
import { referenceFile } from "../support/reference.js";
import { mean, variance, Z_LIMIT } from "../support/statistics.js";

test.each(Object.keys(EXACT))("the default is within 0.05 for %s", async (name) => {
  const [build, exact] = EXACT[name];
  const target = build();
  const found = evidence(target, await sample(target, { seed: 1 }));
  expectEvidence(found, exact, 0.02);
  expect(Math.abs(found.logEvidence - exact)).toBeLessThan(0.05);
});

test("over 100 seeds the default's 95% interval covers the truth 90 times or more", async () => {
  const [build, exact] = EXACT["Poisson mixture of 2"];
  const target = build();
  let covered = 0;
  for (let seed = 1; seed <= 100; seed++) {
    const fit = await sample(target, { ...QUICK, seed, relabel: "none" });
    const { logEvidence, standardError } = evidence(target, fit, { draws: 1000 });
    if (Math.abs(logEvidence - exact) <= 1.96 * standardError) covered++;
  }
  expect(covered).toBeGreaterThanOrEqual(90);
});

test.each(["annealed", "power", "nested"])("%s finds the evidence of an HMM and of a regression", (method) => {
  for (const [build, exact] of [EXACT["Poisson HMM of 2"], EXACT["pine, density"]])
    expectEvidence(evidence(build(), { method }), exact, 0.15);
});

test.each(["defensive-mixture", "z-distance"])("%s gives Data Set 6 of Emond, Raftery and Steele", (method) => {
  const [build, exact] = EXACT["identical binomials"];
  // Their best relative error from 10,000 draws is 0.011.
  expectEvidence(evidence(build(), { method }), exact, 0.011);
});

test.each([
  ["x", -309.92433],
  ["z", -301.4351],
])("Williams's pine on %s, under independent priors", (predictor, exact) =>
  expectEvidence(evidence(pine(predictor)), exact, 0.005, 1e-5),
);

test("the antitoxin factors, at about the budget of Bartolucci and Mira", async () => {
  const choice = antitoxin(await readData("examples/data/antitoxin.csv"));
  const { steps, probabilities, warnings } = modelLadder(choice, { chains: 1, warmup: 800, draws: 2400 });
  expect(warnings).toEqual([]);
  [99.822, 0.022815, 39.03, 0.11783].forEach((exact, index) => {
    const { logBayesFactor, standardError } = steps[index];
    expect(standardError).toBeLessThan(0.03);
    expect(Math.abs(logBayesFactor - Math.log(exact))).toBeLessThan(Z_LIMIT * standardError);
  });
  expect(probabilities[2]).toBeCloseTo(0.49304, 1);
});

describe("Chib's method agrees with the bridge for every conjugate family", () => {
  const cases = FAMILY_CASES.filter(
    ([name]) => /^(normal|multivariate|Poisson|binomial|categorical)/.test(name) && !/slice|order/.test(name),
  );
  test.each(cases)("%s", async (_, emissions, example) => {
    const y =
      typeof example === "string"
        ? [..."abac"]
        : Array.isArray(example)
          ? [
              [0, 1],
              [1, 3],
              [-1, 0],
            ]
          : [0, 3, 1];
    const target = hmm({ y, states: 2, family: emissions, initial: dist.dirichlet(2) });
    const fit = await sample(target, { ...QUICK, relabel: "none" });
    const other = evidence(target, fit, { draws: 1000 });
    expectEvidence(evidence(target, fit, { method: "chib" }), other.logEvidence, 0.2, other.standardError);
  });
});

const pima = referenceFile("data/pima.csv");

describe.skipIf(!pima)("the Pima regressions of Friel and Wyse", () => {
  const FOUR = ["npreg", "glu", "bmi", "ped"];
  test.each([
    [0.01, FOUR, -257.25157, -257.26, -257.23],
    [0.01, [...FOUR, "age"], -259.8858, -259.89, -259.84],
    [1, FOUR, -247.32149, -247.33, -247.31],
    [1, [...FOUR, "age"], -247.58927, -247.59, -247.58],
  ])("precision %s, on %s", async (precision, names, withExactHessian, laplace, chibJeliazkov) => {
    const data = await readData(pima);
    const columns = names.map((name) => {
      const values = data.numbers(name);
      const [centre, sd] = [mean(values), Math.sqrt(variance(values))];
      return values.map((value) => (value - centre) / sd);
    });
    const signs = data.numbers("diabetes").map((y) => 2 * y - 1);
    const target = model({
      prior: { beta: dist.normal(0, precision ** -0.5).repeat(names.length + 1) },
      logLikelihood({ beta }) {
        let total = 0;
        for (let i = 0; i < signs.length; i++) {
          let logOdds = beta[0];
          for (let j = 0; j < columns.length; j++) logOdds += beta[j + 1] * columns[j][i];
          total -= Math.log1p(Math.exp(-signs[i] * logOdds));
        }
        return total;
      },
    });
    const fit = await sample(target, { ...QUICK, warmup: 200 });
    const found = evidence(target, fit, { method: "laplace" });
    // The first figure is from Newton's method in R. Theirs has two decimals, and its last may differ by one, since
    // they do not say which divisor standardises the covariates.
    expect(found.logEvidence).toBeCloseTo(withExactHessian, 4);
    expect(Math.abs(found.logEvidence - laplace)).toBeLessThan(0.01);
    for (const method of ["chib-jeliazkov", "bridge"])
      expectEvidence(evidence(target, fit, { method }), chibJeliazkov, 0.02, 0.01);
  });
});
