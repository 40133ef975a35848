import { changePoints, dist, duration, durationLaws, family, hmm, hsmm, mixture, sample } from "ergodic";
import { expect, test } from "vitest";
import { enumerate } from "../support/enumeration.js";
import { expectClose } from "../support/statistics.js";

const y = [9, 8, 4, 7, 1, 5, 0, 1];
const FIXED = { occupied: [Float64Array.of(2)] };
const rate = [8, 2];

test.each([
  ["from left to right", [0.8, 0.2, 0, 1]],
  ["that can return", [0.8, 0.2, 0.4, 0.6]],
])("the change points of an HMM %s are those of enumeration", (_, [a, b, c, d]) => {
  const transition = [
    [a, b],
    [c, d],
  ];
  const law = enumerate(2, y.length, (z) =>
    z.reduce(
      (total, k, t) => total + Math.log(t ? transition[z[t - 1]][k] : 1 - k) + dist.poisson(rate[k]).logDensity(y[t]),
      0,
    ),
  );
  const exact = y.map((_, t) => law.expectation((z) => Number(t > 0 && z[t] !== z[t - 1])));
  for (const order of [1, 2]) {
    const target = hmm({ y, states: 2, order, initial: [1, 0], transition, family: family.poisson({ rate }) });
    expectClose(changePoints(target, FIXED).probability, exact);
  }
});

test("a change is found where the filter has all but ruled the first state out", () => {
  const long = [0, 0, 40, 0, 0, 0, 0, 0, 40, 40];
  const transition = [
    [0.9, 0.1],
    [0, 1],
  ];
  const target = hmm({
    y: long,
    states: 2,
    initial: [1, 0],
    transition,
    family: family.normal({ mean: [0, 40], sd: 1 }),
  });
  expectClose(changePoints(target, FIXED).probability, [0, 0, 0, 0, 0, 0, 0, 0, 1, 0]);
});

test("the model that an absorbing state is sent to has change points and durations", async () => {
  const shared = { y: [9, 8, 9, 7, 1, 2, 0, 1], states: 2, initial: [1, 0], family: family.poisson() };
  expect(() => hsmm({ ...shared, duration: duration.geometric({ stay: [dist.beta(1, 1), 1] }) })).toThrow(/use hmm/);
  const target = hmm({ ...shared, transition: [dist.dirichlet([1, 1]), [0, 1]] });
  const fit = await sample(target, { seed: 1, warmup: 20, draws: 50 });
  expect(changePoints(target, fit).changes).toMatchObject([{ from: 1, to: 2, median: 5 }]);
  const [first, last] = durationLaws(target, fit);
  const stays = fit.draws["transition[1,1]"].flatMap((chain) => [...chain]);
  expect(first.pmf.mean[1]).toBeCloseTo(stays.reduce((total, p) => total + p * (1 - p), 0) / stays.length, 10);
  expect(last.mean.median).toBeNull();
});

test("a mixture has none", () => {
  expect(() => changePoints(mixture({ y, components: 2, family: family.poisson() }), FIXED)).toThrow(
    /hmm\(\.\.\.\) or hsmm/,
  );
});
