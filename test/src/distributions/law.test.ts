import { afterEach, describe, expect, test, vi } from "vitest";
import { observe } from "../../../src/autodiff/observe.js";

afterEach(() => vi.unstubAllGlobals());

const HALF_LOG_TURN = 0.5 * Math.log(2 * Math.PI);
const S = [
  [2, 1],
  [1, 2],
];

/** In closed form, at edges and where a careless formula would overflow or cancel. */
const hardCases = (dist) => [
  [dist.normal(1, 1e-310), 1, -Math.log(1e-310) - HALF_LOG_TURN],
  [dist.normal(0, 1), -Infinity, -Infinity],
  [dist.normal(0, 1), Number.NaN, Number.NaN],
  [dist.studentT(1e300, 0, 1), 2, -2 - HALF_LOG_TURN],
  [dist.logNormal(0, 1), 0, -Infinity],
  [dist.gamma(1, 2), 0, Math.LN2],
  [dist.gamma(0.5, 2), 0, Infinity],
  [dist.gamma(3, 2), Infinity, -Infinity],
  [dist.gamma(3, 2), Number.NaN, Number.NaN],
  [dist.weibull(1, 2), 0, -Math.LN2],
  [dist.weibull(3, 2), Infinity, -Infinity],
  [dist.beta(1, 1e15), 0, Math.log(1e15)],
  [dist.beta(2, 1), 1, Math.LN2],
  [dist.vonMises(0, 1), Infinity, -Infinity],
  [dist.bernoulli(0), 0, 0],
  [dist.bernoulli(1), 0, -Infinity],
  [dist.bernoulli(0.5), 0.5, -Infinity],
  [dist.binomial(5, 1), 5, 0],
  [dist.poisson(0), 0, 0],
  [dist.poisson(0), 1, -Infinity],
  [dist.negativeBinomial2(2, 1e300), 1, Math.LN2 - 2],
  [dist.multivariateNormal([1, 0], S), [2, 1], -1 / 3 - Math.log(3) / 2 - 2 * HALF_LOG_TURN],
  [dist.multivariateNormal([2, 1], S), [2, 1], -Math.log(3) / 2 - 2 * HALF_LOG_TURN],
  [dist.multivariateNormal([0], [[4]]), [2], -0.5 - Math.LN2 - HALF_LOG_TURN],
  [dist.inverseWishart(2, [[2]]), [[0.5]], 2 * Math.LN2 - 2],
];

describe.each([
  ["generated", false],
  ["where code may not be generated", true],
])("a plain density, %s,", (_, isForbidden) => {
  test("is exact in hard cases", async () => {
    vi.resetModules();
    const dist = await import("../../../src/distributions/index.js");
    const { poissonLaw } = await import("../../../src/distributions/discrete.js");
    let attempts = 0;
    const construct = (target, args) => {
      attempts++;
      if (isForbidden) throw new EvalError("Refused by the content security policy.");
      return new target(...args);
    };
    vi.stubGlobal("Function", new Proxy(Function, { construct }));
    const cases = hardCases(dist);
    expect(attempts).toBe(0);
    // Twice, since distributions of one size share a program.
    for (const [law, x, expected] of [...cases, ...cases])
      expect(law.logDensity(x), `${law} at ${x}`).toEqual(
        Number.isFinite(expected) ? expect.closeTo(expected, 10) : expected,
      );
    const [two, three] = [poissonLaw.given(2), poissonLaw.given(3)];
    expect([two(0), three(0), two(-1)]).toEqual([-2, -3, -Infinity]);
    expect(two(3)).toBeCloseTo(Math.log(8 / 6) - 2, 12);
    expect(attempts === 1).toBe(isForbidden);
  });
});

test("a user's own distribution keeps its density, though it has the name of a built-in one", () => {
  const own = { name: "weibull", parameters: [2, 3], logDensity: (x) => -x };
  expect(observe(5, own)).toBe(-5);
});
