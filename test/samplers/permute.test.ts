import { expect, test } from "vitest";
import { createRandom, dist, family, hmm, mixture } from "../../index.js";
import { duration, hsmm } from "../../models/index.js";
import { permute } from "../../samplers/index.js";
import { allPermutations } from "../diagnostics/relabel/fixtures.js";
import { expectClose, expectFrequencies } from "../support/statistics.js";

const y = [-5, -4, 0, 1, 5, 6, 12];
const means = (...centres) => family.normal({ mean: centres.map((centre) => dist.normal(centre, 4)) });

test("it draws uniformly from the permutations that the prior allows", () => {
  const model = hmm({ y, states: 4, family: means(0, 0, 9, 0) });
  const random = createRandom(1);
  const first = model.initialState(random);
  const allowed = allPermutations(4)
    .filter((order) => order[2] === 2)
    .map(String);
  const counts = allowed.map(() => 0);
  const posterior = (state) => model.logPrior(state) + model.logLikelihood(state);
  for (let step = 0; step < 3000; step++) {
    const state = permute().step(first, { model, random });
    counts[allowed.indexOf(String(state.mean.map((value) => first.mean.indexOf(value))))]++;
    if (step < 30) expectClose(posterior(state), posterior(first));
  }
  expect(counts.reduce((a, b) => a + b)).toBe(3000);
  expectFrequencies(
    counts,
    allowed.map(() => 1 / 6),
  );
});

test("the path follows the parameters, in a semi-Markov model too", () => {
  const far = [-40, -41, -39, 0, 1, 40, 41, 42];
  const model = hsmm({ y: far, states: 3, family: family.normal({ sd: 1 }), duration: duration.poisson() });
  const random = createRandom(1);
  let state = model.hidden.redraw({ ...model.initialState(random), mean: [-40, 0, 41] }, random);
  for (let step = 0; step < 20; step++) {
    state = permute().step(state, { model, random });
    expect(Array.from(state.path, (k) => state.mean[k])).toEqual([-40, -40, -40, 0, 0, 41, 41, 41]);
  }
});

test("it says when there is nothing to exchange", () => {
  const model = mixture({ y, components: 2, family: means(0, 9) });
  expect(() => permute().start(model, model.initialState(createRandom(1)))).toThrow(/unequal priors/);
});
