import { describe, expect, test } from "vitest";
import { dist, family, hmm, mixture } from "../../../index.js";
import { conditionals, cycle, ffbs, slice } from "../../../samplers/index.js";
import { drawLogDirichlet } from "../../../src/distributions/dirichlet.js";
import { FAMILY_CASES, hiddenModelZ } from "../../support/hidden-models.js";
import { Z_LIMIT } from "../../support/statistics.js";

const poisson = family.poisson({ rate: dist.gamma(2, 0.5) });
const counts = [1, 1, null, 1, 1, 1];
const sequence = [1, 1, 1, 2, 2, 3];

/** The default kernel as it is after a warm-up that chose strong overrelaxation. */
const overrelaxed = (model) => ({
  ...model,
  kernel: cycle(ffbs(), { ...conditionals(), start: () => ({ strength: 0.8 }) }),
});

describe("overrelaxed updates keep the joint distribution", () => {
  test.each(FAMILY_CASES.filter(([name]) => /^normal.*prior|^Poisson$|^categorical$/.test(name)))(
    "%s",
    (_, emissions, example) => {
      const build = (y) => hmm({ y, states: 2, family: emissions, transition: dist.dirichlet(2) });
      expect(hiddenModelZ(build, new Array(5).fill(example), { alter: overrelaxed })).toBeLessThan(Z_LIMIT);
    },
  );
});

describe("the default kernel keeps the joint distribution", () => {
  test.each(FAMILY_CASES)("%s", (_, emissions, example) => {
    const partly = Array.isArray(example) ? [null, example[1]] : example;
    const template = [example, partly, null, example, example];
    expect(hiddenModelZ((y) => hmm({ y, states: 2, family: emissions }), template)).toBeLessThan(Z_LIMIT);
  });

  test.each([
    ["a learnt start", { initial: dist.dirichlet([2, 1]) }],
    ["a fixed start", { initial: [0.9, 0.1] }],
    ["a stationary start", { initial: "stationary" }],
    ["a prior for each row", { transition: [dist.dirichlet([3, 1]), [0.4, 0.6]] }],
    [
      "a structural zero",
      {
        states: 3,
        transition: [
          [1, 1, 0],
          [0, 1, 1],
          [1, 1, 1],
        ].map((row) => dist.dirichlet(row)),
      },
    ],
  ])("with several sequences and %s", (_, options) => {
    const build = (y) => hmm({ y, sequence, states: 2, family: poisson, ...options });
    expect(hiddenModelZ(build, counts)).toBeLessThan(Z_LIMIT);
  });

  test("in a mixture", () => {
    const build = (y) => mixture({ y, components: 3, family: poisson, weight: dist.dirichlet([0.5, 1, 2]) });
    expect(hiddenModelZ(build, counts)).toBeLessThan(Z_LIMIT);
  });
});

test("a kernel on the summed-out likelihood can be cycled with the Gibbs updates", () => {
  const kernel = cycle(slice({ over: ["rate"] }), conditionals("transition"));
  expect(hiddenModelZ((y) => hmm({ y, states: 2, family: poisson, kernel }), counts)).toBeLessThan(Z_LIMIT);
});

describe("the test fails", () => {
  test("without the Metropolis correction of a stationary start", () => {
    const uncorrected = {
      description: "rows given the moves alone",
      step(state, { random }) {
        const moves = [0, 1].map(() => [1, 1]);
        for (const t of [1, 2, 4]) moves[state.path[t - 1]][state.path[t]]++;
        return { ...state, logTransition: moves.map((row) => drawLogDirichlet(random, row)) };
      },
    };
    const kernel = cycle(ffbs(), conditionals("rate"), uncorrected);
    const build = (y) => hmm({ y, sequence, states: 2, family: poisson, initial: "stationary", kernel });
    expect(hiddenModelZ(build, counts)).toBeGreaterThan(Z_LIMIT);
  });

  test("when a missing count is taken for 0", () => {
    const build = (y) => hmm({ y, states: 2, family: poisson });
    const alter = ({ structure }) => build(structure.frame.y[0].map((count) => count ?? 0));
    expect(hiddenModelZ(build, counts, { alter })).toBeGreaterThan(Z_LIMIT);
  });

  test("when the end of a sequence is joined to the next", () => {
    const options = { states: 2, family: poisson, initial: [0.9, 0.1] };
    const alter = ({ structure }) => hmm({ y: structure.frame.y[0], ...options });
    expect(hiddenModelZ((y) => hmm({ y, sequence, ...options }), counts, { alter })).toBeGreaterThan(Z_LIMIT);
  });
});
