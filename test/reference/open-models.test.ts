import { expect, test } from "vitest";
import { check, dist, family, hmm, linear, mixture } from "../../index.js";
import { shortHmc } from "../../samplers/hamiltonian/short.js";
import { data, OPEN_MODELS, x } from "../support/open-models.js";

const JOINT = { only: "joint", replicates: 60, warmup: 0 };

test.each(Object.entries(OPEN_MODELS))("the Gibbs updates of %s keep the joint distribution", (_, build) => {
  expect(check(build(), JOINT).explanation).toMatch(/^No error/);
});

test.each(["all together", "linear weights"])("the Hamiltonian move on %s keeps the joint distribution", (name) => {
  const model = OPEN_MODELS[name]();
  const names = [...new Set(model.coordinates().names.map((own) => own.replace(/\[.*/, "")))];
  expect(check({ ...model, kernel: shortHmc(names) }, { ...JOINT, warmup: 60 }).explanation).toMatch(/^No error/);
});

test("whole default runs of all the parts together are calibrated", () => {
  const found = check(OPEN_MODELS["all together"](), { only: "calibration", replicates: 50, warmup: 160, thin: 2 });
  expect(found.explanation).toMatch(/^No error/);
});

test("the joint-distribution test finds transitions that use the wrong row's covariate", () => {
  const build = (values, y) =>
    hmm({
      y,
      states: 2,
      family: family.normal({ mean: [-2, 2], sd: 1 }),
      transition: linear({ x: { x: values }, intercept: 0, coefficient: dist.normal(0, 2) }),
    });
  const simulate = (state, random) =>
    build([0, ...x.slice(0, -1)], build(x, data.real).simulate(state, random).structure.frame.y[0]);
  expect(check({ ...build(x, data.real), simulate }, JOINT).verdict).toBe("failed");
});

const spread = dist.logNormal(0, 0.4);
const gamma = family.gamma({ mean: spread, sd: dist.logNormal(-0.5, 0.3) });
const normal = family.normal({ mean: dist.normal(0, 1), sd: spread });
test.each([
  ["family.gamma", data.positive, gamma],
  ["family.vonMises", data.angle, family.vonMises({ concentration: dist.logNormal(0.5, 0.5) })],
  ["columns", { a: data.real, b: data.real, c: data.positive }, { a: normal, b: normal, c: gamma }],
])("an unknown count with %s keeps the joint distribution", (_, y, own) => {
  const model = mixture({ y, components: dist.discreteUniform(1, 3), family: own });
  expect(check(model, { ...JOINT, replicates: 50 }).explanation).toMatch(/^No error/);
});
