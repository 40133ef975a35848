import { describe, expect, test } from "vitest";
import { counts, oneNormal } from "../../bench/evidence/cases.js";
import { compare, family, forecast, hmm, mixture, sample, stateProbabilities } from "../../index.js";
import { formatComparison } from "../../report/evidence.js";
import { createProject } from "../cli/project.js";
import { QUICK } from "../support/evidence.js";
import { Z_LIMIT } from "../support/statistics.js";

const fitted = async (model) => ({ model, fit: await sample(model, QUICK) });
const [independent, chained] = [
  await fitted(mixture({ ...counts, components: 2 })),
  await fitted(hmm({ ...counts, states: 2 })),
];

test("Bayes factors and probabilities follow from the evidence and the prior odds", () => {
  const { models, notes } = compare({ independent, chained }, { prior: [1, 3] });
  const logFactor = -21.024201 + 20.726462;
  expect(models[0]).toMatchObject({ name: "independent", logBayesFactor: 0, converged: true });
  expect(Math.abs(models[1].logBayesFactor - logFactor)).toBeLessThan(Z_LIMIT * models[1].logBayesFactorError);
  const probability = 1 / (1 + 3 * Math.exp(logFactor));
  expect(Math.abs(models[0].probability - probability)).toBeLessThan(Z_LIMIT * models[0].probabilityError);
  expect(models[0].probabilityError).toBeLessThan(0.01);
  expect(models[0].loo.difference - models[1].loo.difference).toBeCloseTo(models[0].loo.elpd - models[1].loo.elpd, 10);
  expect(notes.join("\n")).toMatch(/^chained: The observations are dependent/m);
});

test("no Bayes factor from a flagged estimate is given in silence", () => {
  const comparison = compare([independent, chained], { method: "harmonic", by: "evidence" });
  expect(comparison.warnings.join()).toMatch(/Bayes factors .* cannot be trusted/);
  expect(formatComparison(comparison)).toMatch(/^model 2 .*!$/m);
});

test("orders of an autoregression compare once they score the same observations", async () => {
  const y = Array.from({ length: 30 }, (_, t) => Math.sin(t * t));
  const of = (values, order) => fitted(hmm({ y: values, states: 1, family: family.autoregression({ order }) }));
  const [first, shortened, second] = [await of(y, 1), await of(y.slice(1), 1), await of(y, 2)];
  expect(() => compare({ first, second })).toThrow(/score different parts.*29 observations and the other 28.*lags/);
  expect(compare({ shortened, second }, { by: "loo" }).models.map(({ name }) => name)).toEqual(["shortened", "second"]);
});

test("the fit of a model with more states is not taken for this one's", async () => {
  const { fit } = await fitted(hmm({ ...counts, states: 3 }));
  const { model } = chained;
  const uses = [forecast, stateProbabilities, () => compare([{ model, fit }, chained], { by: "loo" })];
  for (const use of uses) expect(() => use(model, fit)).toThrow(/not of this model: it has no variable rate\[3\]/);
});

test("bad comparisons are refused", async () => {
  const other = (y) => ({ model: mixture({ ...counts, y, components: 2 }), fit: independent.fit });
  const improper = { ...chained, model: { ...chained.model, improper: ["rate"] } };
  expect(() => compare([chained, other(counts.y.with(2, 6))])).toThrow(
    /different data.*observation 3 is 7 in one and 6/,
  );
  expect(() => compare([chained, other(counts.y.slice(1))])).toThrow(/one has 8 observations and the other 7/);
  expect(() => compare({ independent, improper })).toThrow(/^improper: The prior of rate is improper/);
  expect(compare({ independent, improper }, { by: "loo" }).models[1].logEvidence).toBeUndefined();
  expect(() => compare([chained])).toThrow(/two or more/);
  expect(() => compare([chained, independent], { prior: [1] })).toThrow(/a number for each/);
  expect(() => compare([chained, independent], { by: "aic" })).toThrow(/by must be/);
  const bare = await fitted(oneNormal());
  expect(compare([bare, bare]).notes.join()).toMatch(/no pointwise terms/);
});

describe("the commands", () => {
  const { ergodic, refusal } = createProject({
    "counts.ts": `import { dist, family, mixture } from "ergodic";
      export default (data, { components = 2, column = "a" }) =>
        mixture({ y: data.numbers(column), components, family: family.poisson({ rate: dist.gamma(2, 0.5) }) });`,
    "mean.ts": `import { dist, model } from "ergodic";
      export default (data) =>
        model({ prior: { mu: dist.normal(0, 1) }, logLikelihood: ({ mu }) => dist.normal(mu, 1).logDensity(data.numbers("a")[0]) });`,
    "data.csv": `a,b\n${counts.y.map((y) => `${y},${y + 1}\n`).join("")}`,
    "other.csv": "a\n1\n",
  });
  const run = (line) => ergodic(`run ${line} --seed 1 --chains 2 --warmup 100 --draws 500 --threads 1`);

  test("print the evidence and a comparison, and refuse other data", async () => {
    await run("counts.ts --data data.csv --out two");
    await run("counts.ts --data data.csv --out three --set components=3");
    await run("counts.ts --data data.csv --out shifted --set column=b");
    await run("mean.ts --data other.csv --out mean");
    const found = JSON.parse((await ergodic("evidence two --json")).stdout);
    expect(found).toMatchObject({ method: "bridge", warnings: [] });
    expect(Math.abs(found.logEvidence + 20.726462)).toBeLessThan(Z_LIMIT * found.standardError);
    expect((await ergodic("evidence two --method harmonic --strict", { status: 3 })).stdout).toMatch(/not converged/);
    expect((await ergodic("compare two three")).stdout).toMatch(/^three +-20\.[34].*PSIS-LOO.*WAIC/ms);
    expect(await refusal("compare two shifted")).toMatch(/different data.*observation 1/);
    expect(await refusal("compare two mean")).toMatch(/different data.*other\.csv/);
  });
});
