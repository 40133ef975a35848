import normalCdf from "@stdlib/stats-base-dists-normal-cdf";
import { describe, expect, test } from "vitest";
import { model } from "../../../models/model.js";
import { metropolis } from "../../../samplers/metropolis/metropolis.js";
import * as dist from "../../../src/distributions/index.js";
import { drawsOfChain } from "../../support/chains.js";
import { expectMean, Z_LIMIT, zScore } from "../../support/statistics.js";

const reach = (z) => Math.min(z, 1 - z);
const massInside = (z) => normalCdf(1, z, 0.5) - normalCdf(0, z, 0.5);
const run = (propose) =>
  drawsOfChain(model({ prior: { z: dist.beta(3, 6) }, logLikelihood: () => 0, kernel: metropolis({ propose }) }), {
    draws: 10_000,
  }).z;

function expectBeta(draws) {
  expectMean(draws, 1 / 3);
  expectMean(
    draws.map((z) => z * z),
    2 / 15,
  );
}

test("normal steps that leave the support are rejected, and a proposal may change the state that it is given", () => {
  expectBeta(
    run((state, random) => {
      state.z += 0.5 * random.normal();
      return { values: state, logHastings: 0 };
    }),
  );
});

describe.each([
  [
    "shrinking uniform",
    (z, random) => z + reach(z) * (2 * random.uniform() - 1),
    (z, next) => (Math.abs(z - next) > reach(next) ? -Infinity : Math.log(reach(z) / reach(next))),
  ],
  [
    "truncated normal",
    function draw(z, random) {
      const next = z + 0.5 * random.normal();
      return next > 0 && next < 1 ? next : draw(z, random);
    },
    (z, next) => Math.log(massInside(z) / massInside(next)),
  ],
])("%s steps on a beta target", (_, draw, logHastings) => {
  const withTerm = (term) =>
    run(({ z }, random) => {
      const next = draw(z, random);
      return { values: { z: next }, logHastings: term(z, next) };
    });

  test("are right with their Hastings term", () => expectBeta(withTerm(logHastings)));

  test("are wrong with it upside down", () => {
    const draws = withTerm((z, next) => -logHastings(z, next));
    expect(Math.abs(zScore(draws, 1 / 3))).toBeGreaterThan(Z_LIMIT);
  });
});
