import { expect, it } from "vitest";
import { summary } from "../../diagnostics/index.js";
import { check, dist, model, sample } from "../../index.js";
import { observe } from "../../math/index.js";
import { unwrapDraws } from "../../src/circular-draws.js";
import { directionModel } from "../support/circle.js";
import { expectClose, Z_LIMIT } from "../support/statistics.js";

it.each([70, 0.3])("summarises a direction of concentration %d beside the seam with no warning", async (kappa) => {
  const { model, expectation } = directionModel(-3.1, kappa);
  const fit = await sample(model, { warmup: 200, draws: 600, seed: 1 });
  const { variables, warnings } = summary(fit);
  const { mean, sd, essBulk } = variables.theta;
  const exact = Math.sqrt(expectation((theta) => Math.acos(Math.cos(theta + 3.1)) ** 2));
  expect(warnings).toEqual([]);
  expect(Math.abs(sd / exact - 1)).toBeLessThan(Z_LIMIT / Math.sqrt(essBulk));
  if (kappa > 1) expect(Math.abs(mean + 3.1)).toBeLessThan((Z_LIMIT * sd) / Math.sqrt(essBulk));
  expect(fit.notes).toEqual([expect.stringContaining("may pass ±π")]);
  expect(model.restore([-3.1 + 6 * Math.PI, 7])).toEqual({ theta: expect.closeTo(-3.1, 12), x: 7 });
});

it("unwraps a state's direction apart at each count, and passes over the draws that lack it", () => {
  const chain = (...values) => [Float64Array.from(values)];
  const draws = {
    count__: chain(1, 1, 1, 2, 2),
    "direction[1]": chain(0.1, 0, -0.1, 3, -3.1),
    "direction[2]": chain(Number.NaN, Number.NaN, Number.NaN, -3, 3.1),
  };
  const found = unwrapDraws(draws, ["direction[1]", "direction[2]"]);
  expectClose(found["direction[1]"], [0.1, 0, -0.1, 3, 2 * Math.PI - 3.1]);
  expect([...found["direction[2]"][0]]).toEqual([Number.NaN, Number.NaN, Number.NaN, -3, 3.1 - 2 * Math.PI]);
});

it("passes the check of a sampler whose posteriors lie across the seam", () => {
  const given = (y) =>
    model({
      prior: { theta: dist.vonMises(Math.PI, 3) },
      likelihood: ({ theta }) => observe(y, dist.vonMises(theta, 5)),
      simulate: ({ theta }, random) => given(dist.vonMises(theta, 5).sample(random)),
    });
  expect(check(given(3), { replicates: 50, warmup: 60, thin: 4 }).verdict).toBe("passed");
});
