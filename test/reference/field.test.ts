/** The first examples of moveHMM, depmixS4, poLCA and flexmix: from default starts, `mle` gives the numbers that they print. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { family, hmm, mle } from "../../index.js";
import { logLikelihood } from "../../models/index.js";
import { readData } from "../../node/index.js";
import classes from "../fixtures/field/classes.js";
import earthquakes from "../fixtures/field/earthquakes.js";
import election from "../fixtures/field/election.js";
import elk from "../fixtures/field/elk.js";
import npreg from "../fixtures/field/npreg.js";
import speed from "../fixtures/field/speed.js";
import { referenceFile } from "../support/reference.js";
import { expectClose } from "../support/statistics.js";

const folder = referenceFile("data/field");
const reference = folder && JSON.parse(readFileSync(`${folder}/reference.json`, "utf8"));
const read = (name) => readData(`${folder}/${name}.csv`);
const errorsOf = ({ variables }, ...names) => names.map((name) => variables[name].standardError);

function expectMaximum(model, maximum) {
  const found = mle(model);
  expect(Math.abs(found.logLikelihood - maximum)).toBeLessThan(0.01);
  expect(found.warnings).toEqual([]);
  return found;
}

describe.skipIf(!folder)("the standard analyses", () => {
  test("elk, whose slow state turns about a direction beside the seam", async () => {
    const { logLik, direction, direction_se } = reference.elk.two_refit;
    const found = expectMaximum(elk(await read("elk"), {}), logLik);
    expectClose(found.parameters.angle_direction, direction, 1e-3);
    expectClose(errorsOf(found, "angle_direction[1]", "angle_direction[2]"), direction_se, 1e-4);
    expect(errorsOf(found, "step_zero[2]")).toEqual([null]);
  });

  test.each([
    ["rt_corr", {}],
    ["rt_corr_pacc", { payoff: true }],
  ])("speed, %s", async (fit, set) => {
    const { logLik, aic } = reference.speed[fit];
    expect(expectMaximum(speed(await read("speed"), set), logLik).aic).toBeCloseTo(aic, 2);
  });

  test.each([
    ["carcinoma", "two", classes, { classes: 2 }],
    ["carcinoma", "three", classes, { classes: 3 }],
    ["carcinoma", "four", classes, { classes: 4 }],
    ["values", "two", classes, {}],
    ["election", "three", election, {}],
    ["election", "three_keep_missing", election, { complete: false }],
    ["election", "three_party", election, { party: true }],
  ])("%s, %s", async (name, fit, build, set) => {
    const { poLCA_logLik, bic } = reference[name][fit];
    expect(expectMaximum(build(await read(name), set), poLCA_logLik).bic).toBeCloseTo(bic, 2);
  });

  test("three classes of four binary items are not identified", async () => {
    expect(mle(classes(await read("values"), { classes: 3 })).warnings).toEqual([expect.stringMatching(/identify/)]);
  });

  test("npreg", async () => {
    const data = await read("npreg");
    expectMaximum(npreg(data, {}), reference.npreg.poisson.logLik);
    // flexmix divides by n - p, and so stops at -1044.768. SciPy's BFGS goes on from there to this.
    expectMaximum(npreg(data, { both: true }), -1044.75555);
  });

  test("earthquakes with known states", async () => {
    const model = earthquakes(await read("../earthquakes"));
    const { rate, transition, logLik_joint_with_known } = reference.earthquakes.known_states;
    expect(logLikelihood(model, { rate, transition })).toBeCloseTo(logLik_joint_with_known, 8);
    // By a forward pass in NumPy, SciPy's BFGS, and second differences on the parameters' own scale.
    const found = expectMaximum(model, -345.52397);
    const errors = errorsOf(found, "rate[1]", "rate[2]", "transition[1,2]", "transition[2,1]");
    expectClose(errors, [0.8315, 1.45512, 0.0489, 0.07049], 1e-4);
  });

  test("a switching autoregression with a stationary start has Stata's standard errors", async () => {
    const { published_logLik, se } = reference.econ.fedfunds_lag1;
    const y = (await read("fedfunds")).numbers("fedfunds");
    const model = hmm({ y, states: 2, initial: "stationary", family: family.autoregression({ sharedVariance: true }) });
    const errors = errorsOf(expectMaximum(model, published_logLik), "intercept[1]", "ar[2,1]", "transition[2,2]");
    expectClose(errors, [se["const[1]"], se["x1[0]"], se["p[0->0]"]], 1e-4);
  });
});
