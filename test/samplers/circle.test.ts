import { describe, expect, it } from "vitest";
import { essBulk } from "../../diagnostics/index.js";
import { dist, iterate, model, posteriorMode } from "../../index.js";
import * as m from "../../math/index.js";
import { largestAutocorrelation, startWatch, watch } from "../../samplers/adaptation/autocorrelation.js";
import {
  adaptiveMetropolis,
  cycle,
  hmc,
  independence,
  metropolis,
  nuts,
  randomWalk,
  slice,
} from "../../samplers/index.js";
import { marginal } from "../../samplers/metropolis/marginal.js";
import { wrapAngle } from "../../src/numerics/circle.js";
import { createRandom } from "../../src/random.js";
import { drawsOfChain } from "../support/chains.js";
import { directionModel } from "../support/circle.js";
import { expectMean, mean } from "../support/statistics.js";

const DIRECTION = -3.1;
const DRAWS = 2500;
const withX = (kernel) => cycle(kernel, slice({ over: "x" }));
const walk = (drift) =>
  metropolis({
    propose: ({ theta }, random) => {
      const step = drift + 0.4 * random.normal();
      return { values: { theta: theta + step }, logHastings: (-2 * drift * step) / 0.4 ** 2 || 0 };
    },
  });

/** Each kernel, with an effective size per draw that it seldom falls below on a normal posterior. */
const KERNELS = {
  nuts: [nuts(), 0.4],
  "nuts with a diagonal metric": [nuts({ metric: "diagonal" }), 0.2],
  hmc: [hmc({ steps: 2 }), 0.2],
  slice: [slice(), 0.4],
  "slice along learnt directions": [slice({ directions: "learnt" }), 0.6],
  randomWalk: [randomWalk(), 0.05],
  "single-site randomWalk": [randomWalk({ singleSite: true }), 0.07],
  adaptiveMetropolis: [adaptiveMetropolis(), 0.07],
  independence: [independence(), 0.08],
  "independence with a proposal": [withX(independence({ proposal: { theta: dist.wrappedCauchy(3, 0.6) } })), 0.05],
  "a symmetric proposal": [withX(walk(0)), 0.01],
};

describe.each([
  ["across the seam", 70, 5],
  ["nearly uniform", 0.3, 0],
  ["uniform", 0, 0],
])("a direction that is %s", (_, concentration, tie) => {
  it.each(Object.keys(KERNELS))("is sampled exactly and efficiently by %s", (name) => {
    const [kernel, efficiency] = KERNELS[name];
    const { model, expectation } = directionModel(DIRECTION, concentration, { tie, kernel });
    const { theta, x } = drawsOfChain(model, { warmup: 500, draws: DRAWS });
    expect(Math.max(...theta.map(Math.abs))).toBeLessThanOrEqual(Math.PI);
    for (const f of [Math.cos, Math.sin, (angle) => Math.cos(2 * angle)])
      expectMean(
        theta.map((angle) => f(angle - DIRECTION)),
        expectation((angle) => f(angle - DIRECTION)),
      );
    for (const draws of [theta.map((angle) => wrapAngle(angle, DIRECTION)), x])
      expect(essBulk([draws])).toBeGreaterThan(efficiency * DRAWS);
  });
});

it.each([0, 0.01, 0.5])("NUTS takes short trajectories round a circle of concentration %d", (concentration) => {
  const alone = model({ prior: { theta: dist.vonMises(1, concentration) }, likelihood: () => 0, kernel: nuts() });
  for (const each of [alone, directionModel(1, concentration).model]) {
    const rows = Array.from(iterate(each, { warmup: 300, draws: 500, seed: 1 }), ({ values }) => values);
    expect(rows.some((row) => row.saturated__ || row.divergent__)).toBe(false);
    expect(mean(rows.map((row) => row.n_leapfrog__))).toBeLessThan(8);
  }
});

it("fits the marginal move across the seam, where it rescues a slow kernel", () => {
  const kernel = cycle(marginal(), randomWalk({ scale: 0.1 }));
  const { model, expectation } = directionModel(DIRECTION, 70, { tie: 5, kernel });
  const { theta, x } = drawsOfChain(model, { warmup: 2000, draws: DRAWS });
  expectMean(theta.map(Math.sin), expectation(Math.sin));
  expect(essBulk([x])).toBeGreaterThan(0.25 * DRAWS);
});

it("reads an angle from −π to π in a likelihood that does not repeat", () => {
  const tilted = model({ prior: { theta: dist.vonMises(0, 0) }, likelihood: ({ theta }) => m.mul(0.3, theta) });
  expectMean(drawsOfChain(tilted).theta, Math.PI / Math.tanh(0.3 * Math.PI) - 1 / 0.3);
});

it("rejects an asymmetric proposal past ±π, and refuses an independent one on the line", () => {
  const { model, expectation } = directionModel(2, 1, { kernel: walk(0.1) });
  const { theta } = drawsOfChain(model, { draws: 30_000 });
  expect(theta.every((angle) => Math.abs(angle) <= Math.PI)).toBe(true);
  expectMean(theta.map(Math.cos), expectation(Math.cos));
  const kernel = independence({ proposal: { theta: dist.normal(3, 1) } });
  expect(() => drawsOfChain(directionModel(3, 1, { kernel }).model)).toThrow("theta is an angle, so its proposal");
});

it("finds a mode beside the seam from either side", () => {
  const { variables, warnings } = posteriorMode(directionModel(DIRECTION, 70).model, { restarts: 8 });
  expect(variables.theta).toBeCloseTo(DIRECTION, 4);
  expect(warnings).toEqual([]);
});

it("sees the same autocorrelation at the seam as away from it", () => {
  const [random, away, across] = [createRandom(1), startWatch(), startWatch()];
  for (let draw = 0, x = 0; draw < 500; draw++) {
    x = 0.9 * x + 0.05 * random.normal();
    watch(away, [x]);
    watch(across, [wrapAngle(x + Math.PI)], [true]);
  }
  expect(largestAutocorrelation(across)).toBeCloseTo(largestAutocorrelation(away), 9);
});
