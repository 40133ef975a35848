/** The move with the states summed out. Its unit test holds it to quadrature. */
import { describe, expect, test } from "vitest";
import { dist, family, hmm } from "../../index.js";
import { startShape } from "../../samplers/adaptation/covariance.js";
import { cycle, ffbs } from "../../samplers/index.js";
import { marginal } from "../../samplers/metropolis/marginal.js";
import { hiddenModelZ } from "../support/hidden-models.js";
import { Z_LIMIT } from "../support/statistics.js";

describe("the joint distribution, with a rough proposal and no Gibbs updates", () => {
  const build = (y) => hmm({ y, states: 2, family: family.poisson({ rate: dist.gamma(3, 1) }), initial: [0.5, 0.5] });
  const start = () => ({ stage: "on", shape: startShape([1, 1, 0, 0], [0.8, 0.8, 2.2, 2.2]) });
  const switchedOn = (model) => ({ ...model, kernel: cycle({ ...marginal(), start }, ffbs()) });
  const zOf = (alter) => hiddenModelZ(build, [1, 1, 1], { alter, iterations: 20_000 });

  test("is kept", () => {
    expect(zOf(switchedOn)).toBeLessThan(Z_LIMIT);
  });

  test("is lost without the Jacobian", () => {
    const flat = (model) => {
      const own = model.coordinates();
      const write = (...given) => ({ ...own.write(...given), logJacobian: 0 });
      return switchedOn({ ...model, coordinates: () => ({ ...own, write }) });
    };
    expect(zOf(flat)).toBeGreaterThan(Z_LIMIT);
  });
});
