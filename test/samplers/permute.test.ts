import { expect, test } from "vitest";
import { createRandom, dist, family, hmm, mixture } from "../../index.js";
import { permute } from "../../samplers/index.js";
import { allPermutations } from "../diagnostics/relabel/fixtures.js";
import { expectClose, expectFrequencies } from "../support/statistics.js";

const y = [-5, -4, 0, 1, 5, 6, 12];
const means = (...centres) => family.normal({ mean: centres.map((centre) => dist.normal(centre, 4)) });

test("it draws uniformly from the permutations that the prior allows, and the path follows", () => {
  const model = hmm({ y, states: 4, family: means(0, 0, 9, 0) });
  const random = createRandom(1);
  const first = model.initialState(random);
  const allowed = allPermutations(4)
    .filter((order) => order[2] === 2)
    .map(String);
  const counts = allowed.map(() => 0);
  const posterior = (state) => model.logPrior(state) + model.logLikelihood(state);
  const meansAlong = (state) => Array.from(state.path, (k) => state.mean[k]);
  for (let step = 0; step < 3000; step++) {
    const state = permute().step(first, { model, random });
    counts[allowed.indexOf(String(state.mean.map((value) => first.mean.indexOf(value))))]++;
    if (step < 30) expectClose([posterior(state), meansAlong(state)], [posterior(first), meansAlong(first)]);
  }
  expect(counts.reduce((a, b) => a + b)).toBe(3000);
  expectFrequencies(
    counts,
    allowed.map(() => 1 / 6),
  );
});

test("it says when there is nothing to exchange", () => {
  const model = mixture({ y, components: 2, family: means(0, 9) });
  expect(() => permute().start(model, model.initialState(createRandom(1)))).toThrow(/unequal priors/);
});
