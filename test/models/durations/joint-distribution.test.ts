import { describe, expect, test } from "vitest";
import { singleSite } from "../../../bench/single-site.js";
import { dist, duration, family, hsmm } from "../../../index.js";
import { conditionals, cycle, ffbs } from "../../../samplers/index.js";
import { hiddenModelZ } from "../../support/hidden-models.js";
import { runsOf } from "../../support/segments.js";
import { Z_LIMIT } from "../../support/statistics.js";

const poisson = duration.poisson({ rate: dist.gamma(2, 1) });
const TEMPLATE = [0, 0, null, 0, 0, 0, 0, 0];

function zOf(options, iterations = 2000) {
  const shared = { states: 2, family: family.normal({ mean: [-0.5, 0.5], sd: 1 }), duration: poisson, ...options };
  return hiddenModelZ((y) => hsmm({ y, ...shared }), TEMPLATE, { iterations });
}

describe("the joint distribution is kept", () => {
  const learnt = { states: 3, initial: dist.dirichlet(1), family: family.normal({ mean: dist.normal(0, 0.5), sd: 1 }) };
  test.each([
    ["ages", poisson],
    ["beam", poisson],
    ["graph", duration.categorical({ max: 3 })],
  ])("with %s, and everything learnt", (paths, law) => {
    expect(zOf({ ...learnt, duration: law, paths })).toBeLessThan(Z_LIMIT);
  });

  test("by overrelaxed updates", () => {
    const kernel = cycle(ffbs(), { ...conditionals(), start: () => ({ strength: 0.8 }) });
    expect(zOf({ ...learnt, kernel })).toBeLessThan(Z_LIMIT);
  });

  test("by the benchmark's single-site baseline", () => {
    expect(zOf({ ...learnt, kernel: cycle(singleSite(), conditionals()) })).toBeLessThan(Z_LIMIT);
  });
});

describe("the test fails", () => {
  const ratesGiven = (countsOf) => ({
    description: "rates from the runs as they were seen",
    step(state, { random }) {
      const draw = (k) => {
        const runs = runsOf(state.path).filter((run) => run.state === k);
        return dist
          .gamma(2 + runs.reduce((total, { length }) => total + countsOf(length), 0), 1 + runs.length)
          .sample(random);
      };
      return { ...state, durationRate: [0, 1].map(draw) };
    },
  });

  test.each([
    ["for equation 9 of Djurić and Chun, which forgets the shift", (length) => length],
    ["if the censored segment is taken as finished", (length) => length - 1],
  ])("%s", (_, countsOf) => {
    expect(zOf({ kernel: cycle(ffbs(), ratesGiven(countsOf)) })).toBeGreaterThan(Z_LIMIT);
  });
});
