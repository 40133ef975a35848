import { expect, test } from "vitest";
import { check, createRandom, dist, duration, family, hsmm, linear } from "../../index.js";
import { logLikelihood, simulate } from "../../models/index.js";
import { data, on, sequence, site, x } from "../support/open-models.js";

const JOINT = { only: "joint", replicates: 50, warmup: 0 };

test("the Gibbs updates of hsmm with a linear start, jumps and durations keep the joint distribution", () => {
  const model = hsmm({
    y: data.real,
    sequence,
    states: 3,
    family: family.normal({ mean: [-0.5, 1, 2], sd: 1 }),
    duration: duration.negativeBinomial({ rate: on({ x }), shape: dist.gamma(4, 2) }),
    transition: on({ site }),
    initial: on({ x }),
  });
  expect(check(model, JOINT).explanation).toMatch(/^No error/);
});

test("starting values find the effects in data that are longer than an excerpt", () => {
  const season = Array.from({ length: 2400 }, (_, t) => Math.floor(t / 100) % 2);
  const build = (values, own = season) =>
    hsmm({
      y: values,
      states: 2,
      family: family.normal(),
      duration: duration.poisson({ rate: linear({ x: { season: own } }) }),
    });
  const truth = { mean: [0, 4], sd: [1, 1], durationRate_intercept: [1, 2], durationRate_season: [1, -1] };
  // The data come from a model that was fitted to other rows.
  const model = build(simulate(build([0, 1, 2], [0, 1, 1]), truth, { x: { season }, seed: 1 }).y);
  const start = model.initialState(createRandom(1));
  expect(model.logLikelihood(start)).toBeGreaterThan(logLikelihood(model, truth) - 40);
  const order = start.mean[0] < start.mean[1] ? [0, 1] : [1, 0];
  for (const k of [0, 1])
    expect(Math.abs(start.durationRate_season[order[k]] - truth.durationRate_season[k])).toBeLessThan(0.5);
});
